using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Codegen.Import;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Kits;

/// <summary>Verifies a generated folder's files on disk against its own codebook, and writes nothing there.</summary>
internal sealed class KitVerifier(KitFolder folder, Prefix prefix)
{
    private readonly Codebook book = CodebookFile.Load(folder.Codebook);

    /// <summary>Reads each ROM file back with the importer. The fault is null if the file holds the codebook.</summary>
    public List<(RomFormat Format, string? Fault)> ReadBackRoms() =>
        [
            .. new Kit(book, prefix, folder).Roms.Select(rom =>
                (rom.Format, ReadBack.FindMismatch(Path.Join(folder.Root, rom.Path), book))
            ),
        ];

    /// <summary>Reads the Verilog cores' ROM back. Returns the fault, or null if the ROM holds the codebook.</summary>
    public string? ReadBackHdlRom() =>
        ReadBack.FindMismatch(Path.Join(folder.Root, KitFolder.HdlFolder, $"{prefix.Lower}_column_rom.v"), book);

    /// <summary>Runs the vectors against the simulated device, and against the C where there is a compiler.</summary>
    public IEnumerable<VerificationResult> Verify(string? compiler, CancellationToken cancel)
    {
        using var vectors = new StoredVectors(folder.Vectors, book, cancel);
        var plan = new TestPlan(vectors.Source) { Required = Requirements.Everything };
        yield return Run(TargetKinds.Parse("loopback", book));
        if (compiler is null)
            yield break;
        using var build = new TemporaryFolder();
        IEnumerable<string> files = FirmwareFolder.Files(book, prefix).Select(file => file.Path);
        yield return Run(NativeAgent.CreateTarget(folder.Firmware, files, build, compiler));

        VerificationResult Run(Target target) =>
            Verifier.Verify(book, target, new LinkSettings(), plan, cancel: cancel);
    }
}
