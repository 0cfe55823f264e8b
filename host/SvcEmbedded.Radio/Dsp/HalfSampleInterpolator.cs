using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Finds the values halfway between the samples of a signal that fills up to two thirds of their band.
/// </summary>
internal sealed class HalfSampleInterpolator
{
    /// <summary>It reads this many samples before and after a run.</summary>
    public const int Reach = 5;

    private readonly Complex[] taps = new Complex[2 * Reach];
    private double tunedTo = double.NaN;

    /// <summary>The latest run, from index 0. Output k stands at input first + k + 1/2.</summary>
    public SampleBuffer Output { get; } = new();

    /// <param name="input">The signal.</param>
    /// <param name="first">The start of the run.</param>
    /// <param name="count">The length of the run.</param>
    /// <param name="centre">The middle of the signal's spectrum, in cycles per sample.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(SampleBuffer input, long first, int count, double centre)
    {
        for (int tap = 0; centre != tunedTo && tap < taps.Length; tap++)
        {
            double time = tap + 0.5 - Reach;
            taps[tap] = Trig.WindowedSinc(time, Reach + 1) * Trig.Phasor(-centre * time);
        }

        tunedTo = centre;
        Output.ExtendTo(count);
        Span<float> real = Output.Real(0, count);
        Span<float> imaginary = Output.Imaginary(0, count);
        for (int k = 0; k < count; k++)
        {
            Complex sum = 0;
            for (int tap = 0; tap < taps.Length; tap++)
                sum += taps[tap] * input[first + k + tap + 1 - Reach];
            (real[k], imaginary[k]) = ((float)sum.Real, (float)sum.Imaginary);
        }
    }
}
