using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Estimate;

namespace SvcEmbedded.Radio.Validate;

/// <summary>
/// Adds back the faint, doubtful bursts that the search has left. Were they to stay subtracted, another radio's packet
/// could pass for a row of weak bursts in quiet noise.
/// </summary>
internal sealed class BurstPruner(
    SubtractedBursts bursts,
    EvidenceMeter meter,
    BurstEstimator estimator,
    Thresholds thresholds
)
{
    // A faint burst has at most this multiple of the energy that is just detectable.
    private const double MaxFaintOverDetection = 4;

    // A burst is alone if no doubtful burst starts within this many burst lengths.
    private const int AloneBursts = 2;

    private readonly HashSet<BurstEstimate> kept = [];

    /// <summary>Decides on each burst that starts before a time, in chips, from the weakest up.</summary>
    public void Prune(double until)
    {
        while (
            bursts.All.Where(burst => burst.Time < until && !kept.Contains(burst)).MinBy(burst => burst.Explained)
                is BurstEstimate burst
        )
        {
            if (!IsFaint(burst) || !IsDoubtful(burst) || IsWeakAndAlone(burst))
                kept.Add(burst);
            else
                bursts.Restore([.. bursts.All.Where(other => other != burst)]);
        }

        kept.IntersectWith(bursts.All);
    }

    private bool IsFaint(BurstEstimate burst) =>
        burst.Explained <= MaxFaintOverDetection * thresholds.Detection * estimator.FloorAt(burst);

    private bool IsDoubtful(BurstEstimate burst) => meter.Evidence(burst) < thresholds.Convincing;

    private bool IsWeakAndAlone(BurstEstimate burst) =>
        estimator.StandsOutFromFloor(burst, meter.Evidence(burst), meter.Residual(burst))
        && !bursts.All.Any(other =>
            other != burst && Math.Abs(other.Time - burst.Time) < AloneBursts * thresholds.Chips && IsDoubtful(other)
        );
}
