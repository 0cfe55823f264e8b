namespace SvcEmbedded.Codegen.Files;

/// <summary>One file of a generated folder.</summary>
/// <param name="Path">Relative to the folder, with forward slashes.</param>
/// <param name="Bytes">Its contents.</param>
internal sealed record GeneratedFile(string Path, byte[] Bytes)
{
    public static GeneratedFile FromText(string path, string text) => new(path, OutputFile.Utf8.GetBytes(text));
}
