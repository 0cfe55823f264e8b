namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// A read-only stream that keeps its first bytes for format detection, so that even a pipe can be peeked. It never
/// waits for more bytes than the caller needs.
/// </summary>
internal sealed class SampleInput(Stream stream) : Stream
{
    private const int WordBytes = 8;

    private readonly MemoryStream start = new();
    private readonly MemoryStream sample = new();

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
    public ReadOnlySpan<byte> Start => start.GetBuffer().AsSpan(0, (int)start.Length);

    /// <summary>
    /// Up to 4096 bytes for guessing the format. Leading zeros are skipped in multiples of 8, which keeps the values
    /// aligned.
    /// </summary>
    public ReadOnlySpan<byte> Sample => sample.GetBuffer().AsSpan(0, (int)sample.Length);

    /// <summary>
    /// Whether the stream starts with a magic number. It reads ahead only while the bytes still match. Call it before
    /// any read.
    /// </summary>
    public bool StartsWith(ReadOnlySpan<byte> mark)
    {
        bool hasMore = true;
        while (hasMore && Start.Length < mark.Length && mark.StartsWith(Start))
            hasMore = Peek(Start.Length + 1);
        return Start.StartsWith(mark);
    }

    /// <summary>
    /// Reads ahead until <see cref="Start"/> has the given number of bytes, and returns false if the stream ends first.
    /// Call it before any read.
    /// </summary>
    public bool Peek(int count)
    {
        var buffer = new byte[RawGuess.SampleBytes];
        while (Start.Length < count)
        {
            if (Fetch(buffer.AsSpan(Start.Length)) == 0)
                return false;
        }

        return true;
    }

    /// <summary>Rewinds and returns the underlying file, to use in place of this stream. Null for a pipe.</summary>
    public Stream? Rewound()
    {
        if (!IsFile)
            return null;
        stream.Position = 0;
        return stream;
    }

    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(buffer.Length, Start.Length - replayed);
        if (count > 0)
            Start.Slice(replayed, count).CopyTo(buffer);
        else
            count = Fetch(buffer);
        replayed = Math.Min(Start.Length, replayed + count);
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        start.Dispose();
        sample.Dispose();
        stream.Dispose();
        base.Dispose(disposing);
    }

    private static void Fill(MemoryStream kept, ReadOnlySpan<byte> bytes) =>
        kept.Write(bytes[..Math.Min(bytes.Length, RawGuess.SampleBytes - (int)kept.Length)]);

    private int Fetch(Span<byte> buffer)
    {
        int count = stream.Read(buffer);
        ReadOnlySpan<byte> bytes = buffer[..count];
        Fill(start, bytes);
        if (!Sample.ContainsAnyExcept((byte)0))
        {
            int zeros = bytes.IndexOfAnyExcept((byte)0) is >= 0 and int index ? index : count;
            sample.SetLength((sample.Length + zeros) % WordBytes);
            sample.Position = sample.Length;
            bytes = bytes[zeros..];
        }

        Fill(sample, bytes);
        return count;
    }
}
