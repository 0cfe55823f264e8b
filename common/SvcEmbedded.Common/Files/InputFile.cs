using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Files;

/// <summary>The one place that opens users' files and decodes their text. The path "-" is standard input.</summary>
internal static class InputFile
{
    private const int ChunkBytes = 1 << 16;
    private const int Mebibyte = 1 << 20;

    /// <summary>The file's name as messages give it.</summary>
    public static string DisplayName(string path) => path == Paths.StandardStream ? "standard input" : path;

    /// <summary>Runs the parser, and puts the file's name before the message of any input error.</summary>
    public static T WithFileName<T>(string path, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (InputException error)
        {
            throw new InputException($"{DisplayName(path)}: {error.Message}");
        }
    }

    public static void WithFileName(string path, Action read) => WithFileName(path, () =>
        {
            read();
            return true;
        });

    /// <summary>Opens a file for reading. The file may be a pipe, so read it once and do not seek.</summary>
    public static Stream Open(string path)
    {
        if (path == Paths.StandardStream)
            return Console.OpenStandardInput();
        if (path.Length == 0)
            throw new InputException("the name of the input is empty");
        try
        {
            if (Directory.Exists(path))
                throw new IOException("it is a folder");

            // A spreadsheet may still have the file open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (Paths.IsFileError(error))
        {
            string reason = error is DirectoryNotFoundException ? "no such file" : Paths.DescribeError(error);
            throw new InputException($"cannot read {path}: {reason}");
        }
    }

    /// <summary>Streams text in whatever Unicode encoding the file has, without its byte-order mark.</summary>
    public static TextReader OpenText(string path) => new DetectingTextReader(Open(path));

    /// <summary>Reads a whole text file, and refuses a file longer than maxBytes.</summary>
    public static string ReadText(string path, int maxBytes) => TextEncoding.Decode(ReadBytes(path, maxBytes));

    /// <summary>Reads a whole file, and refuses a file longer than maxBytes.</summary>
    public static byte[] ReadBytes(string path, int maxBytes)
    {
        using Stream stream = Open(path);
        return ReadAtMost(stream, maxBytes)
            ?? throw new InputException($"{DisplayName(path)} is larger than the limit of {FormatSize(maxBytes)}");
    }

    /// <summary>
    /// Reads the rest of a stream, or returns null if more than maxBytes remain. Memory is allocated as bytes arrive,
    /// never from a stated size.
    /// </summary>
    public static byte[]? ReadAtMost(Stream stream, int maxBytes)
    {
        if (stream.CanSeek && stream.Length - stream.Position > maxBytes)
            return null;
        List<byte[]> chunks = [];
        int total = 0;
        var buffer = new byte[ChunkBytes];
        int count;
        do
        {
            count = stream.ReadAtLeast(buffer, ChunkBytes, throwOnEndOfStream: false);
            if (count > maxBytes - total)
                return null;
            chunks.Add(buffer[..count]);
            total += count;
        } while (count == ChunkBytes);

        var all = new byte[total];
        for (int i = 0; i < chunks.Count; i++)
            chunks[i].CopyTo(all, i * ChunkBytes);
        return all;
    }

    private static string FormatSize(int bytes) => bytes % Mebibyte == 0 ? $"{bytes / Mebibyte} MiB" : $"{bytes} bytes";
}
