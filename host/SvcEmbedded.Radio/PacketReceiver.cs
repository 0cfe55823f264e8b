using SvcEmbedded.Model;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.Radio.Packets;

namespace SvcEmbedded.Radio;

/// <summary>
/// Joins the stages that find packets in baseband. The detector finds single codewords as it does for
/// <see cref="Receiver"/>, and the CRC takes the place of the validator.
/// </summary>
internal sealed class PacketReceiver : IReceiver
{
    private const int StepChips = 32;

    // A packet is final once the search has passed its end by so many codewords. Near a packet that has not passed the
    // CRC yet, it stays open for up to so many packet lengths from its start.
    private const int OpenPackets = 3;
    private const int OpenCodewords = 6;

    // The detector has the thresholds that single codewords would have at this false-alarm rate.
    private const double SeedFalseAlarm = 1e-6;

    // In nats: the evidence that any run of codewords needs, and the margin on what the false-alarm rate asks for.
    private const double MinEvidence = 10;
    private const double EvidenceMargin = 3;

    // The first packet may begin this many chips before the capture, by the error of its timing.
    private const double MaxEarlyStart = 1.5;

    private readonly Waveform waveform;
    private readonly CodewordSpan span;
    private readonly Action<Burst> found;
    private readonly Baseband residual;
    private readonly BandMonitor monitor;
    private readonly Detector detector;
    private readonly PacketCanceller canceller;
    private readonly PacketMeter meter;
    private readonly HashSet<PacketEstimate> reported = [];

    // In chips: how far behind the search a packet may start, and the baseband that is kept behind and needed ahead.
    private readonly int openChips;
    private readonly int history;
    private readonly int lookAhead;

    // The search covers the codewords that start before this time, in chips.
    private long searched;

    // The packets that start before this time, in chips, have been reported.
    private double final = -MaxEarlyStart;

    /// <param name="book">The codebook.</param>
    /// <param name="settings">What to look for.</param>
    /// <param name="crc">Checks the packets.</param>
    /// <param name="samplesPerChip">The baseband's rate.</param>
    /// <param name="found">Takes each packet, in order of time.</param>
    /// <param name="powers">Takes the power against time, if a plot needs it.</param>
    public PacketReceiver(
        Codebook book,
        SearchSettings settings,
        CrcSearch crc,
        int samplesPerChip,
        Action<Burst> found,
        PowerHistory? powers = null
    )
    {
        this.found = found;
        waveform = settings.Waveform;
        IModulation modulation = waveform.Modulation;
        span = new CodewordSpan(modulation, book.Chips, settings.BurstChips(book) / book.Chips);
        int margin = (2 * span.MarginChips) + book.Chips + (2 * StepChips) + modulation.MatchedPulse.Reach;
        openChips = (OpenPackets * span.PacketChips) + (OpenCodewords * book.Chips);
        history = openChips + margin;
        residual = new Baseband(new SampleBuffer(-margin * samplesPerChip), samplesPerChip);
        residual.Samples.ExtendTo(0);

        double maxOffset = settings.MaxOffsetHz / waveform.ChipRate;
        var thresholds = new Thresholds(book, modulation, 2 * maxOffset, SeedFalseAlarm);
        monitor = new BandMonitor(residual, modulation, book.Chips, maxOffset, history)
        {
            OnBlockPower = powers is null ? null : powers.Add,
        };
        lookAhead = Math.Max(
            monitor.LookAheadChips + modulation.MatchedPulse.Reach,
            span.PacketChips + book.Chips + (2 * span.MarginChips)
        );
        var grid = new SearchGrid(modulation, monitor, thresholds);
        var pool = new SearchPool(book, grid, monitor, thresholds);
        detector = new Detector(monitor, grid, pool, thresholds, openChips + StepChips);

        // Noise has x nats at about e^−x of the grid's points, and each such run gets a few tries of the CRC.
        double triesPerChip = detector.SearchesPerChip * Lanes.Count / CrcSearch.MinProbability;
        double needed = Math.Log(triesPerChip / (1 << PacketFormat.CrcBits) / settings.FalseAlarm) + EvidenceMargin;
        var tracker = new PacketTracker(book, span, residual, crc, Math.Max(MinEvidence, needed));
        canceller = new PacketCanceller(residual, detector, tracker, span, thresholds);
        meter = new PacketMeter(book, span, residual);
    }

    public SampleBuffer Input => residual.Samples;

    public int DelayChips => openChips + StepChips + lookAhead + span.MarginChips;

    public void Advance()
    {
        while ((searched + StepChips + lookAhead) * residual.SamplesPerChip <= Input.End)
            Step(end: double.PositiveInfinity);
    }

    public void Finish()
    {
        Advance();
        double end = (double)Input.End / residual.SamplesPerChip;
        Input.ExtendTo(Input.End + ((long)(DelayChips + 1) * residual.SamplesPerChip));
        while (searched < end + openChips)
            Step(end);
    }

    private void Step(double end)
    {
        long openFrom = searched - openChips;
        searched += StepChips;
        monitor.Advance(searched, openFrom, end);
        detector.Advance(openFrom, searched);
        canceller.Run(final, searched);

        ReportFinalPackets();
        Input.DiscardBefore((searched - history) * residual.SamplesPerChip);
    }

    private void ReportFinalPackets()
    {
        double settled = searched - span.PacketChips - (OpenCodewords * span.Chips);
        foreach (PacketEstimate failure in canceller.All.Where(each => each.Payload is null && each.Time >= final))
            settled = Math.Min(settled, failure.Time - span.PacketChips);
        final = Math.Max(final, Math.Max(settled, searched - openChips));
        foreach (PacketEstimate packet in canceller.All.Where(each => each.Time < final).OrderBy(each => each.Time))
        {
            bool isNew = packet.Payload is not null && reported.Add(packet);
            if (isNew && !canceller.All.Any(other => IsEcho(packet, other)))
                found(Describe(packet));
        }

        canceller.ForgetBefore(final - span.Timing.Length - Thresholds.MaxEchoDelay);
        reported.IntersectWith(canceller.All);
    }

    private static bool IsEcho(PacketEstimate packet, PacketEstimate other) =>
        other.Power > packet.Power
        && Math.Abs(other.Time - packet.Time) < Thresholds.MaxEchoDelay
        && other.Payload.AsSpan().SequenceEqual(packet.Payload);

    private Burst Describe(PacketEstimate packet)
    {
        (double noise, Decision weakest) = meter.Measure(packet);
        var parameters = new BurstParameters(
            weakest.Message,
            packet.Time + span.Lead,
            packet.Frequency,
            packet.End.Radio
        );
        Decision decision = weakest with { Erased = false };
        Burst burst = BurstRow.Of(parameters, decision, packet.Power, noise, waveform, span.Timing);
        return burst with { Payload = packet.Payload };
    }
}
