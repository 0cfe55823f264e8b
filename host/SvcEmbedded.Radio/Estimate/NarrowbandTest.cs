using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>
/// Tells other radios from our bursts. A carrier, OOK or FSK that is narrower than our chips can be predicted from one
/// chip to the next, and among thousands of codewords one always resembles it more than noise would.
/// </summary>
internal static class NarrowbandTest
{
    private const int Order = 3;

    // White chips gain 1 nat on average from each coefficient that is fitted to them.
    private const double CoefficientCost = 2.5;

    private const double MinError = 1e-9;

    /// <summary>
    /// In nats, how much likelier the chips are under the best predictor, by Burg's method, than as white.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Evidence(ReadOnlySpan<Complex> chips)
    {
        Span<Complex> forward = stackalloc Complex[chips.Length];
        Span<Complex> backward = stackalloc Complex[chips.Length];
        chips.CopyTo(forward);
        chips.CopyTo(backward);
        double evidence = 0;
        double best = 0;
        for (int order = 1; order <= Math.Min(Order, chips.Length / 4); order++)
        {
            forward = forward[1..];
            backward = backward[..^1];
            Complex product = 0;
            double energy = double.Epsilon;
            for (int k = 0; k < forward.Length; k++)
            {
                product += forward[k] * Complex.Conjugate(backward[k]);
                energy += forward[k].Power() + backward[k].Power();
            }

            Complex reflection = 2 * product / energy;
            for (int k = 0; k < forward.Length; k++)
            {
                Complex ahead = forward[k];
                forward[k] -= reflection * backward[k];
                backward[k] -= Complex.Conjugate(reflection) * ahead;
            }

            evidence += (-forward.Length * Math.Log(Math.Max(MinError, 1 - reflection.Power()))) - CoefficientCost;
            best = Math.Max(best, evidence);
        }

        return best;
    }
}
