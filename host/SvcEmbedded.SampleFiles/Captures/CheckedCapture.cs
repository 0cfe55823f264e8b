using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// Reads a capture for the receiver. NaN, with which recorders mark samples that they missed, is a gap and becomes
/// silence. Any other value that no signal has is a fault.
/// </summary>
internal sealed class CheckedCapture(Capture capture, Action<string> warn)
{
    /// <summary>A good size for the buffer of a read.</summary>
    public const int PieceValues = 1 << 15;

    // In units of full scale. The search squares and sums its samples in single precision.
    private const double MaxValue = 1e12;

    private const int MaxListedGaps = 5;

    private InputException? fault;
    private long gaps;
    private long missingSamples;

    // The first sample of the gap that is being read, or null outside a gap.
    private long? gapStart;

    /// <summary>
    /// Reads I and Q, not scaled, and returns the number of values: 0 only at the end. The values before a fault are
    /// returned first, and the next read throws.
    /// </summary>
    public int Read(double[] values)
    {
        if (fault is not null)
            throw fault;
        long first = capture.SamplesRead;
        int count = capture.Read(values, unit: 2);
        double largest = MaxValue * capture.Layout.Type.FullScale;
        for (int i = 0; i < count && capture.Layout.Type.Size > sizeof(short); i += 2)
        {
            long sample = first + (i / 2);
            if (Math.Abs(values[i]) <= largest && Math.Abs(values[i + 1]) <= largest)
            {
                if (gapStart is not null)
                    EndGap(sample);
                continue;
            }

            // Small negative integers are NaNs too when they are read as floats.
            double bad = Math.Abs(values[i]) <= largest ? values[i + 1] : values[i];
            if (capture.WarnIfWrongType() || !double.IsNaN(bad))
            {
                fault = new InputException(
                    $"sample {sample} has the value {bad:G4}: the capture is damaged, or of another type"
                );
                return i > 0 ? i : throw fault;
            }

            values[i] = values[i + 1] = 0;
            gapStart ??= sample;
        }

        if (count == 0)
            Finish();
        return count;
    }

    /// <summary>The pieces of a file, each valid until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Pieces(CancellationToken stop)
    {
        var values = new double[PieceValues];
        while (!stop.IsCancellationRequested && Read(values) is > 0 and int count)
            yield return values.AsMemory(0, count);
    }

    private void EndGap(long end)
    {
        gaps++;
        missingSamples += end - gapStart!.Value;
        if (gaps <= MaxListedGaps)
        {
            string more = gaps == MaxListedGaps ? " Further gaps are only counted." : "";
            warn($"Samples {gapStart} to {end - 1} are NaN, and were taken as a gap.{more}");
        }

        gapStart = null;
    }

    private void Finish()
    {
        if (gapStart == 0)
            throw new InputException("all of its samples are NaN");
        if (gapStart is not null)
            EndGap(capture.SamplesRead);
        if (gaps > MaxListedGaps)
            warn($"It has {gaps} gaps of NaN, with {missingSamples} samples in all.");
        if (!capture.WarnIfTruncated() && capture.PendingBytes > 0)
            warn($"It ends inside sample {capture.SamplesRead}, so it is cut short or of another type.");
        if (capture.SamplesRead == 0)
            throw new InputException("it is empty: it has no samples");
    }
}
