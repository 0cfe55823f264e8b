using System.Collections.Concurrent;
using SvcEmbedded.Analysis;
using SvcEmbedded.Design;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Runs;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Paper;

/// <summary>How much work a reproduction of the paper does.</summary>
/// <param name="Seeds">The number of matrices per method and shape. Odd, so that one matrix is the median.</param>
/// <param name="Errors">
/// The errors to collect at each point from which a required SNR is read, on Rayleigh fading.
/// </param>
/// <param name="CurveErrors">The errors to collect at each point that is only plotted, on Rayleigh fading.</param>
/// <param name="OcaRestarts">
/// The number of OCA restarts at 24 columns, where each takes under a second, and at 65 columns, where each takes
/// several seconds.
/// </param>
internal sealed record ReproductionEffort(int Seeds, int Errors, int CurveErrors, (int Small, int Large) OcaRestarts)
{
    private const int MaxSmallColumns = 24;

    public static ReproductionEffort Full { get; } =
        new(Seeds: 5, Errors: 1000, CurveErrors: 400, OcaRestarts: (48, 6));

    public static ReproductionEffort Quick { get; } = new(Seeds: 3, Errors: 200, CurveErrors: 100, OcaRestarts: (1, 1));

    public int OcaRestartsFor(int columns) => columns <= MaxSmallColumns ? OcaRestarts.Small : OcaRestarts.Large;
}

/// <summary>One matrix, and the SNR that it needs for the BLER at which the paper compares.</summary>
internal sealed record MatrixMeasurement(
    PaperFigure Figure,
    Method Method,
    ulong Seed,
    Codebook Book,
    IReadOnlyDictionary<(Channel, SimulatedDecoder), TargetSnr?> RequiredSnrs
)
{
    public double SnrDb(Channel channel, SimulatedDecoder decoder) =>
        RequiredSnrs[(channel, decoder)]?.SnrDb ?? double.PositiveInfinity;
}

/// <summary>The plotted curve of the seed that needs the median SNR.</summary>
internal sealed record MedianCurve(
    MatrixMeasurement MatrixMeasurement,
    Channel Channel,
    SimulatedDecoder Decoder,
    IReadOnlyList<BlerPoint> Points
);

