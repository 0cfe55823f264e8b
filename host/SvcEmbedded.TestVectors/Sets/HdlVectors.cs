using System.Globalization;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>
/// Vectors for an HDL test bench: a $readmemh file for each input and stage of each operation, with a vector
/// on each line, and a Verilog header of their sizes and the profile.
/// </summary>
internal sealed class HdlVectors : IDisposable
{
    private const int BufferBytes = 1 << 16;

    // The outputs may be larger than memory, so they are spooled to temporary files.
    private readonly SortedDictionary<string, StreamWriter> spools = new(StringComparer.Ordinal);
    private readonly string fingerprint;

    public HdlVectors(Codebook book, VectorSource source, Prefix prefix, CancellationToken cancel)
    {
        fingerprint = book.Fingerprint;
        try
        {
            OutputFile.TranslateErrors(Path.GetTempPath(), () => Spool(new StageLayout(book), source, cancel));
        }
        catch
        {
            Dispose();
            throw;
        }

        Files =
        [
            GeneratedFile.FromText("vectors.vh", Header(book, source, prefix)),
            .. spools.Select(spool => new StreamedFile(spool.Key, stream => Replay(spool.Value, stream))),
        ];
    }

    public IReadOnlyList<FolderFile> Files { get; }

    public void Dispose()
    {
        foreach (StreamWriter spool in spools.Values)
            spool.BaseStream.Dispose();
    }

    private static void Replay(StreamWriter spool, Stream destination)
    {
        spool.BaseStream.Position = 0;
        spool.BaseStream.CopyTo(destination);
    }

    private static string Header(Codebook book, VectorSource source, Prefix prefix)
    {
        List<(string Name, string Value)> constants = [.. HdlTables.Constants(book)];
        foreach (Operation operation in OperationSpec.All)
            constants.Add(($"{operation.Name().ToUpperInvariant()}_VECTORS", $"{source.Counts[operation]}"));
        IEnumerable<string> lines = constants.Select(each =>
            $"localparam {prefix.Upper}_{each.Name} = {each.Value};\n"
        );
        return $"// {Banner.SourceLine(book)}\n{string.Concat(lines)}";
    }

    private void Spool(StageLayout layout, VectorSource source, CancellationToken cancel)
    {
        foreach ((Stimulus input, int[] outputs) in source.Vectors)
        {
            cancel.ThrowIfCancellationRequested();
            foreach (InputSlot slot in layout.Inputs(input.Operation))
                AddLine(input.Operation, slot.Name, slot.Read(input), InputSlot.Bytes);
            foreach (StageSlot slot in layout[input.Operation])
                AddLine(input.Operation, slot.Stage.Name(), slot.Slice(outputs), slot.Bytes);
        }

        foreach (StreamWriter spool in spools.Values)
            spool.Flush();
    }

    private void AddLine(Operation operation, string part, ReadOnlySpan<int> values, int bytes)
    {
        string name = $"{operation.Name()}_{part}.mem";
        if (!spools.TryGetValue(name, out StreamWriter? text))
        {
            text = new StreamWriter(TemporaryFolder.OpenFile(bufferSize: 0), OutputFile.Utf8, BufferBytes);
            spools.Add(name, text);
            text.Write($"// Codebook {fingerprint}: {values.Length} x {8 * bytes} bits for each vector.\n");
        }

        Span<char> word = stackalloc char[2 * sizeof(int)];
        for (int i = 0; i < values.Length; i++)
        {
            values[i].TryFormat(word, out _, "x8", CultureInfo.InvariantCulture);
            text.Write(word[^(2 * bytes)..]);
            text.Write(i + 1 < values.Length ? ' ' : '\n');
        }
    }
}
