using System.Runtime.InteropServices;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>
/// The vectors of a file, which is fully checked before a device is touched. They are spooled to a temporary file, so
/// the original may be a pipe, larger than memory, or replaced during the run.
/// </summary>
internal sealed class StoredVectors : IDisposable
{
    private readonly FileStream spool = TemporaryFolder.OpenFile(bufferSize: 1 << 16);

    public StoredVectors(string path, Codebook book, CancellationToken cancel)
    {
        try
        {
            using TextReader text = InputFile.OpenText(path);
            Dictionary<Operation, long> counts = InputFile.WithFileName(path, () => Spool(text, book, cancel));
            Source = new VectorSource(Replay(book, counts.Values.Sum()), counts);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public VectorSource Source { get; }

    public void Dispose() => spool.Dispose();

    private Dictionary<Operation, long> Spool(TextReader text, Codebook book, CancellationToken cancel)
    {
        Dictionary<Operation, long> counts = OperationSpec.All.ToDictionary(operation => operation, _ => 0L);
        using var writer = new BinaryWriter(spool, OutputFile.Utf8, leaveOpen: true);
        foreach ((Stimulus input, int[] outputs) in VectorReader.Read(text, book))
        {
            cancel.ThrowIfCancellationRequested();
            counts[input.Operation]++;
            writer.Write(input.Name);
            writer.Write((int)input.Operation);
            writer.Write(MemoryMarshal.AsBytes(input.Block.AsSpan()));
            writer.Write(MemoryMarshal.AsBytes(outputs.AsSpan()));
        }

        if (counts.Values.Sum() == 0)
            throw new InputException("it holds no vectors, so it can prove nothing");
        return counts;
    }

    private IEnumerable<TestVector> Replay(Codebook book, long count)
    {
        var layout = new StageLayout(book);
        spool.Position = 0;
        using var reader = new BinaryReader(spool, OutputFile.Utf8, leaveOpen: true);
        for (long index = 0; index < count; index++)
        {
            string name = reader.ReadString();
            var operation = (Operation)reader.ReadInt32();
            var block = new short[layout.InputWords(operation)];
            var outputs = new int[layout.OutputCount(operation)];
            reader.ReadExactly(MemoryMarshal.AsBytes(block.AsSpan()));
            reader.ReadExactly(MemoryMarshal.AsBytes(outputs.AsSpan()));
            yield return new TestVector(new Stimulus(name, operation, block), outputs);
        }
    }
}
