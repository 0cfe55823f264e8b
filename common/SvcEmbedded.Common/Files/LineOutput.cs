namespace SvcEmbedded.Common.Files;

/// <summary>
/// An output that grows by whole lines, each of which is with the system before the write returns. A plain file is
/// opened afresh for each write, so it may be renamed, emptied or deleted meanwhile, and then gets its header again.
/// </summary>
internal sealed class LineOutput : IDisposable
{
    // Writers take turns by locking a byte far past any file's end, where the lock hinders no reader.
    private const long LockPosition = 1L << 62;
    private const int LockTries = 200;

    private readonly OutputWriter writer;
    private readonly string path;
    private readonly string header;
    private readonly bool appends;

    // Standard output, a pipe or a device. Null for a plain file.
    private Stream? stream;
    private bool hasStarted;

    /// <summary>Checks that the output can be written. A file is not changed before the first write.</summary>
    /// <param name="writer">Replaces an old file.</param>
    /// <param name="path">The output's path.</param>
    /// <param name="header">The text that starts the output, with its line end. It may be empty.</param>
    /// <param name="appends">Whether to keep what a file already holds.</param>
    public LineOutput(OutputWriter writer, string path, string header, bool appends)
    {
        this.writer = writer;
        this.path = path;
        this.header = header;
        this.appends = appends;
        OutputFile.TranslateErrors(path, () =>
        {
            stream = OutputWriter.OpenInPlace(path);
            if (stream is null && appends && File.Exists(path))
                OpenFile().Dispose();
            else if (stream is null)
                writer.CheckCanWrite(path);
        });
    }

    /// <summary>Whether the output is a pipe whose reader has gone.</summary>
    public bool IsClosed { get; private set; }

    /// <summary>Writes lines with their line ends, or else throws and leaves no part of them in a file.</summary>
    public void Write(string lines)
    {
        OutputFile.TranslateErrors(path, () =>
        {
            if (IsClosed)
                return;
            if (stream is not null)
                WriteToStream(stream, hasStarted ? lines : header + lines);
            else if (hasStarted || appends)
                Append(lines);
            else
                writer.WriteText(path, header + lines);
        });
        hasStarted = true;
    }

    public void Dispose()
    {
        if (!OutputFile.IsStandardOutput(path))
            stream?.Dispose();
    }

    /// <summary>Whether a file that is not empty lacks its last line end.</summary>
    public static bool EndsInsideLine(Stream file)
    {
        file.Seek(-1, SeekOrigin.End);
        return file.ReadByte() != '\n';
    }

    private void WriteToStream(Stream target, string text)
    {
        using FileStream? file = OutputFile.IsStandardOutput(path) ? StandardStreams.OutputAsFile() : null;
        byte[] bytes = OutputFile.Utf8.GetBytes(text);
        UndoOnError(file, () => IsClosed = !OutputWriter.TryWriteInPlace(target, _ => target.Write(bytes)));
    }

    private void Append(string lines)
    {
        if (!hasStarted)
            Directory.CreateDirectory(Path.GetDirectoryName(Paths.Resolve(path))!);
        using FileStream file = OpenFile();
        WaitForOtherWriters(file);
        string start = header;
        if (file.Length > 0)
            start = EndsInsideLine(file) ? "\n" : "";
        UndoOnError(file, () => file.Write(OutputFile.Utf8.GetBytes(start + lines)));
    }

    private FileStream OpenFile() =>
        new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    /// <summary>Takes the lock until the file is closed. Where that fails, the lines are written without it.</summary>
    private static void WaitForOtherWriters(FileStream file)
    {
        for (int tries = 0; tries < LockTries && !OperatingSystem.IsMacOS(); tries++)
        {
            try
            {
                file.Lock(LockPosition, 1);
                return;
            }
            catch (IOException)
            {
                Thread.Sleep(1);
            }
        }
    }

    /// <summary>A disk that fills takes the start of a write, so a failed write is cut off again.</summary>
    private static void UndoOnError(FileStream? file, Action write)
    {
        long length = file?.Length ?? 0;
        try
        {
            write();
        }
        catch (Exception error) when (Paths.IsFileError(error) && file?.Length > length)
        {
            file.SetLength(length);
            throw;
        }
    }
}
