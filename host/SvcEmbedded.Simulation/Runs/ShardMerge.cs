using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>Joins all the shards of a run into the report that one process would have written.</summary>
internal static class ShardMerge
{
    private const int MaxListedShards = 50;

    public static SimulationReport Merge(IEnumerable<string> paths)
    {
        (string Path, SimulationReport Report)? first = null;
        var seen = new Dictionary<int, string>();
        var unfinished = new List<string>();
        foreach (string path in paths)
        {
            SimulationReport part = ReportFile.Load(path);
            first ??= (path, part);
            (string firstPath, SimulationReport sum) = first.Value;
            if (ReportFile.FindDifference(part, sum) is string difference)
                throw new InputException($"{path} and {firstPath} come from different runs: {difference}");
            if (part.Shard.Count != sum.Shard.Count)
            {
                throw new InputException(
                    $"{path} (shard {part.Shard}) and {firstPath} (shard {sum.Shard}) "
                        + "split the run differently, so they overlap"
                );
            }

            if (!seen.TryAdd(part.Shard.Number, path))
                throw new InputException($"{path} and {seen[part.Shard.Number]} overlap: both are shard {part.Shard}");
            if (!part.Complete)
                unfinished.Add($"{path} (shard {part.Shard})");
            else if (part != sum && sum.Complete)
                Add(sum, part, $"{path} and {firstPath}");
        }

        SimulationReport merged = first!.Value.Report;
        CheckComplete(merged.Shard.Count, seen, unfinished);

        merged.Shard = Shard.Whole;
        foreach (BlerCurve curve in merged.Curves)
            curve.Target = TargetSnr.Find(curve.Points, merged.Settings.TargetBler);
        return merged;
    }

    private static void CheckComplete(int count, Dictionary<int, string> seen, List<string> unfinished)
    {
        string Name(int number) => number == count ? $"{count}/{count} (or 0/{count})" : $"{number}/{count}";
        string[] missing = [.. Enumerable.Range(1, count).Except(seen.Keys).Select(Name)];
        var faults = new List<string>();
        if (missing.Length > 0)
            faults.Add($"missing shards: {FormatList(missing)}");
        if (unfinished.Count > 0)
            faults.Add($"unfinished, to be resumed by the same command: {FormatList(unfinished)}");
        if (faults.Count > 0)
            throw new InputException(string.Join("; ", faults));
    }

    private static void Add(SimulationReport sum, SimulationReport part, string names)
    {
        foreach ((BlerCurve total, BlerCurve curve) in sum.Curves.Zip(part.Curves))
        {
            (BlerPoint First, BlerPoint Second)[] pairs = [.. total.Points.Zip(curve.Points)];
            bool unitsDiffer = pairs.Any(pair => pair.First.Weights?.Exponent != pair.Second.Weights?.Exponent);
            if (total.ErasureThreshold != curve.ErasureThreshold || unitsDiffer)
            {
                throw new InputException(
                    $"{names} disagree about {curve.Name}, though their settings are the same: "
                        + "one is damaged or was edited"
                );
            }

            foreach ((BlerPoint point, BlerPoint other) in pairs)
                point.Add(other);
        }
    }

    private static string FormatList(IReadOnlyCollection<string> items) =>
        string.Join(", ", items.Take(MaxListedShards))
        + (items.Count > MaxListedShards ? $" and {items.Count - MaxListedShards} more" : "");
}
