using System.Formats.Tar;
using System.Text;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// Reads and writes SigMF recordings: a pair of metadata and data files, or a tar archive of the two.
/// </summary>
internal static class SigMfFile
{
    public const string MetaExtension = ".sigmf-meta";

    private const string DataExtension = ".sigmf-data";
    private const int TarMagicOffset = 257;
    private const int TarHeaderBytes = 512;

    // Limits of the ustar format. The extended PAX format is avoided, as it would put the process ID in the file.
    private const long MaxEntryBytes = (8L << 30) - 1;
    private const int MaxNameBytes = 80;

    public static bool IsPair(string path) => HasExtension(path, MetaExtension) || HasExtension(path, DataExtension);

    /// <summary>The paths of both files of a SigMF pair. For any other file, just its own path.</summary>
    public static string[] FilesOf(string path) => IsPair(path) ? [MetaPathOf(path), DataPathOf(path)] : [path];

    public static string MetaPathOf(string path) =>
        HasExtension(path, MetaExtension) ? path : Path.ChangeExtension(path, MetaExtension);

    public static string DataPathOf(string path) =>
        HasExtension(path, DataExtension) ? path : Path.ChangeExtension(path, DataExtension);

    /// <summary>Whether the input is a tar archive.</summary>
    /// <param name="input">The input, not yet read.</param>
    /// <param name="mayWait">Whether to wait for a whole tar header, unless a line of text comes first.</param>
    public static bool IsArchive(PeekableStream input, bool mayWait)
    {
        while (mayWait && input.Head.Length < TarHeaderBytes && !input.Head.ContainsAny("\r\n"u8))
            mayWait = input.Peek(input.Head.Length + 1);
        return input.Head.Length > TarMagicOffset && input.Head[TarMagicOffset..].StartsWith("ustar"u8);
    }

    /// <summary>Opens a SigMF pair, given the path of either file.</summary>
    public static Capture OpenPair(string path, Action<string> warn)
    {
        SigMfMetadata metadata;
        using (Stream text = InputFile.Open(MetaPathOf(path)))
            metadata = SigMfMetadata.Read(text);
        string dataPath = DataPathOf(path);
        if (metadata.Dataset is string name && !HasExtension(path, DataExtension))
        {
            if (name.AsSpan().ContainsAny("/\\\0"))
                throw new InputException($"its core:dataset {Phrases.Quote(name)} is not the name of a file beside it");
            dataPath = Path.Join(Path.GetDirectoryName(path), name);
        }

        Stream data = InputFile.Open(dataPath);
        return Open(metadata, data, data.CanSeek ? data.Length : null, dataPath, warn);
    }

    /// <summary>
    /// Opens the first recording in an archive. If a pipe delivers the samples before their metadata, the samples are
    /// spooled to a temporary file.
    /// </summary>
    public static Capture OpenArchive(Stream archive, Action<string> warn)
    {
        try
        {
            return ReadEntries(new TarReader(archive, leaveOpen: true), archive.CanSeek, warn);
        }
        catch (Exception error)
            when (error
                    is InvalidDataException
                        or EndOfStreamException
                        or FormatException
                        or OverflowException
                        or ArgumentException
                        or NotSupportedException
                        or InvalidOperationException
            )
        {
            throw new InputException($"the SigMF archive is damaged or cut short: {error.Message}");
        }
    }

    public static void WriteArchive(Stream output, string path, string metadata, long bytes, Action<Stream> writeData)
    {
        if (bytes > MaxEntryBytes)
            throw new InputException($"the samples pass the 8 GiB of an archive: write a {MetaExtension} pair instead");
        string name = Path.GetFileNameWithoutExtension(path);
        if (OutputFile.IsStandardOutput(path) || Encoding.UTF8.GetByteCount(name) is 0 or > MaxNameBytes)
            name = "capture";

        using FileStream data = Spool(writeData);
        using var tar = new TarWriter(output, TarEntryFormat.Ustar, leaveOpen: true);
        void Add(string extension, Stream contents) =>
            tar.WriteEntry(
                new UstarTarEntry(TarEntryType.RegularFile, $"{name}/{name}{extension}")
                {
                    DataStream = contents,
                    ModificationTime = DateTimeOffset.UnixEpoch,
                }
            );
        Add(MetaExtension, new MemoryStream(OutputFile.Utf8.GetBytes(metadata)));
        Add(DataExtension, data);
    }

    private static Capture ReadEntries(TarReader tar, bool canSeek, Action<string> warn)
    {
        string? recording = null;
        SigMfMetadata? metadata = null;
        Stream? data = null;
        long length = 0;
        while (metadata is null || data is null)
        {
            TarEntry entry = tar.GetNextEntry()
                ?? throw new InputException(
                    $"the archive has no {(data is null ? DataExtension : MetaExtension)} file, or is cut short"
                );

            // macOS adds hidden "._" attribute files, which have the same extensions as the real files.
            if (!IsPair(entry.Name) || Path.GetFileName(entry.Name).StartsWith("._", StringComparison.Ordinal))
                continue;
            recording ??= MetaPathOf(entry.Name);
            Stream contents = entry.DataStream ?? Stream.Null;
            if (MetaPathOf(entry.Name) != recording)
                continue;
            if (HasExtension(entry.Name, MetaExtension))
            {
                metadata = SigMfMetadata.Read(contents);
                continue;
            }

            if (entry.Length == 0)
            {
                throw new InputException(
                    $"its {DataExtension} has a size of 0. If the recorder was killed, as rtl_433 may be, the samples "
                        + "follow that entry's header: cut them out with 'tail -c', and give --format"
                );
            }

            data = metadata is null && !canSeek ? Spool(contents.CopyTo) : contents;
            length = entry.Length;
        }

        if (canSeek && HasAnotherRecording(tar))
            warn($"It holds several recordings, and only {Phrases.Quote(recording!)} was read. Unpack it with tar.");
        if (data.CanSeek)
            data.Position = 0;
        return Open(metadata, data, length, dataPath: null, warn);
    }

    private static bool HasAnotherRecording(TarReader tar)
    {
        try
        {
            while (tar.GetNextEntry() is TarEntry entry)
            {
                if (HasExtension(entry.Name, DataExtension))
                    return true;
            }
        }
        catch (EndOfStreamException)
        {
            // Capture reports the truncation later, after returning the samples that are present.
        }

        return false;
    }

    private static Capture Open(
        SigMfMetadata metadata,
        Stream data,
        long? length,
        string? dataPath,
        Action<string> warn
    )
    {
        long? stated = length - metadata.HeaderBytes - metadata.TrailingBytes;
        var layout = new CaptureLayout(SampleFormat.Sigmf, metadata.Type)
        {
            SampleRate = metadata.SampleRate,
            HeaderBytes = metadata.HeaderBytes,
            StatedBytes = stated < 0 ? 0 : stated,
            Metadata = metadata,
            DataPath = dataPath,
        };
        long skipped = 0;
        while (skipped < metadata.HeaderBytes && data.ReadByte() >= 0)
            skipped++;
        return new Capture(new PeekableStream(data), layout, warn, owned: data);
    }

    /// <summary>Writes a temporary file and returns it rewound. The file is deleted when it is closed.</summary>
    private static FileStream Spool(Action<Stream> write)
    {
        FileStream file = TemporaryFolder.OpenFile(bufferSize: 1 << 16);
        write(file);
        file.Position = 0;
        return file;
    }

    private static bool HasExtension(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
}
