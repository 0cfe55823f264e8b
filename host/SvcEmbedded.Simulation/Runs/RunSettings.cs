using SvcEmbedded.Analysis;
using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>
/// Everything that determines a run's counts, apart from the codecs. Threads and shards do not affect the counts.
/// </summary>
internal sealed record RunSettings
{
    public const double DefaultLevelDbfs = -18;
    public const long MaxBlocks = 1_000_000_000_000_000;

    private const long DefaultErrors = 100;
    private const long DefaultRareErrors = 500;
    private const double DefaultBlocks = 1e7;
    private const double DefaultBlocksToCountErrors = 1e9;

    // A point gets this multiple of the blocks that its errors would take at the target BLER.
    private const double TargetMargin = 10;

    public required Channel Channel { get; init; }

    /// <summary>The SNRs to measure, in dB. Empty if the run searches for the target BLER instead.</summary>
    public IReadOnlyList<double> SnrDb { get; init; } = [];

    public ulong Seed { get; init; } = 1;

    /// <summary>The maximum number of blocks per point.</summary>
    public required long Blocks { get; init; }

    /// <summary>A point stops after the chunk that brings its effective error count to this number.</summary>
    public long? Errors { get; init; }

    public bool Rare { get; init; }

    public double LevelDbfs { get; init; } = DefaultLevelDbfs;

    public double? EstimateErrorDb { get; init; }

    public double? TargetBler { get; init; }

    /// <summary>The false-alarm rate for which each curve's erasure threshold is chosen.</summary>
    public double? FalseAlarm { get; init; }

    /// <summary>Whether each point lists its first failing blocks.</summary>
    public bool SaveFailures { get; init; }

    /// <summary>
    /// Fills in the block and error limits that the user left out. The default block limit makes sure that the run
    /// ends, but is high enough that the error limit usually ends it first.
    /// </summary>
    public static (long Blocks, long? Errors) ResolveLimits(long? blocks, long? errors, bool rare, double? targetBler)
    {
        if (blocks is long given)
            return (given, errors);
        long wanted = errors ?? (rare ? DefaultRareErrors : DefaultErrors);
        double minBlocks = errors is null || rare ? DefaultBlocks : DefaultBlocksToCountErrors;
        double forTarget = !rare && targetBler is double target ? TargetMargin * wanted / target : 0;
        return ((long)Math.Clamp(forTarget, minBlocks, MaxBlocks), wanted);
    }

    public ChannelConditions ConditionsAt(double? snrDb) => new(Channel, snrDb, LevelDbfs, EstimateErrorDb);
}
