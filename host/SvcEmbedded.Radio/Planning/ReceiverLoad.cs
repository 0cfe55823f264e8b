using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Radio.Channels;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Planning;

/// <summary>The receiver's CPU seconds per second of capture, as timed on this machine.</summary>
/// <param name="NoiseCores">With no sender.</param>
/// <param name="Cores">With the senders, or null where their crowd is hopeless.</param>
/// <param name="SpeedUp">The CPU time over the elapsed time: how many cores the receiver kept busy.</param>
/// <param name="IsScaled">Whether a narrower search was timed, and scaled by the estimates of work.</param>
internal sealed record ReceiverLoad(double NoiseCores, double? Cores, double SpeedUp, bool IsScaled)
{
    // For each of the two captures, in the seconds of a WorkEstimate: the usual cost, and the limit.
    private const double UsualSeconds = 1;
    private const double MaxSeconds = 6;

    private const int MinBursts = 4;
    private const int MaxBursts = 100_000;
    private const int FrontEndSamples = 1 << 21;

    /// <param name="link">The link.</param>
    /// <param name="request">The receiver's own settings, the senders and the effort.</param>
    /// <param name="traffic">The senders' bursts, or null to time only noise.</param>
    /// <param name="cancel">Stops the measurement.</param>
    public static ReceiverLoad Measure(
        SimulatedLink link,
        PlanRequest request,
        Traffic? traffic,
        CancellationToken cancel
    )
    {
        double load = traffic?.Load ?? 0;
        double LoadOn(WorkEstimate each) => each.Link.LoadLike(link, load);
        int FewestBursts(WorkEstimate each) => (int)(MinBursts * (1 + LoadOn(each)));
        double limit = MaxSeconds * Math.Max(1, request.Effort);
        SimulatedLink timed = WorkEstimate.Widest(link, each =>
            (each.ProbeChips * each.NoiseChipSeconds) + (FewestBursts(each) * each.BurstSeconds(LoadOn(each))) <= limit
        );
        (WorkEstimate whole, WorkEstimate work) = (new(link), new(timed));
        double seconds = UsualSeconds * request.Effort;
        var random = new SeededRandom(request.Seed, stream: ulong.MaxValue);

        // Whole periods hold the receiver's occasional complete searches in their true proportion.
        double chips = work.ProbeChips * Math.Ceiling(seconds / (work.ProbeChips * work.NoiseChipSeconds));
        CpuMeter noise = timed.Time(new Traffic(SnrDb: 0), bursts: 0, chips, random, cancel);
        double perChip = noise.CpuSeconds / noise.Chips;
        double noiseCores =
            (perChip * whole.NoiseChipSeconds / work.NoiseChipSeconds * link.Settings.Waveform.ChipRate)
            + FrontEndCores(link, request.Settings, random, cancel);
        if (traffic is null)
            return new ReceiverLoad(noiseCores, Cores: null, noise.CpuSeconds / noise.ElapsedSeconds, timed != link);

        double burstSeconds = work.BurstSeconds(LoadOn(work));
        int bursts = (int)Math.Clamp(seconds / burstSeconds, FewestBursts(work), MaxBursts);
        CpuMeter busy = timed.Time(traffic with { Load = LoadOn(work) }, bursts, work.ProbeChips, random, cancel);
        double perBurst = Math.Max(0, busy.CpuSeconds - (perChip * busy.Chips)) / bursts;
        double burstCores = perBurst * whole.BurstSeconds(load) / burstSeconds * request.BurstsPerSecond;
        return new ReceiverLoad(
            noiseCores,
            noiseCores + burstCores,
            busy.CpuSeconds / busy.ElapsedSeconds,
            timed != link
        );
    }

    /// <summary>The cores that mixing and resampling take, where the capture's rate is not the simulated one.</summary>
    private static double FrontEndCores(
        SimulatedLink link,
        SearchSettings settings,
        SeededRandom random,
        CancellationToken cancel
    )
    {
        if (settings.Waveform == link.Settings.Waveform)
            return 0;
        return Math.Max(0, Time(settings) - Time(link.Settings));

        double Time(SearchSettings each)
        {
            double samplesPerChip = each.Waveform.SamplesPerChip;
            FrontEnd frontEnd = each.CreateFrontEnd(link.Book);
            var baseband = new SampleBuffer();
            var meter = new CpuMeter();
            var channel = new AwgnChannel(samplesPerChip, random);
            foreach (ReadOnlyMemory<double> piece in channel.Pieces([], FrontEndSamples, scale: 1, cancel))
            {
                meter.Start();
                frontEnd.Add(piece.Span, scale: 1, baseband);
                baseband.DiscardBefore(baseband.End);
                meter.Stop(piece.Length / 2 / samplesPerChip);
            }

            return meter.CpuSeconds / meter.Chips * each.Waveform.ChipRate;
        }
    }
}
