using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Files;

/// <summary>
/// Writes generated files into a folder that may also hold a user's work. The folder's manifest records what was
/// written, which tells untouched output from an edited file or a user's own. Nothing is ever deleted, and a file that
/// cannot be generated again is backed up before it is replaced.
/// </summary>
internal static class OutputFolder
{
    /// <summary>The extension of a backup. It hides the backup from a build that compiles every *.c.</summary>
    public const string BackupExtension = ".bak";

    /// <summary>
    /// Writes the files, and replaces none until all are safely on disk. A file that is up to date keeps its time
    /// stamp, so a build has nothing to redo.
    /// </summary>
    /// <param name="folder">The destination, which is created if it is missing.</param>
    /// <param name="files">The files to write.</param>
    /// <param name="force">Whether to replace a user's own or edited files, which are otherwise refused.</param>
    /// <param name="warn">Takes a notice of each backup that was made.</param>
    /// <param name="cancel">Cancels the write, up to the moment when the first file is replaced.</param>
    public static void Write(
        string folder,
        IReadOnlyList<FolderFile> files,
        bool force,
        Action<string> warn,
        CancellationToken cancel
    ) => Write(FolderPlan.For(folder, files, cancel), objections: [], force, warn, cancel);

    /// <summary>
    /// Writes a plan. The objections are the caller's own reasons to require force. A single error lists them together
    /// with the files that need force.
    /// </summary>
    public static void Write(
        FolderPlan plan,
        IEnumerable<string> objections,
        bool force,
        Action<string> warn,
        CancellationToken cancel
    )
    {
        PlannedFile[] needBackup = [.. plan.Changes.Where(file => file.OverwriteObjection is not null)];
        string[] reasons = [.. objections, .. needBackup.Select(file => $"{file.Path} {file.OverwriteObjection}")];
        if (reasons.Length > 0 && !force)
            throw Refusal(reasons);

        using var stagedFiles = new StagedFileSet(cancel);
        List<string> notices = [];
        foreach (PlannedFile file in needBackup)
        {
            string backup = NextBackupPath(file.Path);
            stagedFiles.Add(backup, stream => StoredFile.CopyTo(file.Path, stream));
            notices.Add($"replaced {file.Path}, which is kept as {backup}");
        }

        ManifestEntries entries = plan.Entries;
        foreach (PlannedFile file in plan.Files)
        {
            bool isCurrent = file.State == FileState.Current;
            entries.Set(file.File.Path, isCurrent ? file.StoredDigest! : stagedFiles.Add(file.Path, file.File.WriteTo));
        }

        GeneratedFile manifest = entries.Manifest.ToFile();
        if (StoredFile.StaleReason(entries.ManifestPath, manifest.Bytes, cancel) is not null)
            stagedFiles.Add(entries.ManifestPath, manifest.WriteTo);
        stagedFiles.Commit();
        notices.ForEach(warn);
    }

    public static InputException Refusal(IEnumerable<string> reasons) =>
        new(
            $"nothing was written, because:\n  {string.Join("\n  ", reasons)}\n"
                + "Choose another folder, or give --force, which keeps a copy of each file that svce cannot make again"
        );

    private static string NextBackupPath(string path) =>
        Enumerable.Range(1, int.MaxValue).Select(number => $"{path}.{number}{BackupExtension}").First(IsFree);

    private static bool IsFree(string path) => !Path.Exists(path) && new FileInfo(path).LinkTarget is null;

    /// <summary>Staged files that are renamed into place together, in the order in which they were added.</summary>
    private sealed class StagedFileSet(CancellationToken cancel) : IDisposable
    {
        private readonly List<(string Path, StagedFile File)> staged = [];

        /// <summary>Returns the digest of what was written.</summary>
        public string Add(string path, Action<Stream> write)
        {
            string digest = "";
            OutputFile.TranslateErrors(path, () =>
            {
                staged.Add((path, new StagedFile(path)));
                staged[^1].File.Write(stream => digest = DigestStream.Of(write, stream, cancel));
            });
            return digest;
        }

        public void Commit()
        {
            cancel.ThrowIfCancellationRequested();
            foreach ((string path, StagedFile file) in staged)
                OutputFile.TranslateErrors(path, file.Commit);
        }

        // In reverse order, so that a new folder is empty when the staged file that created it removes it.
        public void Dispose()
        {
            staged.Reverse();
            staged.ForEach(entry => entry.File.Dispose());
        }
    }
}
