using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>The matched filter of one burst, at any time between two samples.</summary>
/// <param name="pulse">The pulse, of unit energy.</param>
/// <param name="samplesPerChip">The input's rate.</param>
/// <param name="symbolsPerChip">The output's rate.</param>
internal sealed class MatchedFilter(Pulse pulse, int samplesPerChip, int symbolsPerChip)
{
    private readonly double[] taps = new double[2 * pulse.Reach * samplesPerChip];

    /// <summary>Filters a window at each symbol's peak.</summary>
    /// <param name="window">The samples. They cover the pulse of every symbol.</param>
    /// <param name="position">The first symbol's peak, in samples from the window's start.</param>
    /// <param name="symbols">Takes the outputs.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<Complex> window, double position, Span<Complex> symbols)
    {
        int first = (int)Math.Floor(position) + 1 - (taps.Length / 2);
        pulse.Sample((first - position) / samplesPerChip, samplesPerChip, taps);
        ReadOnlySpan<Vector128<double>> samples = MemoryMarshal.Cast<Complex, Vector128<double>>(window);
        for (int symbol = 0; symbol < symbols.Length; symbol++)
        {
            ReadOnlySpan<Vector128<double>> under = samples.Slice(
                first + (symbol * samplesPerChip / symbolsPerChip),
                taps.Length
            );
            Vector128<double> even = Vector128<double>.Zero;
            Vector128<double> odd = Vector128<double>.Zero;
            for (int tap = 0; tap < under.Length; tap += 2)
            {
                even += under[tap] * taps[tap];
                odd += under[tap + 1] * taps[tap + 1];
            }

            Vector128<double> sum = (even + odd) / samplesPerChip;
            symbols[symbol] = new Complex(sum[0], sum[1]);
        }
    }
}
