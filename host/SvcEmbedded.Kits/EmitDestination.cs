using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Kits;

/// <summary>The output path of svce emit, with the prefix and codebook that existing files there already use.</summary>
internal sealed class EmitDestination
{
    private readonly Codebook book;
    private readonly RomFormat format;
    private readonly string path;
    private readonly KitFolder? kit;

    // The codebook of the enclosing generated folder. Null if there is no such folder, or its codebook cannot be
    // loaded.
    private readonly Codebook? kitBook;

    public EmitDestination(Codebook book, RomFormat format, string path)
    {
        this.book = book;
        this.format = format;
        this.path = path;
        if (path.Length == 0 || OutputFile.IsStandardOutput(path))
            return;
        string? folder = format.IsFolder() ? path : Path.GetDirectoryName(path);
        kit = KitFolder.FindEnclosing(string.IsNullOrEmpty(folder) ? "." : folder);
        kitBook = kit is null || FileType.IsSpecial(kit.Codebook) ? null : TryLoad(kit.Codebook);
    }

    /// <summary>Warnings for the user, which do not stop the command.</summary>
    public List<string> Warnings { get; } = [];

    private bool MatchesKitBook => kitBook?.Fingerprint == book.Fingerprint;

    /// <summary>Fills in the destination's existing prefix if the options give none.</summary>
    public EmitOptions WithInferredPrefix(EmitOptions options)
    {
        if (options.Prefix is not null || !format.Accepts(RomOptions.Prefix))
            return options;
        Prefix? ofKit = kit?.ExistingPrefix();
        EmitOptions asKit = options with { Prefix = ofKit };
        if (ofKit is not null && OverwritesKitFiles(asKit))
            return asKit;
        if (!format.IsFolder())
            return options;
        var prefixes = new PrefixInference(book, format, options, ManifestEntries.Of(path));
        return options with { Prefix = prefixes.Choose(Warnings.Add) ?? (MatchesKitBook ? ofKit : null) };
    }

    /// <summary>
    /// The reasons why this output needs --force: it would put another codebook or prefix into files that svce generate
    /// wrote. Writing another codebook beside those files only adds a warning.
    /// </summary>
    public List<string> ReasonsToNeedForce(EmitOptions options)
    {
        if (kit is null)
            return [];
        List<string> objections = [];
        bool replaces = OverwritesKitFiles(options);
        if (kitBook is not null && !MatchesKitBook)
        {
            string mismatch = $"{kit.Codebook} is codebook {kitBook.Fingerprint}, not {book.Fingerprint}";
            if (replaces)
                objections.Add($"{mismatch}, and {path} is made from it. Use svce generate to change the whole folder");
            else
                Warnings.Add($"{mismatch}, so {path} does not belong to the codebook beside it");
        }

        if (replaces && options.Prefix is Prefix given && kit.ExistingPrefix() is Prefix present && given != present)
            objections.Add($"{kit.Root} was generated with the prefix '{present.Lower}', not '{given.Lower}'");
        return objections;
    }

    private static Codebook? TryLoad(string path)
    {
        try
        {
            return CodebookFile.Load(path);
        }
        catch (InputException)
        {
            // Reporting a damaged codebook is left to svce generate, since svce emit may be the way to rescue the
            // tables.
            return null;
        }
    }

    private bool OverwritesKitFiles(EmitOptions options)
    {
        IEnumerable<string> outputs = format.IsFolder()
            ? Emitter.EmitFolder(book, format, options).Select(file => Path.Join(path, file.Path))
            : [path];
        IEnumerable<string> generated = new Kit(book, kit!.ExistingPrefix() ?? Prefix.Default, kit)
            .Files(CancellationToken.None)
            .Select(file => Path.Join(kit.Root, file.Path));
        return outputs.Select(Paths.Resolve).Intersect(generated.Select(Paths.Resolve), Paths.Comparer).Any();
    }
}
