namespace SvcEmbedded.Radio.Packets;

/// <summary>
/// Says where along a track a packet may lie. A packet has no header, so only the evidence of each codeword shows where
/// it begins and ends. A run is as many codewords as a packet has, and is named by its first position.
/// </summary>
/// <param name="evidence">In nats, the evidence for a codeword at each position. The seed is at 0.</param>
/// <param name="span">The lengths of a codeword and a packet.</param>
internal sealed class RunChooser(IReadOnlyDictionary<int, double> evidence, CodewordSpan span)
{
    // A codeword with this many nats, and with this fraction of the seed's, is surely there.
    private const double SureEvidence = 12;
    private const double SureFractionOfSeed = 0.5;

    // In nats: the evidence with which a codeword is probably there, and the evidence that noise hardly ever has.
    private const double LikelyEvidence = 1;
    private const double ClearEvidence = 4;

    // In nats. A codeword with less evidence than this is surely not there.
    private const double AbsentEvidence = -15;

    // The codewords of one sender have evidence within this factor, and so many nats more.
    private const double MaxEvidenceRatio = 2;
    private const double MaxEvidenceScatter = 20;

    /// <summary>
    /// The runs that have enough evidence, best first. Sure codewords count alike, and the earliest run wins a tie, so
    /// packets with no gap between them come in order.
    /// </summary>
    public int[] Ranked(int lastStart, double minEvidence)
    {
        double sure = Math.Max(SureEvidence, SureFractionOfSeed * evidence[0]);
        return
        [
            .. from first in evidence.Keys
            where first <= lastStart && evidence.ContainsKey(first + span.Codewords - 1)
            where Run(first).Sum() >= minEvidence && Run(first).Min() > AbsentEvidence
            orderby Run(first).Sum(each => Math.Min(each, sure)) descending, first
            select first,
        ];
    }

    /// <summary>
    /// Whether a run is worth tries of the CRC. A run other than the best may be, since a track can pass from one
    /// sender to another whose codewords are in step.
    /// </summary>
    public bool MayBePacket(int first, bool isBest) =>
        !IsFragment(first) && (isBest || Run(first).All(each => each > LikelyEvidence));

    /// <summary>Whether a run is a part of a longer packet, which is not one of ours.</summary>
    public bool IsFragment(int first)
    {
        // With no guard bits, a sender's next packet may follow without a seam.
        bool hasGuard = span.Timing.Length > span.PacketChips;
        int last = first + span.Codewords - 1;
        return GoesOn(first, inside: first, outside: first - 1)
            || (hasGuard && GoesOn(first, inside: last, outside: last + 1));
    }

    private IEnumerable<double> Run(int first) =>
        Enumerable.Range(first, span.Codewords).Select(position => evidence[position]);

    /// <summary>Whether the same sender goes on past one end of a run, with nothing else on the air.</summary>
    private bool GoesOn(int first, int inside, int outside)
    {
        if (!evidence.TryGetValue(outside, out double beyond))
            return false;
        double[] all = [.. Run(first), beyond];
        return Math.Min(evidence[inside], beyond) > ClearEvidence
            && all.Max() < (MaxEvidenceRatio * all.Min()) + MaxEvidenceScatter;
    }
}
