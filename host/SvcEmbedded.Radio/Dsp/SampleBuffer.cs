using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// The recent part of an endless row of complex samples, which keep their numbers as the row moves on.
/// </summary>
/// <param name="start">The number of the first sample.</param>
internal sealed class SampleBuffer(long start = 0)
{
    private float[] real = new float[1024];
    private float[] imaginary = new float[1024];

    // The numbers of the sample at the start of the arrays, and of the first that is still needed.
    private long origin = start;
    private long kept = start;

    /// <summary>The number of the next sample.</summary>
    public long End { get; private set; } = start;

    public Complex this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(real[index - origin], imaginary[index - origin]);
    }

    public ReadOnlySpan<float> Real(long first, int count) => real.AsSpan((int)(first - origin), count);

    public ReadOnlySpan<float> Imaginary(long first, int count) => imaginary.AsSpan((int)(first - origin), count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Complex sample)
    {
        if (End - origin == real.Length)
            MakeRoom();
        real[End - origin] = (float)sample.Real;
        imaginary[End - origin] = (float)sample.Imaginary;
        End++;
    }

    public void AddZeros(long count)
    {
        for (long i = 0; i < count; i++)
            Add(Complex.Zero);
    }

    public void DiscardBefore(long index) => kept = Math.Clamp(index, kept, End);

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

        float totalOfI = Sum(sumOfI);
        float totalOfQ = Sum(sumOfQ);
        for (; k < taps.Length; k++)
        {
            totalOfI += taps[k] * i[k];
            totalOfQ += taps[k] * q[k];
        }

        return new Complex(totalOfI, totalOfQ);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Sum(Vector256<float> lanes)
    {
        Vector128<float> half = lanes.GetLower() + lanes.GetUpper();
        return half[0] + half[1] + (half[2] + half[3]);
    }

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
