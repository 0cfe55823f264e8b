using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;

namespace SvcEmbedded.Radio.Validate;

/// <summary>
/// Says whether a fit is a burst. A strong one proves itself: its codeword explains so much of its chips that no noise
/// of any level would. A weak one must stand out from the noise around it, and leave no more than that noise. The
/// less that noise is like the white and steady kind for which the odds hold, the more the burst must prove itself.
/// Either must fit better than a narrow signal would.
/// </summary>
internal sealed class BurstValidator(Thresholds thresholds)
{
    // The evidence on which some chips are taken to be louder than the rest of the noise.
    private const double Louder = 8;

    // The oddness that clean noise passes once in a hundred times, and the evidence that each nat beyond it costs.
    private const double Clean = 11;
    private const double OddnessCost = 0.5;
    private const int Lags = 4;

    // In nats. Where another radio is on the air, its splatter comes and goes.
    private const double InterferenceCost = 6;

    // The share of these costs that the evidence against the noise pays as well.
    private const double DetectionShare = 0.5;

    // The sizes, in blocks, at which a side is checked for being louder.
    private static readonly int[] NearBlocks = [1, 3, 8];

    private readonly NoiseWindow before = new(direction: -1, thresholds.Chips);
    private readonly NoiseWindow after = new(direction: 1, thresholds.Chips);

    /// <summary>The power of the noise in a burst's chip, or null where the fit is no burst.</summary>
    /// <param name="fit">A plausible one.</param>
    /// <param name="others">All the plausible ones within <see cref="NoiseWindow.ReachChips"/>.</param>
    /// <param name="end">The capture's length in chips, as far as it is known.</param>
    public double? NoiseIfBurst(BurstEstimate fit, List<BurstEstimate> others, double end)
    {
        IEnumerable<BurstEstimate> neighbours = others.Where(other => other.OwnEvidence >= thresholds.Neighbour);
        before.Measure(fit, neighbours, end);
        after.Measure(fit, neighbours, end);
        NoiseEnergy all = fit.Residual + before.Within(NoiseWindow.MaxBlocks) + after.Within(NoiseWindow.MaxBlocks);
        bool provesItself = fit.OwnEvidence - fit.NarrowbandEvidence >= thresholds.Alone;
        if (!provesItself)
        {
            double cost = CostOfOddNoise(all);
            if (!StandsOut(fit, all, thresholds.Detection + (DetectionShare * cost)) || !Fits(fit, all, cost))
                return null;
        }

        return fit.Residual.Mismatch(all.Power) <= Louder ? all.Power : fit.Residual.Power;
    }

    /// <summary>Where the noise is uneven, the burst must stand out from its loud parts too.</summary>
    private bool StandsOut(BurstEstimate fit, NoiseEnergy all, double needed)
    {
        foreach (int blocks in NearBlocks)
        {
            NoiseEnergy early = before.Within(blocks);
            NoiseEnergy late = after.Within(blocks);
            foreach (NoiseEnergy near in (ReadOnlySpan<NoiseEnergy>)[early, late, early + late])
            {
                if (near.Excess(all.Power) > Louder && fit.EvidenceAgainst(fit.Residual + near) < needed)
                    return false;
            }
        }

        return fit.EvidenceAgainst(all) >= needed;
    }

    private bool Fits(BurstEstimate fit, NoiseEnergy all, double cost)
    {
        // Some codebooks have a codeword that is itself narrow. With the cap, it is still found where it is strong.
        double colour = Math.Min(fit.NarrowbandEvidence, thresholds.Chips);
        return fit.OwnEvidence - colour - fit.Residual.Excess(all.Power) >= thresholds.Plausible + cost;
    }

    /// <summary>The further evidence that a burst needs where the noise is uneven in time or in frequency.</summary>
    private double CostOfOddNoise(NoiseEnergy all)
    {
        double oddness = before.Unevenness() + after.Unevenness();
        for (int lag = 1; lag <= Lags; lag++)
        {
            double product = (before.Correlation(lag) + after.Correlation(lag)).Power();
            oddness += (product / (all.Energy * all.Power)) - 1;
        }

        double cost = OddnessCost * Math.Max(0, oddness - Clean);
        cost += before.MeetsInterference || after.MeetsInterference ? InterferenceCost : 0;
        return Math.Min(cost, thresholds.InOddNoise - thresholds.Plausible);
    }
}
