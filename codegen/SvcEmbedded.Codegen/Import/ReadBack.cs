using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>Reads an emitted table back with the importer, and compares the result with a codebook.</summary>
internal static class ReadBack
{
    /// <summary>
    /// The reason why the table does not hold the codebook, or null if it does. For a bare matrix, only the entries are
    /// compared.
    /// </summary>
    public static string? FindMismatch(string path, Codebook book)
    {
        try
        {
            byte[] bytes = ImportSource.Read(path);
            return CodebookFile.WithFileName(path, () => Holds(bytes, book)) ? null : $"{path} holds another codebook";
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }

    /// <summary>
    /// Whether the file is a valid table of a different codebook. False for any file that cannot be read.
    /// </summary>
    public static bool HoldsAnotherCodebook(string path, Codebook book)
    {
        try
        {
            var context = new ImportContext(arrayName: null) { LikelyProfile = book.Profile };
            Codebook? stored = MatrixFile.Read(InputFile.ReadBytes(path, SizeLimit.MaxFileBytes), context).Book;
            return stored is not null && stored.Fingerprint != book.Fingerprint;
        }
        catch (Exception error) when (error is InputException or CodebookException)
        {
            return false;
        }
    }

    private static bool Holds(byte[] bytes, Codebook book)
    {
        var context = new ImportContext(arrayName: null) { LikelyProfile = book.Profile };
        (NumberGrid? grid, Codebook? stored) = MatrixFile.Read(bytes, context);
        if (stored is not null)
            return stored.Fingerprint == book.Fingerprint;
        SpreadingMatrix matrix = grid!.ToMatrix(transpose: false, context);
        return matrix.Chips == book.Chips && matrix.Packed.SequenceEqual(book.Matrix.Packed);
    }
}
