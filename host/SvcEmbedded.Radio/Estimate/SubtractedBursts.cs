using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>
/// The bursts that have been subtracted from the baseband. It keeps their estimates consistent with each other, and
/// tells the detector of each change.
/// </summary>
internal sealed class SubtractedBursts(
    Baseband residual,
    Detector detector,
    BurstEstimator estimator,
    BurstTiming timing
)
{
    /// <summary>Bursts that lie this many cycles per chip apart hardly disturb each other.</summary>
    public const double MaxSeparation = 1.5;

    // An estimate that changes by less than this much of the noise in a chip does not disturb its neighbours.
    private const double MinChange = 1;
    private const int MaxRefits = 30;

    private readonly List<BurstEstimate> bursts = [];

    public IReadOnlyList<BurstEstimate> All => bursts;

    /// <summary>The bursts that start before this time, in chips, are final.</summary>
    public double OpenFrom { get; set; }

    /// <summary>The fraction of its length that a burst shares with another at a time and frequency.</summary>
    public double Overlap(BurstEstimate burst, double time, double frequency) =>
        Math.Abs(burst.Frequency - frequency) < MaxSeparation
            ? Math.Max(0, 1 - (Math.Abs(burst.Time - time) / timing.Length))
            : 0;

    /// <summary>The other bursts that overlap a burst or touch its ends.</summary>
    public List<BurstEstimate> NeighboursOf(BurstEstimate burst) =>
        bursts.FindAll(other =>
            other != burst
            && From(other) < To(burst)
            && From(burst) < To(other)
            && Math.Abs(burst.Frequency - other.Frequency) < MaxSeparation
        );

    /// <summary>
    /// Subtracts a burst. Then estimates its neighbours again, and their neighbours where they change, until all is
    /// steady. A neighbour that has next to nothing left to explain is dropped.
    /// </summary>
    public void Add(BurstEstimate newest)
    {
        List<BurstEstimate> waiting = [];
        void Disturb(BurstEstimate changed) =>
            waiting.AddRange(NeighboursOf(changed).Where(other => other.Time >= OpenFrom && !waiting.Contains(other)));

        Subtract(newest);
        Invalidate(newest);
        Disturb(newest);
        for (int refits = 0; refits < MaxRefits && waiting.Count > 0; refits++)
        {
            BurstEstimate old = waiting[0];
            waiting.RemoveAt(0);
            BurstEstimate burst = estimator.EstimateAgain(old, AddBack);
            if (!estimator.IsNegligible(burst))
            {
                Subtract(burst);
                double change = burst.Waveform.SquaredDistanceTo(old.Waveform) / residual.SamplesPerChip;
                if (change < MinChange * burst.Residual.Power)
                    continue;
            }

            Invalidate(old);
            Invalidate(burst);
            Disturb(burst);
        }
    }

    /// <summary>Goes back to an earlier copy of <see cref="All"/>.</summary>
    public void Restore(BurstEstimate[] earlier)
    {
        foreach (BurstEstimate burst in bursts.Except(earlier).ToArray())
        {
            AddBack(burst);
            Invalidate(burst);
        }

        foreach (BurstEstimate burst in earlier.Except(bursts).ToArray())
        {
            Subtract(burst);
            Invalidate(burst);
        }
    }

    /// <summary>Forgets the bursts that start before a time. They stay subtracted.</summary>
    public void ForgetBefore(double time) => bursts.RemoveAll(burst => burst.Time < time);

    private void Subtract(BurstEstimate burst)
    {
        bursts.Add(burst);
        residual.Samples.Accumulate(burst.Waveform, -1);
    }

    private void AddBack(BurstEstimate burst)
    {
        bursts.Remove(burst);
        residual.Samples.Accumulate(burst.Waveform, 1);
    }

    private void Invalidate(BurstEstimate burst) => detector.Invalidate(From(burst), To(burst), burst.Frequency);

    private double From(BurstEstimate burst) => burst.Time + timing.Start - burst.Parameters.Radio.PreambleChips - 1;

    private double To(BurstEstimate burst) => burst.Time + timing.Start + timing.Length;
}
