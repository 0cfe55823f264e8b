using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// Streams the samples of an open capture, of any format, in constant memory. It warns if the length or the sample type
/// differs from what the file claims. Open one with <see cref="CaptureFile"/>.
/// </summary>
/// <param name="input">The input, positioned at the first sample.</param>
/// <param name="layout">The format, value type and length of the samples.</param>
/// <param name="warn">Receives warnings.</param>
/// <param name="owned">A stream that was opened for this capture, and is disposed with it.</param>
internal sealed class Capture(PeekableStream input, CaptureLayout layout, Action<string> warn, Stream? owned = null)
    : IDisposable
{
    private const int BufferBytes = 1 << 17;

    private readonly byte[] buffer = new byte[BufferBytes];
    private long? statedBytes = layout.StatedBytes;
    private long bytesRead;
    private bool hasEnded;
    private bool? isWrongType;

    public CaptureLayout Layout => layout;

    /// <summary>Whether the input is a seekable file, so that a read cannot block for long.</summary>
    public bool IsFile => input.IsFile;

    /// <summary>The number of complex samples returned so far.</summary>
    public long SamplesRead => (bytesRead - PendingBytes) / (2 * layout.Type.Size);

    /// <summary>
    /// The number of buffered bytes that do not yet fill a unit. After the last read, the number of bytes left over.
    /// </summary>
    public int PendingBytes { get; private set; }

    public ClippingDetector Clipping { get; } = new(layout.Type);

    /// <summary>
    /// Waits for at most one unit, then returns the complete units that are buffered, as interleaved I and Q centred on
    /// 0 but not scaled. Returns the number of values, which is 0 only at the end of the input.
    /// </summary>
    /// <param name="values">The destination, with room for at least one unit.</param>
    /// <param name="unit">The number of values per unit: 2 for a sample, or all the values of a block.</param>
    public int Read(Span<double> values, int unit)
    {
        int size = layout.Type.Size;
        Span<byte> room = buffer.AsSpan(0, Math.Min(BufferBytes, values.Length * size));
        bool isFirst = bytesRead == 0;
        while (PendingBytes < unit * size && !hasEnded)
        {
            int fetched = Fetch(room[PendingBytes..]);
            PendingBytes += fetched;
            bytesRead += fetched;
            hasEnded = fetched == 0;
        }

        // Any bytes decode to some message, so check explicitly for text read as raw samples.
        if (isFirst && layout.Format.Raw() is not null && RawFormatGuess.IsText(room[..PendingBytes]))
            throw new InputException($"it is text, not {layout.Format.Name()}: leave out --format");

        // A stream may never end, so check the sample type as soon as enough bytes have arrived.
        if (input.Probe.Length == RawFormatGuess.ProbeBytes)
            WarnIfWrongType();

        int count = PendingBytes / (unit * size) * unit;
        layout.Type.Read(room, values[..count]);
        Clipping.Add(values[..count]);
        room[(count * size)..PendingBytes].CopyTo(room);
        PendingBytes -= count * size;
        return count;
    }

    /// <summary>
    /// Returns whether the bytes read so far look like a different sample type from the stated one. Only the first call
    /// checks and warns; later calls return the same answer.
    /// </summary>
    public bool WarnIfWrongType()
    {
        if (isWrongType is not null)
            return isWrongType.Value;
        bool shouldGuess = layout.Format.Raw() is not null && !RawFormatGuess.IsText(input.Head);
        RawFormatGuess? guess = shouldGuess ? RawFormatGuess.Of(input.Probe) : null;
        isWrongType = guess is not null && !guess.PlausibleFormats.Contains(layout.Format);
        if (isWrongType.Value)
        {
            warn(
                $"It looks like {guess!.Description}, not {layout.Format.Name()}, so the results are likely wrong. "
                    + $"{guess.Advice}."
            );
        }

        return isWrongType.Value;
    }

    /// <summary>
    /// Warns and returns true if the file has fewer samples than it states. Call it after the last read.
    /// </summary>
    public bool WarnIfTruncated()
    {
        long promised = Math.Max((statedBytes ?? 0) / (2 * layout.Type.Size), layout.Metadata?.MinSamples ?? 0);
        long found = bytesRead / (2 * layout.Type.Size);
        if (found < promised)
            warn($"It is cut short: it should have {promised} samples, but ends after {found}.");
        return found < promised;
    }

    public void Dispose() => owned?.Dispose();

    private int Fetch(Span<byte> room)
    {
        if (bytesRead == statedBytes)
            return FetchPastStatedEnd(room);
        return input.Read(room[..(int)Math.Min(room.Length, statedBytes - bytesRead ?? long.MaxValue)]);
    }

    /// <summary>
    /// Handles data beyond the length in the header. A recorder that is stopped, or that passes 4 GiB, leaves too small
    /// a size in a WAV header, so the rest of such a file is read as samples.
    /// </summary>
    private int FetchPastStatedEnd(Span<byte> room)
    {
        if (layout.Format == SampleFormat.Npy && input.ReadByte() >= 0)
            warn("More data follows its first array, and was not read.");
        if (layout.Format != SampleFormat.Wav)
            return 0;
        Span<byte> next = room[..WaveFile.ChunkHeaderBytes];
        int count = input.ReadAtLeast(next, next.Length, throwOnEndOfStream: false);
        if (!WaveFile.AreSamples(next[..count]))
        {
            if (count == next.Length && WaveFile.HasDataAfterChunks(input, next))
                warn("More data, such as a second WAV file, follows its end, and was not read.");
            return 0;
        }

        warn($"Its header states {statedBytes} bytes of samples, but more follow. They were read too.");
        statedBytes = null;
        return count;
    }
}
