using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Radio.Planning;

/// <summary>What a simulation of the real transmitter and receiver says of a link.</summary>
/// <param name="Request">The link.</param>
/// <param name="Sensitivity">The losses of a lone sender.</param>
/// <param name="SensitivityOffsetHz">The range of frequencies in those trials, which may be narrowed.</param>
/// <param name="Traffic">The senders' levels and load.</param>
/// <param name="Crowd">The losses among the senders, or null where the load is hopeless.</param>
/// <param name="CrowdOffsetHz">The range of the senders' frequencies, which may be narrowed.</param>
/// <param name="Cpu">The only part that depends on the machine.</param>
internal sealed record LinkPlan(
    PlanRequest Request,
    Sensitivity Sensitivity,
    double SensitivityOffsetHz,
    Traffic Traffic,
    LossCount? Crowd,
    double CrowdOffsetHz,
    ReceiverLoad Cpu
)
{
    /// <summary>A crowd is not simulated above this load within a chip rate of a sender.</summary>
    public const double HopelessLoad = 8;

    // At an effort of 1, in the seconds of a WorkEstimate.
    private const double SensitivitySeconds = 26;
    private const double CrowdSeconds = 12;

    // At an effort of 1, more bursts than these are not worth the wait.
    private const int MaxSensitivityBursts = 30_000;
    private const int MaxCrowdBursts = 10_000;

    // The search is narrowed until the work pays for this many bursts. Fewer than the minimum are never sent.
    private const int EnoughSensitivityBursts = 120;
    private const int EnoughCrowdBursts = 60;
    private const int MinBursts = 40;

    // About how many captures the search for the sensitivity starts, however few its bursts.
    private const int SensitivityCaptures = 15;
    private const int CrowdCaptures = 4;

    // Where no SNR loses under 1%, the crowd's levels are set as if it were this many dB above the guessed threshold.
    private const double FallbackDb = 3;

    public static LinkPlan Make(PlanRequest request, IProgress<string>? progress, CancellationToken cancel)
    {
        if (request.DutyCycle > 1)
            throw new InputException($"--interval must be at least a burst's airtime, {request.AirtimeSeconds:G4} s");
        var link = new SimulatedLink(request.Book, request.Settings);
        var runner = new TrialRunner(request.Seed, progress, cancel);

        double LoneBursts(WorkEstimate work) =>
            ((request.Effort * SensitivitySeconds) - (SensitivityCaptures * work.StartSeconds))
            / work.BurstSeconds(load: 0);
        SimulatedLink lone = WorkEstimate.Widest(link, work => LoneBursts(work) >= EnoughSensitivityBursts);
        long bursts = Limit(LoneBursts(new WorkEstimate(lone)), MinBursts, request.Effort * MaxSensitivityBursts);
        Sensitivity sensitivity = new SensitivitySearch(lone, runner, bursts).Run();

        double usualDb = sensitivity.For(Sensitivity.UsualTarget)?.SnrDb
            ?? (SensitivitySearch.GuessDb(request.Book.Chips) + FallbackDb);
        double weakestDb = request.WeakestSnrDb ?? (int)Math.Round(usualDb + PlanRequest.DefaultMarginDb);
        var traffic = new Traffic(weakestDb, request.SpreadDb, request.Load);
        bool isHopeless = request.Load * link.SharedBand > HopelessLoad;
        (LossCount? crowd, SimulatedLink crowded) = isHopeless
            ? (null, link)
            : SimulateCrowd(link, traffic, request.Effort, runner);

        progress?.Report("timing the receiver");
        var cpu = ReceiverLoad.Measure(link, request, isHopeless ? null : traffic, cancel);
        return new LinkPlan(
            request,
            sensitivity,
            lone.Settings.MaxOffsetHz,
            traffic,
            crowd,
            crowded.Settings.MaxOffsetHz,
            cpu
        );
    }

    private static (LossCount?, SimulatedLink) SimulateCrowd(
        SimulatedLink link,
        Traffic traffic,
        double effort,
        TrialRunner runner
    )
    {
        // A denser crowd needs more bursts to build up.
        double density = Math.Max(1, traffic.Load * link.SharedBand);
        double Bursts(WorkEstimate work) =>
            ((effort * CrowdSeconds) - (CrowdCaptures * work.StartSeconds))
            / work.BurstSeconds(work.Link.LoadLike(link, traffic.Load));
        SimulatedLink crowded = WorkEstimate.Widest(link, work => Bursts(work) >= density * EnoughCrowdBursts);
        long bursts = Limit(Bursts(new WorkEstimate(crowded)), density * MinBursts, effort * MaxCrowdBursts);
        runner.BeginStage("senders", bursts);
        Traffic simulated = traffic with { Load = crowded.LoadLike(link, traffic.Load) };
        return (runner.Run(crowded, [(simulated, bursts)])[0], crowded);
    }

    private static long Limit(double bursts, double min, double max) => (long)Math.Max(min, Math.Min(bursts, max));
}
