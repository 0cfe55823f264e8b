using System.IO.Pipes;
using Microsoft.Win32.SafeHandles;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Files;

/// <summary>Writes files atomically. The path "-" is standard output.</summary>
/// <param name="whyProtected">
/// Takes a path. Returns the reason why the file's bytes must not change, or null if they may.
/// </param>
internal sealed class OutputWriter(Func<string, string?> whyProtected)
{
    private const int BrokenPipe = 32;

    // Never disposed: a pipe's stream waits for its handle to close, and this handle stays open.
    private static readonly Lazy<Stream> StandardOutput = new(OpenStandardOutput);

    public void WriteText(string path, string text) => WriteBytes(path, OutputFile.Utf8.GetBytes(text));

    public void WriteBytes(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    /// <summary>
    /// Writes a temporary file beside the path and renames it, so a failure or an interrupt leaves the old file as it
    /// was. A pipe or a device is written in place, and a broken pipe ends the writing without an error.
    /// </summary>
    public void Write(string path, Action<Stream> write) =>
        OutputFile.TranslateErrors(path, () => WriteCore(path, write));

    /// <summary>Throws if a file could not be written now. It changes nothing, and opens no pipe.</summary>
    public void CheckCanWrite(string path) => OutputFile.TranslateErrors(path, () =>
        {
            if (OutputFile.IsStandardOutput(path) || IsDevicePath(path) || FileType.IsSpecial(path))
                return;
            RefuseFolder(path);
            if (whyProtected(path) is string reason)
                throw new InputException(reason);
            using var trial = new StagedFile(path);
            trial.Write(_ => { });
        });

    /// <summary>Writes to a stream, and returns false if it is a pipe that its reader has closed.</summary>
    public static bool TryWriteInPlace(Stream stream, Action<Stream> write)
    {
        try
        {
            write(stream);
            return true;
        }
        catch (IOException error) when (error.HResult == BrokenPipe || stream is PipeStream { IsConnected: false })
        {
            return false;
        }
    }

    private void WriteCore(string path, Action<Stream> write)
    {
        Stream? stream = OpenInPlace(path);
        using Stream? owned = OutputFile.IsStandardOutput(path) ? null : stream;
        if (stream is null)
            WriteAndRename(path, write);
        else
            TryWriteInPlace(stream, write);
    }

    private void WriteAndRename(string path, Action<Stream> write)
    {
        using var staged = new StagedFile(path);
        if (whyProtected(path) is string reason)
            staged.Write(stream => WriteUnchanged(path, reason, stream, write));
        else
            staged.Write(write);
        staged.Commit();
    }

    private static void WriteUnchanged(string path, string reason, Stream staged, Action<Stream> write)
    {
        using var bytes = new MemoryStream();
        write(bytes);
        if (StoredFile.StaleReason(path, bytes.ToArray()) is not null)
            throw new InputException(reason);
        bytes.WriteTo(staged);
    }

    /// <summary>
    /// Opens a pipe or device, which a rename must not replace. Returns null for a regular or missing file. The stream
    /// of standard output must not be disposed.
    /// </summary>
    public static Stream? OpenInPlace(string path)
    {
        if (OutputFile.IsStandardOutput(path))
            return StandardOutput.Value;
        RefuseFolder(path);
        if (!File.Exists(path))
            return null;

        string full = Path.GetFullPath(path);
        if (IsDevicePath(path))
            return new FileStream(full, FileMode.Append, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);

        FileStream stream;
        try
        {
            stream = new FileStream(full, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (FileNotFoundException)
        {
            // A symbolic link to a file that is yet to be made.
            return null;
        }

        if (!IsRegularFile(stream))
            return stream;
        stream.Dispose();
        return null;
    }

    private static bool IsDevicePath(string path) =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd" or "/proc/self/fd";

    private static void RefuseFolder(string path)
    {
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new IOException("it is a folder");
    }

    // .NET does not expose a file's type. A pipe cannot seek, and a device has zero length but cannot be truncated.
    private static bool IsRegularFile(FileStream stream)
    {
        try
        {
            if (stream.CanSeek && stream.Length == 0)
                stream.SetLength(0);
            return stream.CanSeek;
        }
        catch (IOException)
        {
            return false;
        }
    }

    // The console's stream hides a broken pipe, so svce would go on decoding an endless input with no reader.
    private static Stream OpenStandardOutput()
    {
        try
        {
            if (!OperatingSystem.IsWindows())
                return new AnonymousPipeClientStream(PipeDirection.Out, new SafePipeHandle(1, ownsHandle: false));
        }
        catch (IOException)
        {
            // Standard output is a file or a terminal.
        }

        return Console.OpenStandardOutput();
    }
}
