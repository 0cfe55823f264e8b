using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>
/// Successive interference cancellation. It subtracts every burst that is beyond doubt, strongest first, and searches
/// again where the residual has changed. Where only doubtful candidates are left, the collision resolver takes over.
/// </summary>
internal sealed class InterferenceCanceller(
    Detector detector,
    BurstEstimator estimator,
    SubtractedBursts bursts,
    CollisionResolver resolver,
    DistortionTest distortion,
    IModulation modulation,
    Thresholds thresholds
)
{
    // The rivals that a weak burst is compared with, and the chips around it that are searched more finely for them.
    private const int MaxRivals = 4;
    private const int RivalChips = 4;

    // In burst lengths. A collision is taken up once the search has passed it by this much.
    private const double CollisionDelay = 3;

    // Collisions may use only a part of the work, earned mostly by the bursts that are found. So another radio's
    // packets, which look like collisions, cost little.
    private const double CollisionWorkPerChip = 0.25;
    private const double CollisionWorkPerBurst = 2500;
    private const double InitialCollisionWork = 30_000;
    private const double MaxCollisionScale = 4;
    private const double MaxCollisionWork = 150_000;

    // In nats. Other radios hardly ever give a codeword this much evidence.
    private const double MinEvidenceToEarn = 30;

    private readonly int chips = thresholds.Chips;

    // After a collision is given up, candidates within this many burst lengths of it are not tried.
    private const double GivenUpReach = 0.5;

    // The candidates at which nothing was found, until a burst is found near them.
    private readonly List<Candidate> givenUp = [];
    private readonly WorkBudget work = new(detector, fits: () => estimator.Fits);

    // In a wide search each step through a collision covers more bands, so it gets more work.
    private readonly double collisionScale = Math.Clamp(
        detector.SearchesPerChip / modulation.SymbolsPerChip,
        1,
        MaxCollisionScale
    );
    private double collisionWork = InitialCollisionWork;

    /// <summary>
    /// Subtracts bursts until no candidate is left, or the work that the capture has earned is spent.
    /// </summary>
    /// <param name="newChips">The chips that have been opened to the search since the last call.</param>
    /// <param name="searchEnd">The search covers the starts before this time, in chips.</param>
    public void Run(int newChips, double searchEnd)
    {
        work.Earn(newChips);
        Earn(newChips * CollisionWorkPerChip);
        givenUp.RemoveAll(old => old.Time < bursts.OpenFrom - chips);
        while (work.HasWorkLeft)
        {
            if (detector.TakeSure(work.MaxSearches) is Candidate sure)
            {
                if (
                    !IsMasked(sure)
                    && estimator.Estimate(sure) is var burst
                    && CautiousEvidence(burst) >= thresholds.Convincing
                )
                    Add(burst);
            }
            else if (LikeliestDoubtful(searchEnd - (CollisionDelay * chips)) is Candidate doubtful)
            {
                if (ConvincingRival(doubtful) is BurstEstimate burst)
                    Add(burst);
                else
                    Resolve(doubtful);
            }
            else
            {
                break;
            }
        }
    }

    private Candidate? LikeliestDoubtful(double before) =>
        detector
            .FoundBefore(before)
            .Where(candidate => !IsGivenUp(candidate) && !IsMasked(candidate))
            .MaxBy(candidate => candidate.Fraction);

    /// <summary>
    /// A burst's own evidence, scaled down in MSK, where a preamble or a foreign packet matches more easily.
    /// </summary>
    private double CautiousEvidence(BurstEstimate burst) => modulation.FilterGain * burst.OwnEvidence;

    private bool IsMasked(Candidate candidate) =>
        bursts.All.Any(burst =>
            candidate.Explained < Thresholds.MinFractionOfNeighbour * burst.Explained
            && bursts.Overlap(burst, candidate.Time, candidate.Frequency) > 0
        );

    private bool IsGivenUp(Candidate candidate) =>
        givenUp.Exists(old =>
            Math.Abs(old.Time - candidate.Time) <= (GivenUpReach * chips)
            && Math.Abs(old.Frequency - candidate.Frequency) <= Collision.MaxWidth
        );

    /// <summary>
    /// The estimate that explains the most energy, of a candidate and of those that overlap it. Null unless it
    /// convinces. A weak burst may lose so much between the grid's points that a false candidate outscores it there.
    /// </summary>
    private BurstEstimate? ConvincingRival(Candidate candidate)
    {
        BurstEstimate best = estimator.Estimate(candidate);
        if (CautiousEvidence(best) >= thresholds.Alone)
            return best;

        // A marginal burst convinces only by standing out from the noise floor, not by its own chips.
        bool isMarginal = best.OwnEvidence < thresholds.Convincing && estimator.IsConvincing(best);
        IEnumerable<Candidate> rivals = detector
            .FoundBefore(candidate.Time + chips + modulation.Timing(chips).MaxPreambleChips)
            .Concat(isMarginal ? detector.SearchCollision(candidate, RivalChips, width: 0) : [])
            .Where(rival =>
                rival.Message != candidate.Message
                && rival.Time > candidate.Time - chips
                && Math.Abs(rival.Frequency - candidate.Frequency) < 1
            )
            .OrderByDescending(rival => rival.Explained)
            .DistinctBy(rival => rival.Message)
            .Take(MaxRivals);
        foreach (Candidate rival in rivals)
        {
            if (
                rival.Explained > Thresholds.MinGridFraction * best.Explained
                && estimator.Estimate(rival) is var other
                && other.Explained > best.Explained
                && estimator.IsConvincing(other)
            )
                best = other;
        }

        return estimator.IsConvincing(best) ? best : null;
    }

    private void Add(BurstEstimate burst)
    {
        bursts.Add(burst);
        NoteProgress(burst.Time);
        if (CautiousEvidence(burst) >= MinEvidenceToEarn)
            Earn(CollisionWorkPerBurst);
    }

    private void Resolve(Candidate candidate)
    {
        long before = work.Spent;
        Collision collision =
            distortion.IsDistortion(candidate) ? Collision.Coincident(candidate)
            : collisionWork > MaxCollisionWork / 2 ? Collision.Thorough(candidate)
            : Collision.Ordinary(candidate);
        bool isResolved = resolver.Resolve(collision, hasWorkLeft: () =>
            work.HasWorkLeft && work.Spent < before + (collisionScale * collisionWork)
        );
        collisionWork -= (work.Spent - before) / collisionScale;
        if (isResolved)
            NoteProgress(candidate.Time);
        else
            givenUp.Add(candidate);
    }

    private void NoteProgress(double time)
    {
        givenUp.RemoveAll(old => Math.Abs(old.Time - time) < chips + (GivenUpReach * chips));
    }

    private void Earn(double work) => collisionWork = Math.Min(MaxCollisionWork, collisionWork + work);
}
