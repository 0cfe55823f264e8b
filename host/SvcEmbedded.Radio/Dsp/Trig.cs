using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Complex arithmetic and trigonometry. The runtime computes sines of multiples of π itself, so they are the same on
/// every platform.
/// </summary>
internal static class Trig
{
    /// <summary>exp(2πj · cycles).</summary>
    public static Complex Phasor(double cycles)
    {
        (double sin, double cos) = double.SinCosPi(2 * (cycles - Math.Round(cycles)));
        return new Complex(cos, sin);
    }

    /// <summary>The squared magnitude.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Power(this Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>Σ |sample|².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Energy(ReadOnlySpan<Complex> samples)
    {
        double sum = 0;
        foreach (Complex sample in samples)
            sum += sample.Power();
        return sum;
    }

    /// <summary>
    /// Multiplies sample k by gain · exp(2πj · frequency · k). The frequency is in cycles per sample.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rotate(Span<Complex> samples, double frequency, Complex gain)
    {
        Complex step = Phasor(frequency);
        foreach (ref Complex sample in samples)
        {
            sample *= gain;
            gain *= step;
        }
    }

    /// <summary>A low-pass filter's tap: sinc(t) under a Blackman window that ends at ±reach.</summary>
    public static double WindowedSinc(double t, double reach)
    {
        if (Math.Abs(t) >= reach)
            return 0;
        double window = 0.42 + (0.5 * double.CosPi(t / reach)) + (0.08 * double.CosPi(2 * t / reach));
        return t == 0 ? 1 : window * double.SinPi(t) / (Math.PI * t);
    }
}
