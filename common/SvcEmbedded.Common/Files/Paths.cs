namespace SvcEmbedded.Common.Files;

/// <summary>Resolves and compares users' paths, and explains file system errors.</summary>
internal static class Paths
{
    /// <summary>Stands for standard input or output.</summary>
    public const string StandardStream = "-";

    private const int MaxLinks = 40;

    /// <summary>Compares paths, ignoring case except on Linux, since Windows and macOS ignore it.</summary>
    public static StringComparer Comparer =>
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The full path with every symbolic link followed. The last parts of the path need not exist.</summary>
    public static string Resolve(string path)
    {
        int links = 0;
        return Follow(Path.GetFullPath(path), ref links);
    }

    public static bool AreSame(string one, string other) => Comparer.Equals(Resolve(one), Resolve(other));

    /// <summary>
    /// The folder and each of its ancestors, the nearest first. They are relative paths if the given path is relative.
    /// Each comes with the path from it down to the folder, with forward slashes.
    /// </summary>
    public static IEnumerable<(string Folder, string Below)> Ancestors(string folder)
    {
        string full = Resolve(folder);
        yield return (folder, "");
        for (string? above = Path.GetDirectoryName(full); above is not null; above = Path.GetDirectoryName(above))
        {
            string below = Path.GetRelativePath(above, full).Replace(Path.DirectorySeparatorChar, '/');
            yield return (Path.IsPathRooted(folder) ? above : Path.GetRelativePath(".", above), below);
        }
    }

    // .NET reports a file that outgrows its file system as a bad argument.
    public static bool IsFileError(Exception error) =>
        error is IOException or UnauthorizedAccessException
        || (error is ArgumentOutOfRangeException && error.Message.Contains("file length", StringComparison.Ordinal));

    /// <summary>The system's reason, without the full or temporary path that .NET adds to it.</summary>
    public static string DescribeError(Exception error) =>
        error switch
        {
            FileNotFoundException => "no such file",
            DirectoryNotFoundException => "a part of its path is missing or is not a folder",
            PathTooLongException => "the name is too long",
            UnauthorizedAccessException => "permission denied",
            ArgumentOutOfRangeException => "the file is too large",
            _ => error.Message.Split(" : '")[0],
        };

    private static string Follow(string full, ref int links)
    {
        full = Path.TrimEndingDirectorySeparator(full);
        if (Path.GetDirectoryName(full) is not string parent)
            return full;
        parent = Follow(parent, ref links);
        string here = Path.GetFullPath(Path.Join(parent, Path.GetFileName(full)));
        if (new FileInfo(here).LinkTarget is not string target)
            return here;
        links++;
        if (links > MaxLinks)
            throw new IOException("its symbolic links form a loop");
        return Follow(Path.Combine(parent, target), ref links);
    }
}
