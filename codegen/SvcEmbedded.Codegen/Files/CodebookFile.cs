using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Files;

internal static class CodebookFile
{
    // The largest codebook takes 1 MiB as UTF-8.
    private const int MaxBytes = 16 << 20;

    public static Codebook Load(string path)
    {
        try
        {
            return Codebook.Parse(InputFile.ReadText(path, MaxBytes));
        }
        catch (CodebookException error)
        {
            throw new InputException($"{InputFile.Name(path)}: {error.Message}");
        }
    }

    public static void Save(Codebook book, string path) => OutputFile.WriteText(path, book.ToJson());
}
