using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Codegen.Import;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles;
using SvcEmbedded.SampleFiles.Captures;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Fuzz;

/// <summary>A fuzz target for each reader. A target's seed inputs are in the folder of its name under seeds/.</summary>
internal static class FuzzTargets
{
    private const int SmallInputBytes = 4096;
    private const int MaxAllocatedBytes = 64 << 20;

    // Instrumented code may run only inside a target, so nothing here is made in advance.
    public static Dictionary<string, Action<byte[]>> All { get; } =
        new()
        {
            ["text"] = Import,
            ["json"] = Import,
            ["npy"] = Import,
            ["npz"] = Import,
            ["mat"] = Import,
            ["image"] = Import,
            ["codebook"] = bytes => CheckRoundTrips(Codebook.Parse(TextEncoding.Decode(bytes))),
            ["samples"] = bytes => Decode(SampleFormat.Csv, bytes),
            ["raw-samples"] = bytes => Decode(SampleFormat.Float32, bytes),
            ["captures"] = bytes => Decode(format: null, bytes),
            ["sigmf"] = bytes => SigMfMetadata.Read(new MemoryStream(bytes)),
            ["messages"] = ReadMessages,
            ["vectors"] = ReadVectors,
            ["frames"] = WireTargets.Frames,
            ["session"] = WireTargets.Session,
        };

    /// <summary>
    /// Runs a target on one input. Rejecting the input is correct behaviour. Any other exception is a bug, and so is a
    /// large allocation for a small input.
    /// </summary>
    public static void Run(Action<byte[]> target, byte[] bytes)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            target(bytes);
        }
        catch (Exception error) when (error is InputException or CodebookException) { }

        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        if (bytes.Length < SmallInputBytes && allocated > MaxAllocatedBytes)
            throw new InvalidOperationException("a small input took over 64 MiB");
    }

    // The importer picks its reader from the contents, so the import targets differ only in their seeds.
    private static void Import(byte[] bytes) => CheckRoundTrips(Importer.Read(bytes, new ImportOptions()).Book);

    private static void ReadMessages(byte[] bytes)
    {
        var lines = new LineReader(new DetectingTextReader(new MemoryStream(bytes)), beforeWait: () => { });
        MessageReader.Read(lines, new MessageSyntax(Mapping.Colex(8)), onMessage: _ => { });
    }

    private static void ReadVectors(byte[] bytes) =>
        _ = VectorReader.Read(new DetectingTextReader(new MemoryStream(bytes)), WireTargets.Example()).Count();

    private static void CheckRoundTrips(Codebook book)
    {
        try
        {
            Codebook fromJson = Codebook.Parse(book.ToJson());
            Codebook fromImage = RomImage.Parse(RomImage.Build(book));
            if (fromJson.Fingerprint != book.Fingerprint || fromImage.Fingerprint != book.Fingerprint)
                throw new InvalidOperationException("a codebook that was accepted comes back as another");
        }
        catch (CodebookException error)
        {
            throw new InvalidOperationException("a codebook that was accepted does not come back", error);
        }
    }

    private static void Decode(SampleFormat? format, byte[] bytes)
    {
        var book = new Codebook(new SpreadingMatrix(2, 3, [0, 1, 2]), Mapping.Colex(1), new Profile());
        new SampleStreamDecoder(book, Format: format).Run(
            new MemoryStream(bytes),
            Stream.Null,
            _ => { },
            CancellationToken.None
        );
    }
}