/// <summary>Designs the paper's matrices and measures them. Jobs run in parallel, each on one thread.</summary>
internal sealed class PaperReproduction(
    ReproductionEffort effort,
    ulong firstSeed,
    int threads,
    IProgress<string>? progress = null,
    CancellationToken cancel = default
)
{
    // A plotted curve starts where the sphere-packing limit has this rate, and has a point every dB.
    private const double StartingBler = 0.1;
    private const int MaxPoints = 17;

    // Counting is quicker than importance sampling down to this rate.
    private const double MinCountedBler = 0.01;

    // Curves are steeper on AWGN, so the error count divided by this factor fixes an SNR just as precisely.
    private const int AwgnSteepness = 3;

    // The block limits of a point. Importance sampling gets RareBlocksPerError blocks per wanted error. Plain counting
    // gets CountingMargin times the blocks that the errors would take at the paper's BLER.
    private const long RareBlocksPerError = 1000;
    private const int CountingMargin = 5;

    public static IReadOnlyList<SimulatedDecoder> Decoders { get; } = [SimulatedDecoder.Mmp, SimulatedDecoder.MmpLs];

    public static IEnumerable<(Channel Channel, SimulatedDecoder Decoder)> Conditions =>
        from channel in PaperFigure.Channels
        from decoder in Decoders
        select (channel, decoder);

    public (MatrixMeasurement[] Trials, MedianCurve[] Curves) Run(IReadOnlyList<PaperFigure> figures)
    {
        var designs =
            from method in PaperFigure.Methods
            from figure in figures.Reverse()
            from k in Enumerable.Range(0, effort.Seeds)
            select (figure, method, seed: firstSeed + (ulong)k);
        MatrixMeasurement[] measurements = RunInParallel("matrices", [.. designs], job =>
            MeasureMatrix(job.figure, job.method, job.seed)
        );

        var curveJobs =
            from seeds in measurements.GroupBy(measurement => (measurement.Figure, measurement.Method))
            from condition in Conditions
            select (median: Median(seeds, condition.Channel, condition.Decoder), condition.Channel, condition.Decoder);
        MedianCurve[] curves = RunInParallel("curves", [.. curveJobs], job =>
            MeasureCurve(job.median, job.Channel, job.Decoder)
        );
        return (measurements, curves);
    }

    /// <summary>
    /// Measures the reference schemes and our own designs, for comparison with each measured OCA matrix.
    /// </summary>
    public AlternativeResult[] MeasureAlternatives(IEnumerable<MatrixMeasurement> measurements)
    {
        var designs =
            from oca in measurements
            where oca.Method == Method.Oca
            from design in AlternativeResult.DesignsToCompare(oca, cancel)
            select (oca, design.Name, design.Build);
        return RunInParallel("other designs", [.. designs], job => MeasureAlternative(job.oca, job.Name, job.Build()));
    }

    private AlternativeResult MeasureAlternative(MatrixMeasurement oca, string name, Scheme scheme)
    {
        var codec = new SimulatedCodec(name, scheme, SimulatedDecoder.MlFloat, CodeId: name, ErasureThreshold: 0);
        double SnrDb(Channel channel)
        {
            RunSettings settings = Settings(oca.Figure, channel, codec.Decoder, oca.Seed, effort.Errors);
            settings = settings with { TargetBler = oca.Figure.BlerOn(channel) };
            return Simulator.Measure(codec, settings, cancel: cancel).Target?.SnrDb ?? double.PositiveInfinity;
        }

        Dictionary<Channel, double> requiredSnrs = PaperFigure.Channels.ToDictionary(channel => channel, SnrDb);
        return new AlternativeResult(oca.Figure, name, AlternativeResult.CoherenceOf(scheme), requiredSnrs);
    }

    private MatrixMeasurement Median(IEnumerable<MatrixMeasurement> seeds, Channel channel, SimulatedDecoder decoder) =>
        seeds.OrderBy(measurement => measurement.SnrDb(channel, decoder)).ElementAt(effort.Seeds / 2);

    private MatrixMeasurement MeasureMatrix(PaperFigure figure, Method method, ulong seed)
    {
        var request = new DesignRequest(figure.Bits, figure.Chips)
        {
            Method = method,
            Columns = figure.Columns,
            Seed = seed,
            Restarts = method == Method.Oca ? effort.OcaRestartsFor(figure.Columns) : null,
        };
        Codebook book = Designer.Design(request, cancel: cancel);
        var requiredSnrs = new Dictionary<(Channel, SimulatedDecoder), TargetSnr?>();
        foreach ((Channel channel, SimulatedDecoder decoder) in Conditions)
        {
            RunSettings settings = Settings(figure, channel, decoder, seed, effort.Errors);
            BlerCurve curve = Measure(book, decoder, settings with { TargetBler = figure.BlerOn(channel) });
            requiredSnrs[(channel, decoder)] = curve.Target;
        }

        return new MatrixMeasurement(figure, method, seed, book, requiredSnrs);
    }

    /// <summary>Measures a curve from a BLER near 0.5 down to half the paper's BLER, over at most 16 dB.</summary>
    private MedianCurve MeasureCurve(MatrixMeasurement measurement, Channel channel, SimulatedDecoder decoder)
    {
        RunSettings settings = Settings(measurement.Figure, channel, decoder, measurement.Seed, effort.CurveErrors);
        double first = Math.Round(SpherePacking.SnrDb(measurement.Figure.Bits, measurement.Figure.Chips, StartingBler));
        double lastBler = measurement.Figure.BlerOn(channel) / 2;
        var points = new List<BlerPoint>();
        while (points.Count < MaxPoints && (points.Count == 0 || points[^1].Bler > lastBler))
        {
            bool rare = settings.Rare && points.Count > 0 && points[^1].Bler < MinCountedBler;
            RunSettings next = settings with { SnrDb = [first + points.Count], Rare = rare };
            points.AddRange(Measure(measurement.Book, decoder, next).Points);
        }

        return new MedianCurve(measurement, channel, decoder, points);
    }

    private static RunSettings Settings(
        PaperFigure figure,
        Channel channel,
        SimulatedDecoder decoder,
        ulong seed,
        int errors
    )
    {
        // On fading, importance sampling does not reach all the failures of least squares.
        bool fades = channel == Channel.Rayleigh;
        bool rare = !fades || (decoder != SimulatedDecoder.MmpLs && figure.BlerOn(channel) < MinCountedBler);
        int wanted = fades ? errors : errors / AwgnSteepness;
        return new RunSettings
        {
            Channel = channel,
            Seed = seed,
            Errors = wanted,
            Rare = rare,
            Blocks = rare ? RareBlocksPerError * wanted : (long)(CountingMargin * wanted / figure.BlerOn(channel)),
        };
    }

    private BlerCurve Measure(Codebook book, SimulatedDecoder decoder, RunSettings settings) =>
        Simulator.Measure(SimulatedCodec.Of("", book, decoder), settings, cancel: cancel);

    private TResult[] RunInParallel<TJob, TResult>(string what, TJob[] jobs, Func<TJob, TResult> run)
    {
        var results = new TResult[jobs.Length];
        int done = 0;
        Parallel.ForEach(
            Partitioner.Create(Enumerable.Range(0, jobs.Length), EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancel },
            k =>
            {
                results[k] = run(jobs[k]);
                int count = Interlocked.Increment(ref done);
                progress?.Report($"{count} of {jobs.Length} {what} measured");
            }
        );
        return results;
    }
}
