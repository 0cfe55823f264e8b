using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Codebooks;

/// <summary>Loads and saves codebook JSON files.</summary>
internal static class CodebookFile
{
    // The largest codebook takes 1 MiB as UTF-8.
    public const int MaxBytes = 16 << 20;

    public static Codebook Load(string path)
    {
        string text = InputFile.ReadText(path, MaxBytes);
        if (!text.Contains('{', StringComparison.Ordinal))
        {
            string detail = string.IsNullOrWhiteSpace(text)
                ? "it is empty"
                : "make one from a matrix or an image with svce import";
            throw new InputException($"{InputFile.DisplayName(path)} is not a codebook: {detail}");
        }

        return WithFileName(path, () => Codebook.Parse(text));
    }

    /// <summary>Runs the parser, and puts the file's name before the message of any input or codebook error.</summary>
    public static T WithFileName<T>(string path, Func<T> parse)
    {
        try
        {
            return InputFile.WithFileName(path, parse);
        }
        catch (CodebookException error)
        {
            throw new InputException($"{InputFile.DisplayName(path)}: {error.Message}");
        }
    }
}
