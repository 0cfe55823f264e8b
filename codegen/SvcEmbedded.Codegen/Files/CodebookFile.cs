using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Files;

internal static class CodebookFile
{
    // The largest codebook takes 1 MiB as UTF-8.
    public const int MaxBytes = 16 << 20;

    public static Codebook Load(string path)
    {
        string text = InputFile.ReadText(path, MaxBytes);
        if (!text.Contains('{', StringComparison.Ordinal))
            throw new InputException($"{InputFile.Name(path)} is not a codebook: {(string.IsNullOrWhiteSpace(text) ? "it is empty" : "make one from a matrix or an image with svce import")}");
        return InputFile.Naming(path, () => Codebook.Parse(text));
    }

    public static void Save(Codebook book, string path) => OutputFile.WriteText(path, book.ToJson());
}
