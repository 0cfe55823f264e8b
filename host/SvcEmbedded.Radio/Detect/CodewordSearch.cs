using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Detect;

/// <summary>The best codeword at one frequency.</summary>
/// <param name="Message">The codeword's message.</param>
/// <param name="Lane">The lane of its start time.</param>
/// <param name="Explained">The energy that it accounts for.</param>
internal readonly record struct CodewordMatch(int Message, int Lane, float Explained);

/// <summary>
/// Finds the codeword that explains the most energy at an unknown phase, with a start time in each lane of a vector.
/// The codeword with column a on I and b on Q has the correlation U[a] − j·V[b], where U and V are the columns'
/// correlations with the two rails. Its magnitude is at most |U[a]| + |V[b]|, so few pairs need to be tried. One
/// instance serves one thread at a time.
/// </summary>
internal sealed class CodewordSearch
{
    // Leaves room for rounding in the bound.
    private const float BoundSlack = 0.998f;

    private readonly Mapping mapping;
    private readonly int chips;
    private readonly (ColumnRange I, ColumnRange Q)[] groups;
    private readonly ColumnRange[] partnersOfQ;
    private readonly RailCorrelator railOfI;
    private readonly RailCorrelator railOfQ;

    // The correlations of one group's columns, as a real part and then an imaginary part.
    private readonly Vector256<float>[] u;
    private readonly Vector256<float>[] v;
    private readonly int[] strongOnI;

    /// <param name="book">The codebook.</param>
    /// <param name="symbolsPerChip">2 where Q peaks half a chip after I, else 1.</param>
    public CodewordSearch(Codebook book, int symbolsPerChip)
    {
        mapping = book.Mapping;
        chips = book.Chips;
        var columns = new ColumnGroups(mapping);
        (groups, partnersOfQ) = (columns.Groups, columns.PartnersOfQ);
        railOfI = new RailCorrelator(book, symbolsPerChip, rail: 0);
        railOfQ = symbolsPerChip == 1 ? railOfI : new RailCorrelator(book, symbolsPerChip, rail: 1);
        u = new Vector256<float>[2 * groups.Max(group => group.I.Count)];
        v = new Vector256<float>[2 * groups.Max(group => group.Q.Count)];
        strongOnI = new int[u.Length / 2];
    }

    /// <summary>
    /// The codeword that explains the most energy, of those that pass their lane's threshold. Or null.
    /// </summary>
    /// <param name="filtered">A matched filter's output, at two samples per symbol.</param>
    /// <param name="first">The start time of the first lane, as an index of that output.</param>
    /// <param name="derotation">For each symbol, the factor that undoes the frequency.</param>
    /// <param name="threshold">The minimum energy that is of interest.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CodewordMatch? Best(
        SampleBuffer filtered,
        long first,
        ReadOnlySpan<Complex> derotation,
        Vector256<float> threshold
    )
    {
        railOfI.Load(filtered, first, derotation);
        if (railOfQ != railOfI)
            railOfQ.Load(filtered, first, derotation);

        // A codeword's own energy is 2·chips.
        Vector256<float> needed = threshold * (2 * chips);
        Vector256<float> neededMagnitude = Vector256.Sqrt(needed) * BoundSlack;
        CodewordMatch? best = null;
        foreach ((ColumnRange onI, ColumnRange onQ) in groups)
        {
            Vector256<float> maxOfI = Vector256.Sqrt(railOfI.Correlate(onI, u));
            Vector256<float> maxOfQ = Vector256.Sqrt(railOfQ.Correlate(onQ, v));
            if (!Vector256.GreaterThanAny(maxOfI + maxOfQ, neededMagnitude))
                continue;
            if (
                BestPair(onI, onQ, Squared(neededMagnitude - maxOfQ), Squared(neededMagnitude - maxOfI), ref needed)
                is CodewordMatch match
            )
            {
                best = match;
                neededMagnitude = Vector256.Sqrt(needed) * BoundSlack;
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Squared(Vector256<float> magnitude)
    {
        Vector256<float> positive = Vector256.MaxNative(magnitude, Vector256<float>.Zero);
        return positive * positive;
    }

    /// <summary>
    /// Tries the pairs of columns that have the minimum powers. Each better pair raises what is needed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private CodewordMatch? BestPair(
        ColumnRange onI,
        ColumnRange onQ,
        Vector256<float> minPowerOfI,
        Vector256<float> minPowerOfQ,
        ref Vector256<float> neededPower
    )
    {
        int strongCount = 0;
        for (int i = 0; i < onI.Count; i++)
        {
            strongOnI[strongCount] = i;
            strongCount += Vector256.GreaterThanOrEqualAny(Lanes.Power(u[2 * i], u[(2 * i) + 1]), minPowerOfI) ? 1 : 0;
        }

        Vector256<float> needed = neededPower;
        CodewordMatch? best = null;
        for (int q = 0; q < onQ.Count; q++)
        {
            (Vector256<float> real, Vector256<float> imaginary) = (v[2 * q], v[(2 * q) + 1]);
            if (!Vector256.GreaterThanOrEqualAny(Lanes.Power(real, imaginary), minPowerOfQ))
                continue;
            int partners = partnersOfQ[onQ.First + q].Count;
            foreach (int i in strongOnI.AsSpan(0, strongCount))
            {
                Vector256<float> power = Lanes.Power(u[2 * i] + imaginary, u[(2 * i) + 1] - real);
                if (!Vector256.GreaterThanAny(power, needed) || i >= partners)
                    continue;
                power &= Vector256.GreaterThan(power, needed);
                var top = Vector256.Create(Lanes.Max(power));
                int message = mapping.Rule.ToMessage(new Support(onI.First + i, onQ.First + q));
                int lane = BitOperations.TrailingZeroCount(Vector256.Equals(power, top).ExtractMostSignificantBits());
                best = new CodewordMatch(message, lane, top[0] / (2 * chips));
                needed = Vector256.MaxNative(needed, top);
            }
        }

        neededPower = needed;
        return best;
    }
}
