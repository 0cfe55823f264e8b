using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// Streams the samples of an open capture, of any format, in constant memory. It warns if the length or the sample type
/// differs from what the file claims. Open one with <see cref="CaptureFile"/>.
/// </summary>
/// <param name="input">The input, positioned at the first sample.</param>
/// <param name="layout">The format, value type and length of the samples.</param>
/// <param name="note">Receives warnings.</param>
/// <param name="owned">A stream that was opened for this capture, and is disposed with it.</param>
internal sealed class Capture(SampleInput input, CaptureLayout layout, Action<string> note, Stream? owned = null)
    : IDisposable
{
    private const int BufferBytes = 1 << 17;

    private readonly byte[] buffer = new byte[BufferBytes];
    private long? statedBytes = layout.StatedBytes;
    private long bytesRead;
    private bool hasEnded;
    private bool? isOtherType;

    public CaptureLayout Layout => layout;

    /// <summary>Whether the input is a seekable file, so that a read cannot block for long.</summary>
    public bool IsFile => input.IsFile;

    /// <summary>The number of complex samples returned so far.</summary>
    public long Samples => (bytesRead - HeldBytes) / (2 * layout.Type.Size);

    /// <summary>
    /// The number of buffered bytes that do not yet fill a unit. After the last read, the number of bytes left over.
    /// </summary>
    public int HeldBytes { get; private set; }

    public Clipping Clipping { get; } = new(layout.Type);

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
        while (HeldBytes < unit * size && !hasEnded)
        {
            int fetched = Fetch(room[HeldBytes..]);
            HeldBytes += fetched;
            bytesRead += fetched;
            hasEnded = fetched == 0;
        }

        // Any bytes decode to some message, so check explicitly for text read as raw samples.
        if (isFirst && layout.Format.Raw() is not null && RawGuess.IsText(room[..HeldBytes]))
            throw new InputException($"it is text, not {layout.Format.Name()}: leave out --format");

        // A stream may never end, so check the sample type as soon as enough bytes have arrived.
        if (input.Sample.Length == RawGuess.SampleBytes)
            WarnIfOtherType();

        int count = HeldBytes / (unit * size) * unit;
        layout.Type.Read(room, values[..count]);
        Clipping.Add(values[..count]);
        room[(count * size)..HeldBytes].CopyTo(room);
        HeldBytes -= count * size;
        return count;
    }

    /// <summary>
    /// Returns whether the bytes read so far look like a different sample type from the stated one. Only the first call
    /// checks and warns; later calls return the same answer.
    /// </summary>
    public bool WarnIfOtherType()
    {
        if (isOtherType is not null)
            return isOtherType.Value;
        bool isJudged = layout.Format.Raw() is not null && !RawGuess.IsText(input.Start);
        RawGuess? guess = isJudged ? RawGuess.Of(input.Sample) : null;
        isOtherType = guess is not null && !guess.Fits.Contains(layout.Format);
        if (isOtherType.Value)
        {
            note(
                $"It looks like {guess!.What}, not {layout.Format.Name()}, so the results are likely wrong. "
                    + $"{guess.Advice}."
            );
        }

        return isOtherType.Value;
    }

    /// <summary>
    /// Warns and returns true if the file has fewer samples than it states. Call it after the last read.
    /// </summary>
    public bool WarnIfCutShort()
    {
        long promised = Math.Max((statedBytes ?? 0) / (2 * layout.Type.Size), layout.Metadata?.LeastSamples ?? 0);
        long found = bytesRead / (2 * layout.Type.Size);
        if (found < promised)
            note($"It is cut short: it should have {promised} samples, but ends after {found}.");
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
            note("More data follows its first array, and was not read.");
        if (layout.Format != SampleFormat.Wav)
            return 0;
        Span<byte> next = room[..WaveFile.ChunkHeaderBytes];
        int count = input.ReadAtLeast(next, next.Length, throwOnEndOfStream: false);
        if (count < next.Length || WaveFile.IsChunkName(next[..4]))
            return 0;
        note($"Its header states {statedBytes} bytes of samples, but more follow. They were read too.");
        statedBytes = null;
        return count;
    }
}
