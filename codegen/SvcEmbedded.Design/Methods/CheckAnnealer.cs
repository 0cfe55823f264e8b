using System.Runtime.CompilerServices;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Anneals the checks of a linear code for a known channel. Near the dominant distances, each extra differing sign
/// scales the pairwise error probability by about the same ratio, so the union bound is roughly proportional to the
/// energy Σ ratio^weight. Within a group, that sum factors by rail, and one Walsh spectrum of a rail's terms scores
/// every replacement for a check at once.
/// A sweep removes each check of a rail in turn, and draws a replacement from the Boltzmann distribution of the
/// resulting energies. At temperature zero it takes the best replacement.
/// </summary>
internal sealed class CheckAnnealer
{
    private readonly LinearCode code;
    private readonly float ratio;
    private readonly float[] powers;
    private readonly float[][] terms;
    private readonly float[] groupSums;

    /// <param name="code">The initial code, which is modified in place.</param>
    /// <param name="ratio">The factor on the pairwise error per differing sign, between 0 and 1.</param>
    public CheckAnnealer(LinearCode code, double ratio)
    {
        this.code = code;
        this.ratio = (float)ratio;
        powers = PortableMath.Powers(this.ratio, code.Chips);
        terms = [.. Enumerable.Range(0, 2).Select(rail => new float[Math.Max(code.ColumnCount(rail), Walsh.Lanes)])];
        groupSums = new float[code.Layout.Groups];
    }

    /// <summary>Sweeps both rails at each temperature, and returns the best code seen.</summary>
    /// <param name="temperatures">The cooling schedule, as fractions of the current energy.</param>
    /// <param name="random">The source of moves.</param>
    /// <param name="cancel">Stops the search.</param>
    public LinearCode Run(IEnumerable<double> temperatures, SeededRandom random, CancellationToken cancel)
    {
        (LinearCode Code, float Energy) best = (code, float.PositiveInfinity);
        FillTerms(1);
        foreach (double temperature in temperatures)
        {
            cancel.ThrowIfCancellationRequested();
            for (int rail = 0; rail < 2; rail++)
            {
                // The spectrum is made afresh for each sweep, so rounding errors cannot build up.
                float energy = FillSpectrum(rail);
                if (energy < best.Energy)
                    best = (code.Copy(), energy);
                for (int chip = 0; chip < code.Chips; chip++)
                    RedrawCheck(rail, chip, (float)temperature * energy, random);
                FillTerms(rail);
            }
        }

        return best.Code;
    }

    private void RedrawCheck(int rail, int chip, float temperature, SeededRandom random)
    {
        float[] spectrum = terms[rail];
        int[] checks = code.Checks[rail];
        Walsh.ScaleOddParity(spectrum, checks[chip], 1 / ratio);

        // With v as the new check, the energy is a constant plus spectrum[v]·(1 − ratio)/2.
        float spectrumTemperature = temperature * 2 / (1 - ratio);
        int drawn = Walsh.NoisyArgMin(spectrum, spectrumTemperature, PortableMath.GumbelNoise(spectrum.Length, random));
        checks[chip] = drawn % code.ColumnCount(rail);
        Walsh.ScaleOddParity(spectrum, checks[chip], ratio);
    }

    /// <summary>
    /// Computes ratio^weight for each of a rail's columns. The Hamming weights come from the Walsh transform of the
    /// histogram of the checks.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillTerms(int rail)
    {
        Span<float> values = terms[rail];
        values.Clear();
        foreach (int check in code.Checks[rail])
            values[check]++;
        Walsh.Transform(values);
        int chips = code.Chips;
        foreach (ref float value in values)
            value = powers[(chips - (int)value) >> 1];
        values[code.ColumnCount(rail)..].Clear();
    }

    /// <summary>
    /// Multiplies each of a rail's terms by the sum of the other rail's terms in the same group, takes the Walsh
    /// transform, and returns the energy.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float FillSpectrum(int rail)
    {
        FillTerms(rail);
        float[] own = terms[rail];
        float[] other = terms[1 - rail];
        int mask = groupSums.Length - 1;
        Array.Clear(groupSums);
        for (int word = 1; word < other.Length; word++)
            groupSums[word & mask] += other[word];

        // Words that are zero on this rail do not depend on its checks. Omitting them preserves precision.
        float unaffected = groupSums[0];
        groupSums[0]++;
        own[0] = 0;
        for (int word = 1; word < own.Length; word++)
            own[word] *= groupSums[word & mask];
        Walsh.Transform(own);
        return own[0] + unaffected;
    }
}
