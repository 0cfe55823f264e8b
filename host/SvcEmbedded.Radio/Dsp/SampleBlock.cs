using System.Numerics;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>A signal that is 0 outside a run of samples.</summary>
/// <param name="First">The index of the first sample in the stream.</param>
/// <param name="Samples">The run.</param>
internal sealed record SampleBlock(long First, Complex[] Samples)
{
    public long End => First + Samples.Length;

    public Complex this[long index] => index >= First && index < End ? Samples[index - First] : Complex.Zero;

    /// <summary>Copies the signal from an index on.</summary>
    public void CopyTo(long first, Span<Complex> samples)
    {
        samples.Clear();
        long from = Math.Max(first, First);
        long to = Math.Min(first + samples.Length, End);
        if (from < to)
            Samples.AsSpan((int)(from - First), (int)(to - from)).CopyTo(samples[(int)(from - first)..]);
    }

    /// <summary>Σ |this − other|² over all samples.</summary>
    public double SquaredDistanceTo(SampleBlock other)
    {
        double sum = 0;
        for (long index = Math.Min(First, other.First); index < Math.Max(End, other.End); index++)
            sum += (this[index] - other[index]).Power();
        return sum;
    }
}
