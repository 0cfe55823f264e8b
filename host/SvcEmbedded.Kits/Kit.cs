using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Kits;

/// <summary>
/// Writes and checks a kit: the folder of ROM files, firmware, Verilog and vectors that svce generate derives from one
/// codebook.
/// </summary>
internal sealed class Kit(Codebook book, Prefix prefix, KitFolder folder)
{
    /// <summary>Each single-file ROM format, and its path in the kit.</summary>
    public IEnumerable<(RomFormat Format, string Path)> Roms =>
        Enum.GetValues<RomFormat>()
            .Where(format => !format.IsFolder())
            .Select(format => (format, $"{KitFolder.RomFolder}/{prefix.Lower}_rom{format.Extension()}"));

    /// <summary>
    /// Every file derived from the codebook. Writing, checking and svce emit's overwrite guard all use this list.
    /// </summary>
    public List<FolderFile> Files(CancellationToken cancel) =>
        [
            .. Roms.Select(rom => new GeneratedFile(rom.Path, RomBytes(rom.Format))),
            .. FirmwareFolder.Files(book, prefix).Select(file => file.Under(KitFolder.FirmwareFolder)),
            .. HdlFolder.Files(book, prefix).Select(file => file.Under(KitFolder.HdlFolder)),
            new StreamedFile(KitFolder.VectorsName, stream =>
                VectorFile.Write(
                    stream,
                    book,
                    VectorSet.ForAnyDevice(book, VectorSet.DefaultCount, seed: 1, cancel),
                    cancel
                )
            ),
        ];

    /// <summary>
    /// Writes the kit. Replacing the folder's codebook needs force, since devices may already hold that codebook.
    /// Returns earlier output that this run did not write, such as tables under another prefix.
    /// </summary>
    public Leftovers Write(bool force, Action<string> warn, CancellationToken cancel)
    {
        List<FolderFile> files = Files(cancel);
        var plan = FolderPlan.For(folder.Root, files, cancel);

        // If the file already holds this codebook, leave it as the user saved it, with its notes.
        string? objection = File.Exists(folder.Codebook) ? CodebookConflict() : null;
        if (objection is not null || !File.Exists(folder.Codebook))
        {
            var file = GeneratedFile.FromText(KitFolder.CodebookName, book.ToJson());
            PlannedFile planned = FolderPlan.For(folder.Root, [file], cancel).Files[0];
            plan = plan with { Files = [.. plan.Files, planned with { OverwriteObjection = objection }] };
        }

        string[] objections = PrefixConflict() is string other ? [other] : [];
        KitFolder.NotePrefix(plan.Entries.Manifest, prefix);
        OutputFolder.Write(plan, objections, force, warn, cancel);
        return Leftovers.Find(book, plan.Entries, files);
    }

    /// <summary>Returns a line per missing or stale file, and the earlier output that is not part of the kit.</summary>
    public (List<string> Stale, Leftovers Leftovers) Check(CancellationToken cancel)
    {
        List<FolderFile> files = Files(cancel);
        var plan = FolderPlan.For(folder.Root, files, cancel);
        var leftovers = Leftovers.Find(book, plan.Entries, files);
        List<string> stale = [];
        if (!File.Exists(folder.Codebook))
            stale.Add($"{folder.Codebook} is missing");
        else if (CodebookConflict() is string objection)
            stale.Add($"{folder.Codebook} {objection}");
        stale.AddRange(StaleFiles.Explain(book, plan));
        stale.AddRange(
            leftovers.FromOtherCodebook.Select(path => $"{path} is stale: it is left from another codebook")
        );
        return (stale, leftovers);
    }

    /// <summary>
    /// Why the prefix cannot be used in this folder, or null. A new prefix would point the Makefile at a second copy of
    /// the codec, and the copy that a product links would no longer be tested.
    /// </summary>
    private string? PrefixConflict() =>
        folder.ExistingPrefix() is Prefix present && present != prefix
            ? $"{folder.Root} was generated with the prefix '{present.Lower}', not '{prefix.Lower}'. "
                + "Leave --prefix out to keep it"
            : null;

    /// <summary>
    /// Why the folder's codebook file does not hold this codebook, as the rest of a sentence. Null if it does.
    /// </summary>
    private string? CodebookConflict()
    {
        if (FileType.IsSpecial(folder.Codebook))
            return FileType.NotPlain;
        try
        {
            string present = CodebookFile.Load(folder.Codebook).Fingerprint;
            return present == book.Fingerprint
                ? null
                : $"is codebook {present}, not {book.Fingerprint}, and devices may already hold it. "
                    + "Give it as BOOK to keep it";
        }
        catch (InputException error)
        {
            return $"cannot be used, so restore it ({error.Message})";
        }
    }

    private byte[] RomBytes(RomFormat format) =>
        Emitter.EmitFile(book, format, new EmitOptions { Prefix = format.Accepts(RomOptions.Prefix) ? prefix : null });
}
