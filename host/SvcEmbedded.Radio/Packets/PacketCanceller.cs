using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Packets;

/// <summary>
/// Successive interference cancellation for packets. Each candidate seeds a track, and each track is subtracted, with
/// its doubtful codewords only in part. The packets under it are then tracked again, until they pass the CRC or nothing
/// changes.
/// </summary>
internal sealed class PacketCanceller(
    Baseband residual,
    Detector detector,
    PacketTracker tracker,
    CodewordSpan span,
    Thresholds thresholds
)
{
    // Packets that lie this many cycles per chip apart hardly disturb each other.
    private const double MaxSeparation = 1.5;

    // Subtraction leaves at least this fraction of a packet's power, so a weaker candidate under it is only residue.
    private const double MinFractionOfNeighbour = 1e-4;

    // An imperfect radio leaves up to this fraction. That gives many doubtful candidates, and sure ones within so many
    // chips of its own codewords.
    private const double MaxDistortion = 0.02;
    private const double MaxDistortionDelay = 1.2;

    // An estimate that changes by less than this much of a chip's noise per codeword does not disturb its neighbours.
    private const double MinChange = 1;
    private const int MaxRefits = 30;

    // In codewords. A doubtful candidate is tried once the search has passed it by this much.
    private const double DoubtfulDelay = 3;

    // Work is counted in searches of one cell at one frequency. A step along a track costs as much as several.
    private const int SearchesPerStep = 5;

    // The work that each chip of capture earns: enough to sweep its whole grid twice, and some searches more.
    private const double CompleteSearches = 2;
    private const double ExtraSearches = 60;

    // Unused work is saved up for at most this many chips.
    private const int MaxSavedChips = 4096;

    private readonly List<PacketEstimate> packets = [];
    private readonly HashSet<Candidate> tried = [];

    // The seeds that grew into nothing, until the baseband under them changes.
    private readonly List<Candidate> givenUp = [];
    private double workLimit = double.PositiveInfinity;
    private double openFrom;
    private double searchEnd;

    public IReadOnlyList<PacketEstimate> All => packets;

    private long Work => detector.Searches + (SearchesPerStep * tracker.Steps);

    /// <summary>Subtracts packets until no candidate is left, or the capture's share of work is spent.</summary>
    /// <param name="from">The packets that start before this time, in chips, are final.</param>
    /// <param name="to">The search covers the codewords that start before this time.</param>
    public void Run(double from, double to)
    {
        double workPerChip = (CompleteSearches * detector.SearchesPerChip) + ExtraSearches;
        workLimit = Math.Min(workLimit + ((to - searchEnd) * workPerChip), Work + (MaxSavedChips * workPerChip));
        (openFrom, searchEnd) = (from, to);
        tried.RemoveWhere(old => old.Time < from - span.Chips);
        givenUp.RemoveAll(old => old.Time < from - span.Chips);
        while (Work < workLimit && NextSeed() is Candidate seed)
        {
            if (!tried.Add(seed) || seed.Time < openFrom || IsResidue(seed))
                continue;
            bool isFragment = packets.Exists(other => other.IsFragment && Continues(seed, other));
            PacketEstimate? packet = tracker.Track(seed, openFrom, searchEnd, isFragment);
            if (packet?.Payload is null && !isFragment)
                packet = TrackWithoutFailures(seed) ?? packet;
            if (packet is null)
                givenUp.Add(seed);
            else
                Add(packet);
        }

        detector.Refresh();
    }

    /// <summary>Forgets the packets that start before a time. They stay subtracted.</summary>
    public void ForgetBefore(double time) => packets.RemoveAll(packet => packet.Time < time);

    private Candidate? NextSeed() =>
        detector.TakeSure((long)workLimit - (SearchesPerStep * tracker.Steps))
        ?? detector
            .FoundBefore(searchEnd - (DoubtfulDelay * span.Chips))
            .Where(candidate => candidate.Time >= openFrom && !tried.Contains(candidate) && !IsGivenUp(candidate))
            .MaxBy(candidate => candidate.Fraction);

    /// <summary>Whether a better seed that overlaps a candidate has grown into nothing.</summary>
    private bool IsGivenUp(Candidate candidate) =>
        givenUp.Exists(old =>
            old.Fraction >= candidate.Fraction
            && Math.Abs(old.Time - candidate.Time) < span.Chips
            && Math.Abs(old.Frequency - candidate.Frequency) < MaxSeparation / 2
        );

    /// <summary>Whether a candidate is what subtraction has left of a packet, or lies on a failed track.</summary>
    private bool IsResidue(Candidate seed) =>
        packets.Exists(packet =>
        {
            if (Math.Abs(seed.Time - MiddlePeak(packet)) > span.PacketChips / 2.0)
                return false;
            if (packet.Payload is null && Continues(seed, packet))
                return true;
            bool mayBeDistortion =
                seed.Fraction < thresholds.SureFraction || TimingError(seed, packet) < MaxDistortionDelay;
            double minFraction = mayBeDistortion ? MaxDistortion : MinFractionOfNeighbour;
            return AreNear(seed.Frequency, packet.Frequency)
                && seed.Explained < minFraction * span.Chips * packet.Power;
        });

    /// <summary>Whether a candidate near a packet has the packet's timing and frequency, and no more power.</summary>
    private bool Continues(Candidate seed, PacketEstimate packet) =>
        Math.Abs(seed.Time - MiddlePeak(packet)) < 1.5 * span.PacketChips
        && seed.Explained < 2 * span.Chips * packet.Power
        && TimingError(seed, packet) < 2 * span.Lead
        && Math.Abs(seed.Frequency - packet.Frequency) < Thresholds.FrequencyStep(span.Chips);

    /// <summary>Halfway between the first signs of a packet's first and last codewords, in chips.</summary>
    private double MiddlePeak(PacketEstimate packet) =>
        packet.Time + span.Lead + ((span.PacketChips - span.Chips) / 2.0);

    /// <summary>How far a candidate is out of step with a packet's codewords, in chips.</summary>
    private double TimingError(Candidate seed, PacketEstimate packet)
    {
        int nearest = Math.Clamp((int)Math.Round((seed.Time - packet.Time) / span.Chips), 0, span.Codewords - 1);
        return Math.Abs(
            Math.IEEERemainder(seed.Time - span.FirstPeak(packet.States[nearest], direction: 1), span.Chips)
        );
    }

    /// <summary>
    /// A track that has failed the CRC may have taken a part of the seed's packet. So this tries the seed with such
    /// tracks added back. Null unless the packet then passes.
    /// </summary>
    private PacketEstimate? TrackWithoutFailures(Candidate seed)
    {
        List<PacketEstimate> failures = packets.FindAll(other =>
            other.Payload is null
            && other.Time >= openFrom
            && seed.Time > other.Time - span.PacketChips
            && seed.Time < other.Time + (2 * span.PacketChips)
            && AreNear(other.Frequency, seed.Frequency)
        );
        if (failures.Count == 0)
            return null;
        failures.ForEach(failure => residual.Samples.Accumulate(failure.Waveform, 1));
        PacketEstimate? packet = Track(seed);
        failures.ForEach(failure => residual.Samples.Accumulate(failure.Waveform, -1));
        return packet?.Payload is null ? null : packet;
    }

    private void Add(PacketEstimate newest)
    {
        List<PacketEstimate> waiting = [];
        void Disturb(PacketEstimate changed)
        {
            Invalidate(changed);
            waiting.AddRange([.. packets.Where(other => Disturbs(changed, other) && !waiting.Contains(other))]);
        }

        Subtract(newest);
        Disturb(newest);
        for (int refits = 0; refits < MaxRefits && waiting.Count > 0 && Work < workLimit; refits++)
        {
            PacketEstimate old = waiting[0];
            waiting.RemoveAt(0);
            packets.Remove(old);
            residual.Samples.Accumulate(old.Waveform, 1);
            PacketEstimate? packet = old.Payload is null ? Track(old.Anchor) : tracker.Refit(old);
            if (packet is not null)
            {
                Subtract(packet);
                double change = packet.Waveform.SquaredDistanceTo(old.Waveform) / residual.SamplesPerChip;
                if (change < MinChange * span.Codewords * packet.Noise)
                    continue;
                Disturb(packet);
            }

            if (packet is null || Math.Abs(packet.Time - old.Time) > 1)
                Disturb(old);
        }
    }

    private PacketEstimate? Track(Candidate seed) => tracker.Track(seed, openFrom, searchEnd, isFragment: false);

    private bool Disturbs(PacketEstimate changed, PacketEstimate other) =>
        other != changed
        && !other.IsFragment
        && other.Time >= openFrom
        && Math.Abs(other.Time - changed.Time) < span.Timing.Length + span.Timing.MaxPreambleChips
        && AreNear(other.Frequency, changed.Frequency);

    private static bool AreNear(double frequency, double other) => Math.Abs(frequency - other) < MaxSeparation;

    private void Subtract(PacketEstimate packet)
    {
        packets.Add(packet);
        residual.Samples.Accumulate(packet.Waveform, -1);
    }

    private void Invalidate(PacketEstimate packet)
    {
        double from = (double)packet.Waveform.First / residual.SamplesPerChip;
        double to = (double)packet.Waveform.End / residual.SamplesPerChip;
        detector.Invalidate(from, to, packet.Frequency);
        givenUp.RemoveAll(old => old.Time > from - span.Chips && old.Time < to);
    }
}
