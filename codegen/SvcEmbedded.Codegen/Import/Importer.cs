using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

internal sealed record ImportOptions
{
    public MappingOptions Mapping { get; init; } = new();

    public bool Transpose { get; init; }

    /// <summary>The name of the array or image to take, if the file has several.</summary>
    public string? Array { get; init; }

    public WordLayout? Layout { get; init; }

    /// <summary>Makes the user's changes to the file's profile, or to the default one.</summary>
    public Func<Profile, Profile> Profile { get; init; } = profile => profile;
}

/// <summary>
/// The result of an import: the codebook, the file's format, and notes on what was skipped or interpreted.
/// </summary>
internal sealed record ImportResult(Codebook Book, string Format, IReadOnlyList<string> Notes);

/// <summary>Makes a codebook from a user's file.</summary>
internal static class Importer
{
    // The file's name and format are left out, so that one matrix gives the same codebook file from every format.
    private static readonly (string, string)[] Origin = [("method", "import")];

    public static ImportResult Load(string path, ImportOptions options)
    {
        byte[] bytes = ImportSource.Read(path);
        return CodebookFile.WithFileName(path, () => Read(bytes, options));
    }

    public static ImportResult Read(byte[] bytes, ImportOptions options)
    {
        var context = new ImportContext(options.Array)
        {
            Layout = options.Layout,
            LikelyProfile = options.Profile(new Profile()),
        };
        (NumberGrid? grid, Codebook? stored) = MatrixFile.Read(bytes, context);
        if (options.Array is not null && !context.HasChosen)
            throw new InputException($"--array does not apply, since it is {context.Format} and has no names");
        if (options.Layout is not null && !context.UsedLayout)
            throw new InputException($"--chips does not apply, since it is {context.Format} and states its own shape");
        if (context.UsedLayout && options.Transpose)
            throw new InputException("--transpose does not apply, since words hold a column at a time");
        if (stored is not null && options.Transpose)
            throw new InputException("--transpose does not apply, since it holds a whole codebook");

        SpreadingMatrix matrix = stored?.Matrix ?? grid!.ToMatrix(options.Transpose, context);
        Mapping mapping = options.Mapping.Resolve(matrix.Columns, stored?.Mapping);
        Profile profile = options.Profile(stored?.Profile ?? new Profile());
        var book = new Codebook(matrix, mapping, profile, stored?.Arithmetic ?? Arithmetic.Version1)
        {
            Origin = stored is { Origin.Count: > 0 } && mapping == stored.Mapping ? stored.Origin : Origin,
        };

        if (stored is not null)
            context.Notes.Add(FingerprintNote(book, stored));
        else if (!context.UsedLayout)
            context.Notes.Add(OrientationNote(matrix, options.Transpose));
        int unused = matrix.Columns - mapping.Columns;
        if (unused > 0)
        {
            context.Notes.Add(
                $"{mapping.Bits} bits use the first {mapping.Columns} columns. "
                    + $"The other {unused} are kept but never sent."
            );
        }

        return new ImportResult(book, context.Format, context.Notes);
    }

    private static string OrientationNote(SpreadingMatrix matrix, bool transposed)
    {
        string lines = transposed ? "columns" : "rows";
        bool looksTransposed = matrix.Chips > matrix.Columns && !transposed;
        string hint = looksTransposed ? " If they are the spreading sequences, add --transpose." : "";
        return $"Took each of its {matrix.Chips} {lines} as a chip.{hint}";
    }

    private static string FingerprintNote(Codebook book, Codebook stored) =>
        book.Fingerprint == stored.Fingerprint
            ? "Its fingerprint matches its contents."
            : $"Its fingerprint was {stored.Fingerprint}. Devices that hold it need new tables.";
}
