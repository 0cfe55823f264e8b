using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Files;

/// <summary>The state of a file on disk, compared with what would be generated and with the manifest.</summary>
internal enum FileState
{
    Current,
    Missing,

    /// <summary>Unchanged since svce wrote it, but different from what would be generated now.</summary>
    Outdated,

    /// <summary>Changed since svce wrote it.</summary>
    Edited,

    /// <summary>Different from what would be generated, and not in the manifest.</summary>
    Unrecorded,

    /// <summary>A FIFO, a socket or a device, which is neither read nor replaced.</summary>
    Special,
}

/// <summary>A file to generate, and the state of the file at its path.</summary>
/// <param name="File">The file that would be generated.</param>
/// <param name="Path">The destination path, as the user would name it.</param>
/// <param name="State">The state of the file on disk.</param>
/// <param name="StoredDigest">The digest of the file on disk, or null if there is no file.</param>
internal sealed record PlannedFile(FolderFile File, string Path, FileState State, string? StoredDigest)
{
    /// <summary>
    /// Why the file on disk could not be generated again, and so needs --force and a backup. The text follows the path
    /// in a message. Null if the file is safe to replace.
    /// </summary>
    public string? OverwriteObjection { get; init; } =
        State switch
        {
            FileState.Edited => "was edited after svce wrote it",
            FileState.Unrecorded => "is not on record as written by svce",
            FileState.Special => FileType.NotPlain,
            FileState.Current or FileState.Missing or FileState.Outdated => null,
        };
}

/// <summary>The changes that writing a set of files into a folder would make. Making a plan writes nothing.</summary>
/// <param name="Entries">The folder's entries in the manifest.</param>
/// <param name="Files">Every file, changed or not.</param>
internal sealed record FolderPlan(ManifestEntries Entries, IReadOnlyList<PlannedFile> Files)
{
    public IEnumerable<PlannedFile> Changes => Files.Where(file => file.State != FileState.Current);

    public static FolderPlan For(string folder, IEnumerable<FolderFile> files, CancellationToken cancel)
    {
        var entries = ManifestEntries.Of(folder);
        return new FolderPlan(entries, [.. files.Select(file => Compare(entries, file, cancel))]);
    }

    private static PlannedFile Compare(ManifestEntries entries, FolderFile file, CancellationToken cancel)
    {
        string path = Path.Join(entries.Folder, file.Path);
        if (Directory.Exists(path))
            throw new InputException($"{path} is a folder, but must be a file");
        if (FileType.IsSpecial(path))
            return new PlannedFile(file, path, FileState.Special, StoredDigest: null);
        string? stored = StoredFile.Digest(path, cancel);
        FileState state = (stored, entries.DigestOf(file.Path)) switch
        {
            (null, _) => FileState.Missing,
            _ when stored == DigestStream.Of(file.WriteTo, cancel: cancel) => FileState.Current,
            (_, null) => FileState.Unrecorded,
            (_, string recorded) => stored == recorded ? FileState.Outdated : FileState.Edited,
        };
        return new PlannedFile(file, path, state, stored);
    }
}
