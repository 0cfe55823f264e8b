using SvcEmbedded.Radio.Detect;

namespace SvcEmbedded.Radio.Packets;

/// <summary>Tells whether a candidate belongs to a packet that has been subtracted already.</summary>
internal sealed class SeedScreen(CodewordSpan span, Thresholds thresholds)
{
    // An imperfect radio leaves up to this fraction of a packet. That gives many doubtful candidates, and sure ones
    // within so many chips of its own codewords.
    private const double MaxDistortion = 0.02;
    private const double MaxDistortionDelay = 1.2;

    /// <summary>Whether a candidate is what subtraction has left of a packet, or lies on a failed track.</summary>
    public bool IsResidue(Candidate seed, PacketEstimate packet)
    {
        if (Math.Abs(seed.Time - MiddlePeak(packet)) > span.PacketChips / 2.0)
            return false;
        if (packet.Payload is null && Continues(seed, packet))
            return true;
        bool mayBeDistortion =
            seed.Fraction < thresholds.SureFraction || TimingError(seed, packet) < MaxDistortionDelay;
        double minFraction = mayBeDistortion ? MaxDistortion : Thresholds.MinFractionOfNeighbour;
        return packet.IsNear(seed.Frequency) && seed.Explained < minFraction * span.Chips * packet.Power;
    }

    /// <summary>Whether a candidate near a packet has the packet's timing and frequency, and no more power.</summary>
    public bool Continues(Candidate seed, PacketEstimate packet) =>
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
}
