using System.IO.Pipes;
using System.Text;
using Microsoft.Win32.SafeHandles;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Files;

/// <summary>Writes a file atomically: whole or not at all. The path "-" is standard output.</summary>
internal static class OutputFile
{
    public static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    private const int BrokenPipe = 32;

    // Never disposed: a pipe's stream waits for its handle to close, and this handle stays open.
    private static readonly Lazy<Stream> StandardOutput = new(OpenStandardOutput);

    /// <summary>
    /// The program's rule for files that may be written only with the bytes that they have: the reason, or null for
    /// any other file. It is set once, so that no command can forget it.
    /// </summary>
    public static Func<string, string?> WhyFrozen { get; set; } = _ => null;

    public static bool IsStandardOutput(string path) => path is Paths.StandardStream or "/dev/stdout" or "/dev/fd/1";

    public static void WriteText(string path, string text) => WriteBytes(path, Utf8.GetBytes(text));

    public static void WriteBytes(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    /// <summary>
    /// Writes a temporary file beside the path and renames it, so a failure or an interrupt leaves the old file as it
    /// was. A pipe or a device is written in place, and a broken pipe ends the writing without an error.
    /// </summary>
    public static void Write(string path, Action<Stream> write) => TranslateErrors(path, () => WriteCore(path, write));

    /// <summary>
    /// Refuses an output that is the same file as one of the command's inputs, under any name. Null paths are ignored.
    /// </summary>
    public static void RefuseOverwritingInputs(string? path, params IEnumerable<string?> inputs)
    {
        if (path is null or "" or Paths.StandardStream)
            return;
        foreach (string? input in inputs)
        {
            string? source = input == Paths.StandardStream ? "/dev/stdin" : input;
            bool isSameFile = File.Exists(source) && Paths.AreSame(path, source);
            if (isSameFile && new FileInfo(Paths.Resolve(path)) is { Exists: true, Length: > 0 })
            {
                throw new InputException(
                    $"the output {path} would overwrite the input {input}: give the output another name"
                );
            }
        }
    }

    /// <summary>Refuses two outputs that are the same file, under any names. Null paths are ignored.</summary>
    public static void RefuseDuplicateOutputs(IEnumerable<string?> outputs)
    {
        string[] paths = [.. outputs.OfType<string>().Where(path => path is not ("" or Paths.StandardStream or "/dev/null"))];
        foreach ((int index, string path) in paths.Index())
        {
            if (paths[..index].Any(earlier => Paths.AreSame(earlier, path)))
                throw new InputException($"{path} is named twice: each output needs a file of its own");
        }
    }

    /// <summary>
    /// Runs the action, and turns a file system error into an input error that names the file as the user did.
    /// </summary>
    public static void TranslateErrors(string path, Action action)
    {
        if (path.Length == 0)
            throw new InputException("the name of the output is empty");
        try
        {
            action();
        }
        catch (Exception error) when (Paths.IsFileError(error))
        {
            string name = path == Paths.StandardStream ? "standard output" : path;
            throw new InputException($"cannot write {name}: {Paths.DescribeError(error)}");
        }
    }

    private static void WriteCore(string path, Action<Stream> write)
    {
        if (IsStandardOutput(path))
        {
            WriteInPlace(StandardOutput.Value, write);
            return;
        }

        using FileStream? special = OpenInPlace(path);
        if (special is null)
            WriteAndRename(path, write);
        else
            WriteInPlace(special, write);
    }

    private static void WriteInPlace(Stream stream, Action<Stream> write)
    {
        try
        {
            write(stream);
        }
        catch (IOException error) when (error.HResult == BrokenPipe || stream is PipeStream { IsConnected: false })
        {
            // The reader closed the pipe, which is not an error.
        }
    }

    private static void WriteAndRename(string path, Action<Stream> write)
    {
        using var staged = new StagedFile(path);
        if (WhyFrozen(path) is string reason)
            staged.Write(stream => WriteUnchanged(path, reason, stream, write));
        else
            staged.Write(write);
        staged.Commit();
    }

    private static void WriteUnchanged(string path, string whyFrozen, Stream staged, Action<Stream> write)
    {
        using var bytes = new MemoryStream();
        write(bytes);
        if (StoredFile.StaleReason(path, bytes.ToArray()) is not null)
            throw new InputException(whyFrozen);
        bytes.WriteTo(staged);
    }

    /// <summary>
    /// Opens a pipe or device, which a rename must not replace. Returns null for a regular or missing file.
    /// </summary>
    private static FileStream? OpenInPlace(string path)
    {
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new IOException("it is a folder");
        if (!File.Exists(path))
            return null;

        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is "/dev" or "/dev/fd" or "/proc/self/fd")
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
