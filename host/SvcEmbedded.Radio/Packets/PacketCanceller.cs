using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;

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
    // An estimate that changes by less than this much of a chip's noise per codeword does not disturb its neighbours.
    private const double MinChange = 1;
    private const int MaxRefits = 30;

    // In codewords. A doubtful candidate is tried once the search has passed it by this much.
    private const double DoubtfulDelay = 3;

    private readonly List<PacketEstimate> packets = [];
    private readonly HashSet<Candidate> tried = [];

    // The seeds that grew into nothing, until the baseband under them changes.
    private readonly List<Candidate> givenUp = [];
    private readonly WorkBudget work = new(detector, fits: () => tracker.Steps);
    private readonly SeedScreen seeds = new(span, thresholds);
    private double openFrom;
    private double searchEnd;

    public IReadOnlyList<PacketEstimate> All => packets;

    /// <summary>Subtracts packets until no candidate is left, or the capture's share of work is spent.</summary>
    /// <param name="from">The packets that start before this time, in chips, are final.</param>
    /// <param name="to">The search covers the codewords that start before this time.</param>
    public void Run(double from, double to)
    {
        work.Earn(to - searchEnd);
        (openFrom, searchEnd) = (from, to);
        tried.RemoveWhere(old => old.Time < from - span.Chips);
        givenUp.RemoveAll(old => old.Time < from - span.Chips);
        while (work.HasWorkLeft && NextSeed() is Candidate seed)
        {
            bool isNew = tried.Add(seed) && seed.Time >= openFrom;
            if (!isNew || packets.Exists(other => seeds.IsResidue(seed, other)))
                continue;
            bool isFragment = packets.Exists(other => other.IsFragment && seeds.Continues(seed, other));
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
        detector.TakeSure(work.MaxSearches)
        ?? detector
            .FoundBefore(searchEnd - (DoubtfulDelay * span.Chips))
            .Where(candidate => candidate.Time >= openFrom && !tried.Contains(candidate) && !IsGivenUp(candidate))
            .MaxBy(candidate => candidate.Fraction);

    /// <summary>Whether a better seed that overlaps a candidate has grown into nothing.</summary>
    private bool IsGivenUp(Candidate candidate) =>
        givenUp.Exists(old =>
            old.Fraction >= candidate.Fraction
            && Math.Abs(old.Time - candidate.Time) < span.Chips
            && Math.Abs(old.Frequency - candidate.Frequency) < Collision.MaxWidth
        );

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
            && other.IsNear(seed.Frequency)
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
        for (int refits = 0; refits < MaxRefits && waiting.Count > 0 && work.HasWorkLeft; refits++)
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
        && other.IsNear(changed.Frequency);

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
