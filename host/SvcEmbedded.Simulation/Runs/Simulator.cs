using System.Collections.Concurrent;
using System.Diagnostics;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Rare;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>
/// Runs the simulation that a report describes, from the report's current counts to the end. After cancellation, the
/// report keeps its counts.
/// </summary>
internal sealed class Simulator(
    SimulationReport report,
    int threads,
    IProgress<string>? progress = null,
    CancellationToken cancel = default
)
{
    private const int MaxSearchSteps = 60;

    // A search starts well inside the range of SNRs, with room to step either way.
    private const double MinStartDb = SnrList.MinDb / 2;
    private const double MaxStartDb = SnrList.MaxDb * 0.7;

    // A false-alarm measurement takes NoiseBlocks blocks, or the run's block limit if that is lower. It always takes
    // enough blocks to expect AlarmsToCount false alarms at the wanted rate.
    private const long NoiseBlocks = 1_000_000;
    private const double AlarmsToCount = 100;
    private const int ConfidenceLevels = 256;

    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(30);

    private readonly RunSettings settings = report.Settings;
    private readonly Stopwatch sinceCheckpoint = Stopwatch.StartNew();

    /// <summary>Called twice a minute, at moments when the report can be saved.</summary>
    public Action? Checkpoint { get; init; }

    /// <summary>Measures one codec from the start.</summary>
    public static BlerCurve Measure(
        SimulatedCodec codec,
        RunSettings settings,
        int threads = 1,
        CancellationToken cancel = default
    )
    {
        var report = SimulationReport.Start([codec], settings);
        new Simulator(report, threads, cancel: cancel).Run([codec]);
        return report.Curves[0];
    }

    /// <summary>Refuses settings that do not go together.</summary>
    public static void Check(SimulationReport report)
    {
        RunSettings settings = report.Settings;
        Shard shard = report.Shard;
        if (settings.SnrDb.Count == 0 && settings.TargetBler is null)
            throw new InputException("say where to measure: give --snr, or --target-bler to search for an SNR");
        if (shard.Count > 1 && (settings.Errors is not null || settings.SnrDb.Count == 0))
        {
            throw new InputException(
                "--shard needs --snr and --blocks, without --errors: a shard cannot see the errors of the others"
            );
        }

        CheckDecoders(settings, [.. report.Curves.Select(curve => curve.Decoder)]);
        if (settings.Rare && settings.EstimateErrorDb is not null)
        {
            throw new InputException(
                "--rare does not work with --estimate-error: "
                    + "it does not steer the estimate's errors, so it would miss the failures that they cause"
            );
        }

        bool hasLeastSquares = report.Curves.Any(curve => curve.Decoder == SimulatedDecoder.MmpLs);
        if (settings.Rare && settings.ConditionsAt(null).IsFading && hasLeastSquares)
        {
            throw new InputException(
                "--rare does not work with mmp-ls on Rayleigh fading: "
                    + "it does not reach all the ways in which that decoder fails there"
            );
        }
    }

    /// <param name="codecs">The codecs that the report was started with, in the same order.</param>
    public void Run(IReadOnlyList<SimulatedCodec> codecs)
    {
        Check(report);
        foreach ((SimulatedCodec given, BlerCurve curve) in codecs.Zip(report.Curves))
        {
            bool erases = settings.FalseAlarm is not null || curve.ErasureThreshold > 0;
            if (erases && curve.FalseAlarms is null)
                MeasureFalseAlarms(given, curve);
            SimulatedCodec codec = given with { ErasureThreshold = curve.ErasureThreshold };
            UnionBound? bound = codec.ComputeUnionBound(settings.Channel, cancel);
            foreach (double snrDb in settings.SnrDb)
                Measure(codec, curve, snrDb, bound);
            if (settings.SnrDb.Count == 0)
                SearchForTarget(codec, curve, settings.TargetBler!.Value, bound);
            curve.Target = TargetSnr.Find(curve.Points, settings.TargetBler);
        }

        report.Complete = true;
    }

    /// <summary>Refuses a decoder that cannot work on the channel.</summary>
    private static void CheckDecoders(RunSettings settings, SimulatedDecoder[] decoders)
    {
        ChannelConditions conditions = settings.ConditionsAt(null);
        foreach (SimulatedDecoder decoder in decoders)
        {
            if (conditions.HasRandomPhase && !decoder.IsBlind())
            {
                throw new InputException(
                    $"{decoder.Name()} needs a channel estimate, and --channel unknown-phase gives none: "
                        + "use --decoder blind, or blind-float for the same without quantisation"
                );
            }

            if (conditions.IsFading && decoder.IsBlind())
            {
                throw new InputException(
                    $"{decoder.Name()} needs one gain for the whole block, and --channel rayleigh gives each chip "
                        + "its own: use --channel unknown-phase, or --decoder ml"
                );
            }
        }

        if (settings.EstimateErrorDb is not null && decoders.All(decoder => decoder.IsBlind()))
            throw new InputException("--estimate-error has no use with a blind decoder, which takes no estimate");
    }

    /// <summary>Steps the SNR from a theoretical estimate until the curve crosses the target BLER.</summary>
    private void SearchForTarget(SimulatedCodec codec, BlerCurve curve, double target, UnionBound? bound)
    {
        double guess = bound?.SnrDbFor(target) ?? SpherePacking.SnrDb(curve.Bits, curve.Chips, target);
        double start = Math.Floor(Math.Clamp(guess, MinStartDb, MaxStartDb) / TargetSnr.StepDb) * TargetSnr.StepDb;
        bool IsAboveTarget(double snrDb) => Measure(codec, curve, snrDb, bound).Bler > target;

        // Adding zero turns −0 into 0.
        bool startsAbove = IsAboveTarget(start + 0.0);
        double stepDb = startsAbove ? TargetSnr.StepDb : -TargetSnr.StepDb;
        for (int step = 1; step <= MaxSearchSteps; step++)
        {
            if (IsAboveTarget(start + (step * stepDb)) != startsAbove)
                break;
        }

        curve.Points.Sort((x, y) => x.SnrDb.CompareTo(y.SnrDb));
    }

    private BlerPoint Measure(SimulatedCodec codec, BlerCurve curve, double snrDb, UnionBound? bound)
    {
        ChannelConditions conditions = settings.ConditionsAt(snrDb);
        BlerPoint? point = curve.Points.Find(known => known.SnrDb == snrDb);
        long shardBlocks = report.Shard.BlockCount(settings.Blocks);
        if (point is not null && (point.Blocks == shardBlocks || point.HasEnoughErrors(settings.Errors)))
            return point;

        string name = $"{curve.Name} {curve.Decoder.Name()}, {snrDb} dB";
        Tick(name);
        ImportancePlan? plan = settings.Rare ? ImportancePlan.Make(codec, conditions, threads, cancel) : null;
        if (point is null)
        {
            point = new BlerPoint
            {
                SnrDb = snrDb,
                UnionBound = bound is null ? null : RateEstimate.RoundSignificant(Math.Min(1, bound.BlerAt(snrDb))),
                Limit = SpherePackingLimit(codec.Scheme, snrDb),
                Weights = plan is null ? null : WeightSums.Empty(plan.WeightScale),
                FailedBlocks = settings.SaveFailures ? [] : null,
            };
            curve.Points.Add(point);
        }

        bool Accept((ChunkResult Counts, long[]? Failures) chunk)
        {
            point.Add(chunk.Counts, chunk.Failures);
            return !point.HasEnoughErrors(settings.Errors);
        }

        Func<long, (ChunkResult, long[]?)> MakeWorker()
        {
            var simulator = new LinkSimulator(codec, conditions, settings.Seed, plan)
            {
                Failures = settings.SaveFailures ? [] : null,
            };
            return k =>
            {
                simulator.Failures?.Clear();
                long chunk = report.Shard.ChunkIndex(k);
                ChunkResult counts = simulator.Run(chunk, Shard.BlocksInChunk(chunk, settings.Blocks), cancel);
                return (counts, simulator.Failures?.Take(BlerPoint.MaxFailedBlocks).ToArray());
            };
        }

        void ShowProgress()
        {
            double ofBlocks = (double)point.Blocks / shardBlocks;
            double ofErrors = (point.EffectiveErrors / settings.Errors) ?? 0;
            double done = Math.Min(Math.Max(ofBlocks, ofErrors), 1);

            // Importance sampling makes blocks fail on purpose, so their count says nothing of the code.
            string found = settings.Rare ? $"BLER about {point.Bler:0.0e0} from" : $"{point.Errors} errors in";
            Tick($"{name}: {found} {point.Blocks:N0} blocks, {done:0%} done");
        }

        var pool = new ChunkPool<(ChunkResult, long[]?)>(
            Shard.ChunksFor(point.Blocks),
            Shard.ChunksFor(shardBlocks),
            Accept
        );
        pool.Run(threads, MakeWorker, ShowProgress);
        return point;
    }

    /// <summary>The sphere-packing limit, where it applies.</summary>
    private double? SpherePackingLimit(Scheme scheme, double snrDb) =>
        settings.Channel switch
        {
            Channel.Awgn when scheme is QpskScheme => RateEstimate.RoundSignificant(
                SpherePacking.Bler(scheme.Bits, scheme.Chips, snrDb)
            ),
            Channel.Awgn or Channel.Rayleigh or Channel.UnknownPhase => null,
        };

    /// <summary>
    /// Measures false alarms on noise alone, and chooses the erasure threshold if a rate was given. Every shard repeats
    /// the whole measurement, so that all shards choose the same threshold.
    /// </summary>
    private void MeasureFalseAlarms(SimulatedCodec codec, BlerCurve curve)
    {
        long forRate = (long)Math.Ceiling((AlarmsToCount / settings.FalseAlarm) ?? 0);
        long blocks = Math.Max(Math.Min(NoiseBlocks, settings.Blocks), forRate);
        long done = 0;
        var histograms = new ConcurrentBag<long[]>();
        Func<long, int> MakeWorker()
        {
            var simulator = new LinkSimulator(codec, settings.ConditionsAt(null), settings.Seed)
            {
                ConfidenceHistogram = new long[ConfidenceLevels],
            };
            histograms.Add(simulator.ConfidenceHistogram);
            return chunk => simulator.Run(chunk, Shard.BlocksInChunk(chunk, blocks), cancel).Blocks;
        }

        bool Accept(int count)
        {
            done += count;
            return done < blocks;
        }

        void ShowProgress() =>
            Tick($"{curve.Name} {curve.Decoder.Name()}, noise alone: {done:N0} of {blocks:N0} blocks");

        new ChunkPool<int>(0, Shard.ChunksFor(blocks), Accept).Run(threads, MakeWorker, ShowProgress);
        long[] confidences = histograms.Aggregate((sum, other) => [.. sum.Zip(other, (x, y) => x + y)]);
        if (settings.FalseAlarm is double rate)
            curve.ErasureThreshold = FalseAlarms.ThresholdFor(rate, confidences);
        curve.FalseAlarms = FalseAlarms.At(curve.ErasureThreshold, confidences);
    }

    private void Tick(string status)
    {
        progress?.Report(status);
        if (sinceCheckpoint.Elapsed < CheckpointInterval)
            return;
        Checkpoint?.Invoke();
        sinceCheckpoint.Restart();
    }
}
