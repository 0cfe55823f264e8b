using System.Formats.Tar;

namespace SvcEmbedded.Common.Files;

/// <summary>Tells a plain file from a FIFO, a socket or a device without opening it, which could block.</summary>
internal static class FileType
{
    /// <summary>Follows the path of a special file in a message.</summary>
    public const string NotPlain = "is not a plain file, but a pipe or a device: remove it";

    public static bool IsPlain(string path) => File.Exists(path) && !IsSpecial(path);

    /// <summary>Whether the path, or the target of a link there, is a FIFO, a socket or a device.</summary>
    public static bool IsSpecial(string path)
    {
        if (OperatingSystem.IsWindows() || !File.Exists(path))
            return false;
        var file = new FileInfo(Paths.Resolve(path));
        if (file is not { Exists: true, Length: 0 })
            return false;

        // .NET shows a file's type only in a tar entry. The writer opens nothing but a plain file.
        using var archive = new MemoryStream();
        try
        {
            using var writer = new TarWriter(archive, leaveOpen: true);
            writer.WriteEntry(file.FullName, entryName: "file");
        }
        catch (IOException error) when (error is not FileNotFoundException)
        {
            // Tar has no entry type for a socket.
            return true;
        }

        archive.Position = 0;
        using var reader = new TarReader(archive);
        return reader.GetNextEntry()!.EntryType != TarEntryType.RegularFile;
    }
}
