using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Files;

/// <summary>
/// A new folder in the system's temporary directory. It is deleted with its contents when it is disposed or svce exits.
/// </summary>
internal sealed class TemporaryFolder : IDisposable
{
    public TemporaryFolder() => AppDomain.CurrentDomain.ProcessExit += OnExit;

    public string Root { get; } = Make(() => Directory.CreateTempSubdirectory("svce-").FullName);

    /// <summary>Opens a temporary file that is deleted when it is closed.</summary>
    public static FileStream OpenFile(int bufferSize)
    {
        FileStream file = Make(() =>
            new FileStream(
                Path.Join(Path.GetTempPath(), Path.GetRandomFileName()),
                FileMode.CreateNew,
                FileAccess.ReadWrite,
                FileShare.None,
                bufferSize,
                FileOptions.DeleteOnClose
            )
        );

        // On Unix, unlink the open file now, so that not even a signal can leave it behind.
        if (!OperatingSystem.IsWindows())
            File.Delete(file.Name);
        return file;
    }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= OnExit;
        try
        {
            Directory.Delete(Root, recursive: true);
        }
        catch (Exception error) when (Paths.IsFileError(error))
        {
            // A temporary file that is still in use must not make the command fail.
        }
    }

    private void OnExit(object? sender, EventArgs args) => Dispose();

    private static T Make<T>(Func<T> make)
    {
        try
        {
            return make();
        }
        catch (Exception error) when (Paths.IsFileError(error))
        {
            string folder = Path.GetTempPath();
            string reason = Directory.Exists(folder) ? Paths.DescribeError(error) : "there is no such folder";
            string variable = OperatingSystem.IsWindows() ? "TMP" : "TMPDIR";
            throw new UnavailableException(
                $"cannot use the temporary folder {folder}: {reason}. Set {variable} to a folder that can be written"
            );
        }
    }
}
