namespace SvcEmbedded.Codegen.Files;

/// <summary>The one place that opens users' files and decodes their text. The path "-" is standard input.</summary>
internal static class InputFile
{
    public static Stream Open(string path)
    {
        if (path == "-")
            return Console.OpenStandardInput();
        if (!File.Exists(path))
            throw new InputException($"cannot read {path}: {(Directory.Exists(path) ? "it is a folder" : "no such file")}");
        return File.OpenRead(path);
    }

    /// <summary>Streams text in whatever Unicode encoding the file has, without its byte-order mark.</summary>
    public static TextReader OpenText(string path) => new StreamReader(Open(path));

    /// <summary>All of a text file that is at most so many bytes long.</summary>
    public static string ReadText(string path, int maxBytes)
    {
        using TextReader reader = OpenText(path);
        var text = new char[maxBytes + 1];
        int length = reader.ReadBlock(text);
        return length <= maxBytes ? new string(text, 0, length) : throw new InputException($"{path} is larger than {maxBytes} bytes");
    }
}
