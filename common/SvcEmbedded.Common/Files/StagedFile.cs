using System.Runtime.InteropServices;

namespace SvcEmbedded.Common.Files;

/// <summary>
/// A temporary file beside its target, which a commit renames over the target. Without a commit it is removed, even
/// when a signal ends the process.
/// </summary>
internal sealed class StagedFile : IDisposable
{
    /// <summary>Starts the name of every temporary file.</summary>
    public const string NamePrefix = ".svce-";

    // The signals that end the process at once. The others cause a cancellation or an orderly exit.
    private static readonly PosixSignal[] FatalSignals = OperatingSystem.IsWindows()
        ? [PosixSignal.SIGHUP, PosixSignal.SIGQUIT]
        : [PosixSignal.SIGQUIT];

    private readonly string target;
    private readonly string temporary;
    private readonly List<string> newFolders = [];
    private readonly PosixSignalRegistration[] signals;

    /// <summary>If the path is a symbolic link, the link stays and its target is replaced.</summary>
    public StagedFile(string path)
    {
        target = Paths.Resolve(path);
        temporary = Path.Join(Path.GetDirectoryName(target), $"{NamePrefix}{Path.GetRandomFileName()}.tmp");
        signals = Array.ConvertAll(FatalSignals, signal => PosixSignalRegistration.Create(signal, _ => Discard()));
        AppDomain.CurrentDomain.ProcessExit += OnExit;
    }

    public void Write(Action<Stream> write)
    {
        // A rename ignores write protection, so first check that the target can be opened for writing.
        bool replaces = File.Exists(target);
        if (replaces)
            File.OpenHandle(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
        CreateFolders();

        using var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete);
        if (replaces && !OperatingSystem.IsWindows())
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
        write(stream);
        stream.Flush(flushToDisk: true);
    }

    public void Commit()
    {
        File.Move(temporary, target, overwrite: true);
        newFolders.Clear();
    }

    public void Dispose()
    {
        Discard();
        AppDomain.CurrentDomain.ProcessExit -= OnExit;
        Array.ForEach(signals, signal => signal.Dispose());
    }

    // New folders are recorded, the deepest first, so that Discard can remove them.
    private void CreateFolders()
    {
        string? folder = Path.GetDirectoryName(target);
        while (folder is not null && !Directory.Exists(folder))
        {
            if (File.Exists(folder))
                throw new DirectoryNotFoundException();
            newFolders.Add(folder);
            folder = Path.GetDirectoryName(folder);
        }

        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
    }

    private void OnExit(object? sender, EventArgs args) => Discard();

    private void Discard()
    {
        try
        {
            File.Delete(temporary);
            foreach (string folder in newFolders.ToArray())
                Directory.Delete(folder);
        }
        catch (Exception error) when (Paths.IsFileError(error))
        {
            // The file was never created, or a folder now has other files. This error must not hide an earlier one.
        }
    }
}
