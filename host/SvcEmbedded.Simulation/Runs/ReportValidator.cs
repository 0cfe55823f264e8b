using SvcEmbedded.Model;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>Checks that a report read from a file is consistent, so that a run could have written it.</summary>
internal static class ReportValidator
{
    // Beyond any weights that a run gives, and within what a double can hold when they are squared.
    private const int TooLowExponent = -400;
    private const int TooManyWeightBits = 500;

    public static bool IsValid(SimulationReport report) =>
        HasValidSettings(report.Settings, report.Shard)
        && report.Curves.Count > 0
        && report.Curves.All(curve => IsValid(curve, report));

    private static bool HasValidSettings(RunSettings settings, Shard shard)
    {
        bool shardExists = shard.Number >= 1 && shard.Number <= shard.Count && shard.Count <= Shard.MaxCount;
        bool canBeSharded = settings.Errors is null && settings.SnrDb.Count > 0;
        return shardExists
            && (shard.Count == 1 || canBeSharded)
            && settings.Blocks is >= 1 and <= RunSettings.MaxBlocks
            && settings.TargetBler is not (<= 0 or >= 1);
    }

    private static bool IsValid(BlerCurve? curve, SimulationReport report) =>
        curve is not null
        && curve.Bits is >= 1 and <= Mapping.MaxBits
        && curve.Chips is >= 1 and <= SpreadingMatrix.MaxChips
        && curve.ErasureThreshold is >= 0 and <= 255
        && (curve.FalseAlarms is null || IsValid(curve.FalseAlarms))
        && curve.Points.All(point => IsValid(point, report))
        && FollowsSnrList(curve, report);

    private static bool IsValid(FalseAlarms alarms) =>
        alarms.Count >= 0 && alarms.Count <= alarms.Blocks && alarms.Blocks <= RunSettings.MaxBlocks;

    private static bool IsValid(BlerPoint? point, SimulationReport report)
    {
        if (point is not { Wrong: >= 0, Erasures: >= 0, Blocks: >= 0 })
            return false;
        RunSettings settings = report.Settings;
        return point.SnrDb is >= SnrList.MinDb and <= SnrList.MaxDb
            && point.Wrong <= point.Blocks - point.Erasures
            && HasValidBlockCount(point, report)
            && (point.FailedBlocks ?? []).All(index => index >= 0 && index < settings.Blocks)
            && (point.Weights is null || (settings.Rare && IsValid(point.Weights)));
    }

    private static bool IsValid(WeightSums sums) =>
        sums.Exponent is < 0 and > TooLowExponent
        && sums.Wrong >= 0
        && sums.Wrong <= sums.Errors
        && sums.Squares >= 0
        && sums.Errors.GetBitLength() < TooManyWeightBits;

    /// <summary>
    /// Whether a point has all its blocks, or ends after a whole chunk because it had enough errors or was interrupted.
    /// </summary>
    private static bool HasValidBlockCount(BlerPoint point, SimulationReport report)
    {
        long shardBlocks = report.Shard.BlockCount(report.Settings.Blocks);
        if (point.Blocks >= shardBlocks)
            return point.Blocks == shardBlocks;
        bool endsWithChunk = point.Blocks % LinkSimulator.ChunkBlocks == 0;
        return endsWithChunk && (!report.Complete || point.HasEnoughErrors(report.Settings.Errors));
    }

    /// <summary>
    /// Whether a curve's SNRs match the listed SNRs. A search for a target has no list, and an unfinished run has only
    /// the first points of its list.
    /// </summary>
    private static bool FollowsSnrList(BlerCurve curve, SimulationReport report)
    {
        IReadOnlyList<double> listed = report.Settings.SnrDb;
        IEnumerable<double> expected = report.Complete ? listed : listed.Take(curve.Points.Count);
        return listed.Count == 0 || curve.Points.Select(point => point.SnrDb).SequenceEqual(expected);
    }
}
