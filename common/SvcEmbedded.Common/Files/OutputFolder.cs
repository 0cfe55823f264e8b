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
        if (plan.Files.FirstOrDefault(file => file.State == FileState.Special) is PlannedFile special)
            throw new InputException($"{special.Path} {FileType.NotPlain}");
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

        Dictionary<PlannedFile, string> digests = plan.Files.ToDictionary(
            file => file,
            file => file.State == FileState.Current ? file.StoredDigest! : stagedFiles.Add(file.Path, file.File.WriteTo)
        );
        if (!plan.Changes.Any() && ChangedManifest(plan, digests, cancel) is null)
            return;

        // Another run may have written the folder since the plan was made.
        using (plan.Entries.Lock(cancel))
        {
            RefuseIfChanged(digests, cancel);
            if (ChangedManifest(plan, digests, cancel) is GeneratedFile manifest)
                stagedFiles.Add(plan.Entries.ManifestPath, manifest.WriteTo);
            stagedFiles.Commit();
        }

        notices.ForEach(warn);
    }

    public static InputException Refusal(IEnumerable<string> reasons) =>
        new(
            $"nothing was written, because:\n  {string.Join("\n  ", reasons)}\n"
                + "Choose another folder, or give --force, which keeps a copy of each file that svce cannot make again"
        );

    /// <summary>Refuses if a file now holds neither what the plan found nor what is about to be written.</summary>
    private static void RefuseIfChanged(Dictionary<PlannedFile, string> digests, CancellationToken cancel)
    {
        foreach ((PlannedFile file, string digest) in digests)
        {
            string? present = StoredFile.Digest(file.Path, cancel);
            if (present != file.StoredDigest && present != digest)
                throw new InputException($"nothing was written, because another program changed {file.Path} meanwhile");
        }
    }

    /// <summary>The manifest now on disk with the plan's notes and files added, or null if it has them all.</summary>
    private static GeneratedFile? ChangedManifest(
        FolderPlan plan,
        Dictionary<PlannedFile, string> digests,
        CancellationToken cancel
    )
    {
        ManifestEntries entries = plan.Entries.Reread();
        foreach ((string name, string value) in plan.Entries.Manifest.Notes)
            entries.Manifest.Notes[name] = value;
        foreach ((PlannedFile file, string digest) in digests)
            entries.Set(file.File.Path, digest);
        GeneratedFile manifest = entries.Manifest.ToFile();
        return StoredFile.StaleReason(entries.ManifestPath, manifest.Bytes, cancel) is null ? null : manifest;
    }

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
