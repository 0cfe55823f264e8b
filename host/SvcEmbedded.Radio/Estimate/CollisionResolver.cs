using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>
/// Parts bursts of similar strength that lie on top of each other. There a false codeword often fits as well as a true
/// one, and subtracting it hides the truth. So the resolver runs a beam search over sets of bursts, as multipath
/// matching pursuit does over columns. A set scores the log-likelihood that it gains, less a price for each burst.
/// </summary>
internal sealed class CollisionResolver(
    Detector detector,
    BandMonitor monitor,
    BurstEstimator estimator,
    SubtractedBursts bursts,
    EvidenceMeter meter,
    Thresholds thresholds
)
{
    // The residual is scored within this many burst lengths of a collision's centre.
    private const double ScoreReach = 3;

    // The most bursts that one search adds, and the most that it takes to begin at one time.
    private const int MaxDepth = 8;
    private const int MaxCoincident = 3;

    // In nats: a beam ends when it falls this far behind the best score, and no wider beam is tried after this score.
    private const double MaxSetback = 30;
    private const double DecisiveScore = 40;

    // In nats: what a burst costs beyond the evidence that noise seldom gives.
    private const double PriceMargin = 1.5;

    /// <summary>Subtracts the best set of bursts. Returns false, and changes nothing, if no set pays.</summary>
    public bool Resolve(Collision collision, Func<bool> hasWorkLeft)
    {
        Candidate centre = collision.Centre;
        if (!hasWorkLeft() || !HasRoomForTwo(centre))
            return false;
        Node present = Evaluate(collision);

        // The search starts without the doubtful bursts of earlier searches.
        bool IsDoubtful(BurstEstimate burst) =>
            burst.Time >= bursts.OpenFrom
            && bursts.Overlap(burst, centre.Time, centre.Frequency) > 0
            && meter.Evidence(burst) < thresholds.Convincing;
        BurstEstimate[] sure = [.. bursts.All.Where(burst => !IsDoubtful(burst))];
        bursts.Restore(sure);
        Node root = sure.Length == present.Bursts.Length ? present : Evaluate(collision);

        Node best = present;
        foreach (int width in collision.BeamWidths)
        {
            best = Search(collision, root, best, width, hasWorkLeft);
            if (best.Candidates.Count == 0 || present.Cost - best.Cost >= DecisiveScore)
                break;
        }

        // Fitting the same bursts again may gain a little, which is no progress.
        bool isBetter = best.Cost < present.Cost - 1 && best.Key != present.Key;
        if (collision.NeedsFullSolution)
            isBetter &= best.Candidates.Count == 0 && present.Cost - best.Cost >= DecisiveScore / 2;
        bursts.Restore(isBetter ? best.Bursts : present.Bursts);
        return isBetter;
    }

    /// <summary>Whether a candidate's chips have the energy of two detectable bursts, over the noise.</summary>
    private bool HasRoomForTwo(Candidate candidate)
    {
        int band = monitor.Bank.BandOf(candidate.Frequency);
        double overFloor =
            monitor.MeanPower(candidate.Time, thresholds.Chips, band) / monitor.FloorAt(candidate.Time, band);
        return (overFloor - 1) * thresholds.Chips > 2 * thresholds.Detection;
    }

    private Node Search(Collision collision, Node root, Node best, int width, Func<bool> hasWorkLeft)
    {
        List<Node> beam = [root];
        for (int depth = 0; depth < (collision.NeedsFullSolution ? MaxCoincident : MaxDepth) && beam.Count > 0; depth++)
        {
            // A candidate's fraction foretells its gain, so only the most promising are fitted.
            var steps = beam.SelectMany(node => node.Candidates.Select(candidate => (Node: node, Candidate: candidate)))
                .OrderBy(step => step.Node.Cost - estimator.ExpectedEvidence(step.Candidate))
                .DistinctBy(step => step.Node.Key + KeyOf(step.Candidate.Message))
                .Take(width)
                .ToArray();
            beam = [];
            foreach ((Node parent, Candidate candidate) in steps.TakeWhile(_ => hasWorkLeft()))
            {
                bursts.Restore(parent.Bursts);
                BurstEstimate burst = estimator.Estimate(candidate);
                if (estimator.IsNegligible(burst))
                    continue;
                bursts.Add(burst);
                Node child = Evaluate(collision);
                best = child.Cost < best.Cost ? child : best;
                if (child.Cost < Math.Min(root.Cost, best.Cost) + MaxSetback)
                    beam.Add(child);
            }
        }

        return best;
    }

    /// <summary>The node of the bursts that are subtracted now.</summary>
    private Node Evaluate(Collision collision)
    {
        List<Candidate> candidates = detector.SearchCollision(
            collision.Centre,
            collision.Reach * thresholds.Chips,
            collision.Width
        );
        double price = bursts.All.Count * (thresholds.WorthSubtracting + PriceMargin);
        return new Node(
            [.. bursts.All],
            candidates,
            NegativeLogLikelihood(collision.Centre) + price,
            bursts.All.Sum(burst => KeyOf(burst.Parameters.Message))
        );
    }

    /// <summary>
    /// In nats, for the residual around a place. It is the mean over a few bands across the collision. Bands that lie
    /// apart hold partly independent noise, so the mean counts for more than one band's.
    /// </summary>
    private double NegativeLogLikelihood(Candidate place)
    {
        FilterBank bank = monitor.Bank;
        int[] bands =
        [
            .. Enumerable
                .Range(-2, 5)
                .Select(step => bank.BandOf(place.Frequency + (step * Collision.MaxWidth / 2)))
                .Distinct(),
        ];
        double span = bank.Centres[bands[^1]] - bank.Centres[bands[0]];
        double reach = ScoreReach * thresholds.Chips;
        return (1 + (span / 2))
            * bands.Average(band =>
                monitor.NegativeLogLikelihood(place.Time, place.Time - reach, place.Time + reach, band)
            );
    }

    /// <summary>
    /// A hash of a message. Its sum over a set's messages tells the set, in whatever order it was built.
    /// </summary>
    private static long KeyOf(int message) =>
        (long)((ulong)(message + 1L) * (ulong)(message + 7L) * 0x9E3779B97F4A7C15 >> 24);

    /// <param name="Bursts">All the subtracted bursts.</param>
    /// <param name="Candidates">The candidates that they leave in the collision.</param>
    /// <param name="Cost">In nats: the residual's negative log-likelihood, plus the price of the bursts.</param>
    /// <param name="Key">Equal for nodes with the same messages.</param>
    private sealed record Node(BurstEstimate[] Bursts, List<Candidate> Candidates, double Cost, long Key);
}
