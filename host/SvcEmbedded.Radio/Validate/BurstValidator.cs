using SvcEmbedded.Model;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Validate;

/// <summary>
/// Decides whether an estimate is a burst, with its neighbours subtracted. There are three ways to pass:
/// <list type="bullet">
/// <item>A clean burst explains so much of its chips that no noise of any level would.</item>
/// <item>A weak burst stands out from the noise around it, and leaves no more than that noise. The less that noise is
/// white and steady, the more evidence the burst needs.</item>
/// <item>A distorted burst stands out too, explains most of its chips, and leaves its distortion only there.</item>
/// </list>
/// Every burst must fit better than a narrowband signal would.
/// </summary>
internal sealed class BurstValidator(
    SubtractedBursts bursts,
    EvidenceMeter meter,
    DistortionTest distortion,
    PreambleTest preambles,
    BandMonitor monitor,
    IModulation modulation,
    Thresholds thresholds
)
{
    // The evidence on which some chips are taken to be louder than the rest of the noise, in nats.
    private const double LouderEvidence = 8;

    // With this much evidence that the noise in and near a burst is louder, the burst must stand out from that power.
    private const double SlightlyLouderEvidence = 3.5;

    // The oddness that clean noise passes once in a hundred times, and the evidence that each nat beyond it costs.
    private const double CleanOddness = 11;
    private const double OddnessCost = 0.5;
    private const int Lags = 4;

    // In nats. Where another radio is on the air, its splatter comes and goes.
    private const double InterferenceCost = 6;

    // The fraction of these costs that the evidence against the noise pays as well.
    private const double DetectionCostFraction = 0.5;

    // An MSK burst may be a part of another radio's packet where this fraction of its power goes on before or after it.
    // It then needs this many more nats.
    private const double MinPacketPower = 0.5;
    private const double InPacketCost = 10;

    // A neighbour with this multiple of a weak burst's power may leave distortion that is as loud as the noise. The
    // weak burst then needs this multiple of the evidence.
    private const double StrongFactor = 30;
    private const double UnderStrongBurstFactor = 2;

    // A distorted burst has at least this multiple of the power in the block before it and in the block after it.
    private const double MinDistortedSnr = 10;

    // An echo's frequency is within so many cycles, over the burst's length, of the burst's.
    private const double MaxEchoDrift = 1;

    // The lengths, in blocks, at which a noise window is checked for being louder.
    private static readonly int[] NearBlocks = [1, 3, 8];

    private readonly NoiseWindow before = new(direction: -1, monitor, modulation.Timing(thresholds.Chips));
    private readonly NoiseWindow after = new(direction: 1, monitor, modulation.Timing(thresholds.Chips));

    private double MaxCost => thresholds.InOddNoise - thresholds.Plausible;

    /// <summary>The power per chip of a burst's noise or distortion, or null where the estimate gives no row.</summary>
    /// <param name="burst">A subtracted burst.</param>
    /// <param name="end">The capture's length in chips, or infinity while that is unknown.</param>
    /// <param name="isNearCarrier">
    /// Whether a carrier was removed near the burst. That counts as the oddest noise.
    /// </param>
    public double? NoiseIfBurst(BurstEstimate burst, double end, bool isNearCarrier)
    {
        // Part of a burst can pass for another message.
        bool isWhole = burst.Time >= -0.5 && burst.Time + thresholds.Chips - 1 <= end + 0.5;
        if (!isWhole || bursts.All.Any(other => IsEcho(burst, other)) || distortion.IsGhost(burst))
            return null;

        double evidence = meter.Evidence(burst);
        bool isBeyondDoubt = evidence >= 2 * thresholds.Alone;
        if (!isBeyondDoubt && preambles.IsPreamble(burst))
            return null;
        NoiseEnergy own = meter.Residual(burst);
        double narrowband = meter.NarrowbandEvidence(burst);
        before.Measure(burst, own, bursts.All, end);
        after.Measure(burst, own, bursts.All, end);
        NoiseEnergy around = before.Within(NoiseWindow.MaxBlocks) + after.Within(NoiseWindow.MaxBlocks);
        NoiseEnergy all = own + around;
        // Another radio's MSK has only one real value per bit, so its chance matches count for less than those of
        // noise.
        bool isInPacket =
            modulation.Kind == ModulationKind.Msk
            && Math.Max(before.Within(1).Power, after.Within(1).Power)
                > MinPacketPower * modulation.FilterGain * burst.Power;
        bool isClean =
            (modulation.FilterGain * evidence) - narrowband >= thresholds.Alone + (isInPacket ? InPacketCost : 0);
        if (
            !isClean
            && !IsWeakBurst(burst, evidence, narrowband, own, all, isNearCarrier)
            && !IsDistortedBurst(burst, evidence, narrowband, around)
        )
            return null;
        return own.Mismatch(all.Power) <= LouderEvidence ? all.Power : own.Power;
    }

    private bool IsEcho(BurstEstimate burst, BurstEstimate other) =>
        other.Decision.Message == burst.Decision.Message
        && other.Explained > burst.Explained
        && Math.Abs(other.Time - burst.Time) < Math.Min(Thresholds.MaxEchoDelay, thresholds.Chips / 2.0)
        && Math.Abs(other.Frequency - burst.Frequency) * thresholds.Chips < MaxEchoDrift;

    private bool IsWeakBurst(
        BurstEstimate burst,
        double evidence,
        double narrowband,
        NoiseEnergy own,
        NoiseEnergy all,
        bool isNearCarrier
    )
    {
        double cost = isNearCarrier ? MaxCost : CostOfOddNoise(all);

        // Some codebooks have a codeword that is itself narrow. With the cap, it is still found where it is strong.
        double doubt = Math.Min(narrowband, thresholds.Chips) + own.Excess(all.Power);
        bool isUnderStrongBurst = bursts.NeighboursOf(burst).Exists(other => other.Power > StrongFactor * burst.Power);
        double needed =
            ((isUnderStrongBurst ? UnderStrongBurstFactor : 1) * thresholds.Detection) + (DetectionCostFraction * cost);
        bool isInGroup = bursts.All.Any(other =>
            other != burst && bursts.Overlap(other, burst.Time, burst.Frequency) > EvidenceMeter.MinOverlap
        );
        return evidence - doubt >= Math.Max(thresholds.Plausible + cost, isInGroup ? thresholds.InGroup : 0)
            && StandsOut(burst, own, all, needed);
    }

    private bool IsDistortedBurst(BurstEstimate burst, double evidence, double narrowband, NoiseEnergy around) =>
        evidence - narrowband >= thresholds.Distorted
        && burst.Power >= MinDistortedSnr * Math.Max(before.Within(1).Power, after.Within(1).Power)
        && around.EvidenceFor(burst.Explained) >= thresholds.Alone;

    /// <summary>Where the noise is uneven, the burst must stand out from its loud parts too.</summary>
    private bool StandsOut(BurstEstimate burst, NoiseEnergy own, NoiseEnergy all, double needed)
    {
        foreach (int blocks in NearBlocks)
        {
            NoiseEnergy early = before.Within(blocks);
            NoiseEnergy late = after.Within(blocks);
            foreach (NoiseEnergy near in (ReadOnlySpan<NoiseEnergy>)[early, late, early + late])
            {
                if (near.Excess(all.Power) > LouderEvidence && (own + near).EvidenceFor(burst.Explained) < needed)
                    return false;
            }

            // The longest windows are also tried one at a time, for a step in the noise.
            NoiseEnergy[] locals = blocks == NearBlocks[^1] ? [early + late, early, late] : [early + late];
            foreach (NoiseEnergy near in locals)
            {
                NoiseEnergy local = own + near;
                if (local.Excess(all.Power) > SlightlyLouderEvidence && burst.Explained < needed * local.Power)
                    return false;
            }
        }

        return all.EvidenceFor(burst.Explained) >= needed;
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

        double cost = OddnessCost * Math.Max(0, oddness - CleanOddness);
        cost += before.MeetsInterference || after.MeetsInterference ? InterferenceCost : 0;
        return Math.Min(cost, MaxCost);
    }
}
