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
internal sealed record Thoroughness(int Seeds, int Errors, int CurveErrors, (int Small, int Large) OcaRestarts)
{
    private const int MostSmallColumns = 24;

    public static Thoroughness Full { get; } = new(Seeds: 5, Errors: 1000, CurveErrors: 400, OcaRestarts: (48, 6));

    public static Thoroughness Quick { get; } = new(Seeds: 3, Errors: 200, CurveErrors: 100, OcaRestarts: (1, 1));

    public int OcaRestartsFor(int columns) => columns <= MostSmallColumns ? OcaRestarts.Small : OcaRestarts.Large;
}

/// <summary>One matrix, and the SNR that it needs for the BLER at which the paper compares.</summary>
internal sealed record Trial(
    PaperFigure Figure,
    Method Method,
    ulong Seed,
    Codebook Book,
    IReadOnlyDictionary<(Channel, SimulatedDecoder), TargetSnr?> Needs
)
{
    public double SnrDb(Channel channel, SimulatedDecoder decoder) =>
        Needs[(channel, decoder)]?.SnrDb ?? double.PositiveInfinity;
}

/// <summary>The plotted curve of the seed that needs the median SNR.</summary>
internal sealed record MedianCurve(Trial Trial, Channel Channel, SimulatedDecoder Decoder, IReadOnlyList<Point> Points);

/// <summary>Designs the paper's matrices and measures them. Jobs run in parallel, each on one thread.</summary>
internal sealed class Reproduction(
    Thoroughness thoroughness,
    ulong firstSeed,
    int threads,
    IProgress<string>? progress = null,
    CancellationToken cancel = default
)
{
    // A plotted curve starts where the sphere-packing limit has this rate, and has a point every dB.
    private const double StartingLimit = 0.1;
    private const int MostPoints = 17;

    // Counting is quicker than importance sampling down to this rate.
    private const double LeastCountedBler = 0.01;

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

    public (Trial[] Trials, MedianCurve[] Curves) Run(IReadOnlyList<PaperFigure> figures)
    {
        var designs =
            from method in PaperFigure.Methods
            from figure in figures.Reverse()
            from k in Enumerable.Range(0, thoroughness.Seeds)
            select (figure, method, seed: firstSeed + (ulong)k);
        Trial[] trials = InParallel("matrices", [.. designs], job => Try(job.figure, job.method, job.seed));

        var traces =
            from seeds in trials.GroupBy(trial => (trial.Figure, trial.Method))
            from condition in Conditions
            select (median: Median(seeds, condition.Channel, condition.Decoder), condition.Channel, condition.Decoder);
        MedianCurve[] curves = InParallel("curves", [.. traces], job => Trace(job.median, job.Channel, job.Decoder));
        return (trials, curves);
    }

    /// <summary>
    /// Measures the reference schemes and our own designs, for comparison with each measured OCA matrix.
    /// </summary>
    public Alternative[] Compare(IEnumerable<Trial> trials)
    {
        var designs =
            from oca in trials
            where oca.Method == Method.Oca
            from design in Alternative.Beside(oca, cancel)
            select (oca, design.Name, design.Build);
        return InParallel("other designs", [.. designs], job => TryAlternative(job.oca, job.Name, job.Build()));
    }

    private Alternative TryAlternative(Trial oca, string name, Scheme scheme)
    {
        var contender = new Contender(name, scheme, SimulatedDecoder.MlFloat, Identity: name, ErasureThreshold: 0);
        double SnrDb(Channel channel)
        {
            RunSettings settings = Settings(oca.Figure, channel, contender.Decoder, oca.Seed, thoroughness.Errors);
            settings = settings with { TargetBler = oca.Figure.BlerOn(channel) };
            return Simulator.Measure(contender, settings, cancel: cancel).Target?.SnrDb ?? double.PositiveInfinity;
        }

        Dictionary<Channel, double> needs = PaperFigure.Channels.ToDictionary(channel => channel, SnrDb);
        return new Alternative(oca.Figure, name, Alternative.CoherenceOf(scheme), needs);
    }

    private Trial Median(IEnumerable<Trial> seeds, Channel channel, SimulatedDecoder decoder) =>
        seeds.OrderBy(trial => trial.SnrDb(channel, decoder)).ElementAt(thoroughness.Seeds / 2);

    private Trial Try(PaperFigure figure, Method method, ulong seed)
    {
        var request = new DesignRequest(figure.Bits, figure.Chips)
        {
            Method = method,
            Columns = figure.Columns,
            Seed = seed,
            Restarts = method == Method.Oca ? thoroughness.OcaRestartsFor(figure.Columns) : null,
        };
        Codebook book = Designer.Design(request, cancel: cancel);
        var needs = new Dictionary<(Channel, SimulatedDecoder), TargetSnr?>();
        foreach ((Channel channel, SimulatedDecoder decoder) in Conditions)
        {
            RunSettings settings = Settings(figure, channel, decoder, seed, thoroughness.Errors);
            Curve curve = Measure(book, decoder, settings with { TargetBler = figure.BlerOn(channel) });
            needs[(channel, decoder)] = curve.Target;
        }

        return new Trial(figure, method, seed, book, needs);
    }

    /// <summary>Measures a curve from a BLER near 0.5 down to half the paper's BLER, over at most 16 dB.</summary>
    private MedianCurve Trace(Trial trial, Channel channel, SimulatedDecoder decoder)
    {
        RunSettings settings = Settings(trial.Figure, channel, decoder, trial.Seed, thoroughness.CurveErrors);
        double first = Math.Round(SpherePacking.SnrDb(trial.Figure.Bits, trial.Figure.Chips, StartingLimit));
        double lastBler = trial.Figure.BlerOn(channel) / 2;
        var points = new List<Point>();
        while (points.Count < MostPoints && (points.Count == 0 || points[^1].Bler > lastBler))
        {
            bool rare = settings.Rare && points.Count > 0 && points[^1].Bler < LeastCountedBler;
            RunSettings next = settings with { SnrDb = [first + points.Count], Rare = rare };
            points.AddRange(Measure(trial.Book, decoder, next).Points);
        }

        return new MedianCurve(trial, channel, decoder, points);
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
        bool rare = !fades || (decoder != SimulatedDecoder.MmpLs && figure.BlerOn(channel) < LeastCountedBler);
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

    private Curve Measure(Codebook book, SimulatedDecoder decoder, RunSettings settings) =>
        Simulator.Measure(Contender.Of("", book, decoder), settings, cancel: cancel);

    private TResult[] InParallel<TJob, TResult>(string what, TJob[] jobs, Func<TJob, TResult> run)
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
