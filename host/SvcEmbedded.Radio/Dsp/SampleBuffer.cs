using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>The recent part of an endless stream of complex samples. A sample keeps its index in the stream.</summary>
/// <param name="start">The index of the first sample.</param>
internal sealed class SampleBuffer(long start = 0)
{
    private const int InitialCapacity = 1024;

    private float[] real = new float[InitialCapacity];
    private float[] imaginary = new float[InitialCapacity];

    // The index of the sample at the start of the arrays, and of the first sample that is still needed.
    private long origin = start;
    private long kept = start;

    /// <summary>The index of the next sample.</summary>
    public long End { get; private set; } = start;

    public Complex this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(real[index - origin], imaginary[index - origin]);
    }

    public Span<float> Real(long first, int count) => real.AsSpan((int)(first - origin), count);

    public Span<float> Imaginary(long first, int count) => imaginary.AsSpan((int)(first - origin), count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Complex sample)
    {
        if (End - origin == real.Length)
            MakeRoom();
        real[End - origin] = (float)sample.Real;
        imaginary[End - origin] = (float)sample.Imaginary;
        End++;
    }

    /// <summary>Adds zeros until <see cref="End"/> is at least the given index.</summary>
    public void ExtendTo(long end)
    {
        if (end <= End)
            return;
        while (end - origin > real.Length)
            MakeRoom();
        Real(End, (int)(end - End)).Clear();
        Imaginary(End, (int)(end - End)).Clear();
        End = end;
    }

    public void DiscardBefore(long index) => kept = Math.Clamp(index, kept, End);

    /// <summary>Copies the samples from an index on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTo(long first, Span<Complex> samples)
    {
        ReadOnlySpan<float> i = Real(first, samples.Length);
        ReadOnlySpan<float> q = Imaginary(first, samples.Length);
        for (int k = 0; k < samples.Length; k++)
            samples[k] = new Complex(i[k], q[k]);
    }

    /// <summary>Adds a block, times a factor, to the samples that it lies on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accumulate(SampleBlock block, double factor)
    {
        Complex[] samples = block.Samples;
        Span<float> i = Real(block.First, samples.Length);
        Span<float> q = Imaginary(block.First, samples.Length);
        for (int k = 0; k < samples.Length; k++)
        {
            i[k] += (float)(factor * samples[k].Real);
            q[k] += (float)(factor * samples[k].Imaginary);
        }
    }

    /// <summary>Σ taps[k] · sample[first + k]. The order of the additions is the same on every processor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Filter(long first, ReadOnlySpan<float> taps)
    {
        ReadOnlySpan<float> i = Real(first, taps.Length);
        ReadOnlySpan<float> q = Imaginary(first, taps.Length);
        Vector256<float> sumOfI = Vector256<float>.Zero;
        Vector256<float> sumOfQ = Vector256<float>.Zero;
        int k = 0;
        for (; k <= taps.Length - Vector256<float>.Count; k += Vector256<float>.Count)
        {
            Vector256<float> weights = Vector256.LoadUnsafe(in taps[k]);
            sumOfI += weights * Vector256.LoadUnsafe(in i[k]);
            sumOfQ += weights * Vector256.LoadUnsafe(in q[k]);
        }

        float totalOfI = Lanes.Sum(sumOfI);
        float totalOfQ = Lanes.Sum(sumOfQ);
        for (; k < taps.Length; k++)
        {
            totalOfI += taps[k] * i[k];
            totalOfQ += taps[k] * q[k];
        }

        return new Complex(totalOfI, totalOfQ);
    }

    /// <summary>Drops the discarded samples if they fill half of the arrays, and else doubles the arrays.</summary>
    private void MakeRoom()
    {
        int skipped = (int)(kept - origin);
        int count = real.Length - skipped;
        float[] Moved(float[] values)
        {
            float[] target = skipped >= count ? values : new float[2 * values.Length];
            Array.Copy(values, skipped, target, 0, count);
            return target;
        }

        real = Moved(real);
        imaginary = Moved(imaginary);
        origin = kept;
    }
}
