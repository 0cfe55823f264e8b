using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// The radix-2 fast Fourier transform. Math.NET's takes its sines from the platform, which could change a row from one
/// platform to another.
/// </summary>
/// <param name="length">A power of two.</param>
internal sealed class Fft(int length)
{
    private readonly Complex[] twiddles =
    [
        .. Enumerable.Range(0, length / 2).Select(k => Trig.Phasor(-(double)k / length)),
    ];
    private readonly int[] bitReversed = [.. Enumerable.Range(0, length).Select(k => ReverseBits(k, length))];

    /// <summary>spectrum[k] = Σ samples[n] · exp(−2πj · k · n / length).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transform(ReadOnlySpan<Complex> samples, Span<Complex> spectrum)
    {
        for (int k = 0; k < length; k++)
            spectrum[k] = samples[bitReversed[k]];
        for (int half = 1; half < length; half *= 2)
        {
            int twiddleStep = length / (2 * half);
            for (int k = 0; k < half; k++)
            {
                Complex twiddle = twiddles[k * twiddleStep];
                for (int even = k; even < spectrum.Length; even += 2 * half)
                {
                    Complex odd = twiddle * spectrum[even + half];
                    spectrum[even + half] = spectrum[even] - odd;
                    spectrum[even] += odd;
                }
            }
        }
    }

    private static int ReverseBits(int index, int length)
    {
        int reversed = 0;
        for (int bit = 1; bit < length; bit *= 2)
            reversed = (2 * reversed) + ((index & bit) == 0 ? 0 : 1);
        return reversed;
    }
}
