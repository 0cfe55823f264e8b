namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// A read-only stream that keeps its first bytes for format detection, so that even a pipe can be peeked. It never
/// waits for more bytes than the caller needs.
/// </summary>
internal sealed class PeekableStream(Stream stream) : Stream
{
    private const int WordBytes = 8;

    private readonly MemoryStream head = new();
    private readonly MemoryStream probe = new();

    // The number of kept first bytes that Read has already returned.
    private int replayed;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Whether the source is a seekable file, which could be opened and read again.</summary>
    public bool IsFile => stream.CanSeek;

    /// <summary>The first bytes of the stream that have arrived, up to 4096.</summary>
    public ReadOnlySpan<byte> Head => head.GetBuffer().AsSpan(0, (int)head.Length);

    /// <summary>
    /// Up to 4096 bytes for guessing the format. Leading zeros are skipped in multiples of 8, which keeps the values
    /// aligned.
    /// </summary>
    public ReadOnlySpan<byte> Probe => probe.GetBuffer().AsSpan(0, (int)probe.Length);

    /// <summary>
    /// Whether the stream starts with a magic number. It reads ahead only while the bytes still match. Call it before
    /// any read.
    /// </summary>
    public bool StartsWith(ReadOnlySpan<byte> magic)
    {
        bool hasMore = true;
        while (hasMore && Head.Length < magic.Length && magic.StartsWith(Head))
            hasMore = Peek(Head.Length + 1);
        return Head.StartsWith(magic);
    }

    /// <summary>
    /// Reads ahead until <see cref="Head"/> has the given number of bytes, and returns false if the stream ends first.
    /// Call it before any read.
    /// </summary>
    public bool Peek(int count)
    {
        var buffer = new byte[RawFormatGuess.ProbeBytes];
        while (Head.Length < count)
        {
            if (Fetch(buffer.AsSpan(Head.Length)) == 0)
                return false;
        }

        return true;
    }

    /// <summary>Rewinds and returns the underlying file, to use in place of this stream. Null for a pipe.</summary>
    public Stream? TryRewind()
    {
        if (!IsFile)
            return null;
        stream.Position = 0;
        return stream;
    }

    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(buffer.Length, Head.Length - replayed);
        if (count > 0)
            Head.Slice(replayed, count).CopyTo(buffer);
        else
            count = Fetch(buffer);
        replayed = Math.Min(Head.Length, replayed + count);
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        head.Dispose();
        probe.Dispose();
        stream.Dispose();
        base.Dispose(disposing);
    }

    private static void AppendUpToLimit(MemoryStream kept, ReadOnlySpan<byte> bytes) =>
        kept.Write(bytes[..Math.Min(bytes.Length, RawFormatGuess.ProbeBytes - (int)kept.Length)]);

    private int Fetch(Span<byte> buffer)
    {
        int count = stream.Read(buffer);
        ReadOnlySpan<byte> bytes = buffer[..count];
        AppendUpToLimit(head, bytes);
        if (!Probe.ContainsAnyExcept((byte)0))
        {
            int zeros = bytes.IndexOfAnyExcept((byte)0) is >= 0 and int index ? index : count;
            probe.SetLength((probe.Length + zeros) % WordBytes);
            probe.Position = probe.Length;
            bytes = bytes[zeros..];
        }

        AppendUpToLimit(probe, bytes);
        return count;
    }
}
