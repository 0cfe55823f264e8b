using SvcEmbedded.Model;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.Radio.Validate;

namespace SvcEmbedded.Radio;

/// <summary>
/// Joins the stages that find bursts in baseband. They move through the stream in steps, each a fixed way behind the
/// one before, so memory stays flat and the rows do not depend on how the stream is cut into pieces.
/// </summary>
internal sealed class Receiver : IReceiver
{
    private const int StepChips = 32;

    // For this many burst lengths after its start is first searched, a burst may still be found or changed.
    private const int OpenBurstLengths = 6;

    private readonly Waveform waveform;
    private readonly BurstTiming timing;
    private readonly Action<Burst> found;
    private readonly Baseband residual;
    private readonly BandMonitor monitor;
    private readonly Detector detector;
    private readonly SubtractedBursts bursts;
    private readonly InterferenceCanceller canceller;
    private readonly BurstPruner pruner;
    private readonly BurstValidator validator;

    // In chips behind the search: bursts may change up to the first distance, and are validated at the second.
    private readonly int openChips;
    private readonly int validateDelay;

    // The chips of baseband that are kept behind the search, and that are needed ahead of it.
    private readonly int history;
    private readonly int lookAhead;

    // The search covers the bursts that start before this time, in chips.
    private long searched;

    /// <param name="book">The codebook.</param>
    /// <param name="settings">What to look for.</param>
    /// <param name="samplesPerChip">The baseband's rate.</param>
    /// <param name="found">Takes each burst, in order of time.</param>
    /// <param name="powers">Takes the power against time, if a plot needs it.</param>
    public Receiver(
        Codebook book,
        SearchSettings settings,
        int samplesPerChip,
        Action<Burst> found,
        PowerHistory? powers = null
    )
    {
        this.found = found;
        waveform = settings.Waveform;
        IModulation modulation = waveform.Modulation;
        timing = modulation.Timing(book.Chips);
        int margin = timing.Length + timing.MaxPreambleChips + (2 * modulation.MatchedPulse.Reach) + StepChips;
        openChips = OpenBurstLengths * book.Chips;
        validateDelay = openChips + timing.Length + NoiseWindow.ReachChips;
        history = validateDelay + NoiseWindow.ReachChips + margin;
        residual = new Baseband(new SampleBuffer(-margin * samplesPerChip), samplesPerChip);
        residual.Samples.ExtendTo(0);

        double maxOffset = settings.MaxOffsetHz / waveform.ChipRate;
        var thresholds = new Thresholds(book, modulation, 2 * maxOffset, settings.FalseAlarm);
        monitor = new BandMonitor(residual, modulation, book.Chips, maxOffset, history)
        {
            OnBlockPower = powers is null ? null : powers.Add,
        };
        lookAhead = monitor.LookAheadChips + modulation.MatchedPulse.Reach;
        var grid = new SearchGrid(modulation, monitor, thresholds);
        detector = new Detector(
            monitor,
            grid,
            new SearchPool(book, grid, monitor, thresholds),
            thresholds,
            openChips + StepChips
        );

        var estimator = new BurstEstimator(book, modulation, residual, monitor, thresholds, maxOffset);
        bursts = new SubtractedBursts(residual, detector, estimator, timing);
        var meter = new EvidenceMeter(bursts, new SymbolReader(residual, modulation, book.Chips), modulation);
        var resolver = new CollisionResolver(detector, monitor, estimator, bursts, meter, thresholds);
        var distortion = new DistortionTest(bursts, monitor, timing);
        canceller = new InterferenceCanceller(
            detector,
            estimator,
            bursts,
            resolver,
            distortion,
            modulation,
            thresholds
        );

        pruner = new BurstPruner(bursts, meter, estimator, thresholds);
        validator = new BurstValidator(
            bursts,
            meter,
            distortion,
            new PreambleTest(bursts, modulation, book.Chips, samplesPerChip),
            monitor,
            modulation,
            thresholds
        );
    }

    /// <summary>The carriers that the front end has removed, if it is known.</summary>
    public CarrierLog? Carriers { get; init; }

    public SampleBuffer Input => residual.Samples;

    public int DelayChips => validateDelay + StepChips + lookAhead;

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
        while (searched < end + validateDelay)
            Step(end);
    }

    private void Step(double end)
    {
        long openFrom = searched - openChips;
        searched += StepChips;
        monitor.Advance(searched, openFrom, end);
        detector.Advance(openFrom, searched);
        bursts.OpenFrom = openFrom;
        canceller.Run(StepChips, searched);
        pruner.Prune(until: searched - openChips);
        detector.Refresh();

        long validated = searched - validateDelay;
        bool IsDue(BurstEstimate burst) => burst.Time < validated && burst.Time >= validated - StepChips;
        foreach (BurstEstimate burst in bursts.All.Where(IsDue).OrderBy(burst => burst.Time))
        {
            if (validator.NoiseIfBurst(burst, end, isNearCarrier: Carriers?.IsNear(burst.Time) == true) is double noise)
                found(Describe(burst, noise));
        }

        bursts.ForgetBefore(validated - NoiseWindow.ReachChips - timing.Length);
        Input.DiscardBefore((searched - history) * residual.SamplesPerChip);
    }

    private Burst Describe(BurstEstimate burst, double noise)
    {
        // The fitted energy includes one chip's worth of noise. The limit keeps the power of a marginal burst above 0.
        double power = burst.Power * Math.Max(1 - (noise / burst.Explained), 0.5);
        return BurstRow.Of(burst.Parameters, burst.Decision, power, noise, waveform, timing);
    }
}
