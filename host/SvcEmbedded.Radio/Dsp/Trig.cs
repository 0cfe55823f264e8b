using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>The runtime computes sines of multiples of π itself, so they are alike on every platform.</summary>
internal static class Trig
{
    /// <summary>The number of unit size at so many whole turns.</summary>
    public static Complex Phasor(double cycles)
    {
        (double sin, double cos) = double.SinCosPi(2 * (cycles - Math.Round(cycles)));
        return new Complex(cos, sin);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Power(this Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>A low-pass filter's tap: sinc(t) under a Blackman window that ends at ±reach.</summary>
    public static double WindowedSinc(double t, double reach)
    {
        if (Math.Abs(t) >= reach)
            return 0;
        double window = 0.42 + (0.5 * double.CosPi(t / reach)) + (0.08 * double.CosPi(2 * t / reach));
        return t == 0 ? 1 : window * double.SinPi(t) / (Math.PI * t);
    }
}
