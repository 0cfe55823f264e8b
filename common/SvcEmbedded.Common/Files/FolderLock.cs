namespace SvcEmbedded.Common.Files;

/// <summary>
/// Lets one process at a time replace the files of a folder. The system releases the lock of a process that dies, so a
/// lock file that is left behind does no harm.
/// </summary>
internal static class FolderLock
{
    private const string FileName = ".svce-lock";
    private const int RetryMilliseconds = 20;
    private const int MaxTries = 3000;

    // The codes of a lock that is held: EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.
    private static readonly int[] HeldCodes = [11, 35, unchecked((int)0x80070020)];

    /// <summary>Waits up to a minute for the lock. Disposing the result releases it.</summary>
    public static IDisposable Take(string folder, CancellationToken cancel)
    {
        Directory.CreateDirectory(folder);
        for (int tries = 1; ; tries++)
        {
            try
            {
                return File.OpenHandle(
                    Path.Join(folder, FileName),
                    FileMode.OpenOrCreate,
                    FileAccess.ReadWrite,
                    FileShare.None,
                    FileOptions.DeleteOnClose
                );
            }
            catch (IOException error) when (HeldCodes.Contains(error.HResult))
            {
                if (tries == MaxTries)
                    throw new IOException("another run of svce is writing its folder");
                cancel.ThrowIfCancellationRequested();
                Thread.Sleep(RetryMilliseconds);
            }
        }
    }
}
