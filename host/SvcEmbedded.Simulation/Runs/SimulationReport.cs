using System.Text.Json.Serialization;
using SvcEmbedded.Simulation.Decoders;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>
/// The result of a simulation run. It holds everything needed to resume the run or to merge its shards.
/// </summary>
internal sealed class SimulationReport
{
    public const string FormatName = "svc-simulation";

    /// <summary>
    /// The format version. Raise it also for any change to the random streams, since counts from different streams must
    /// not be combined.
    /// </summary>
    public const int CurrentVersion = 1;

    public string Format { get; init; } = FormatName;

    public int Version { get; init; } = CurrentVersion;

    public required RunSettings Settings { get; init; }

    public required Shard Shard { get; set; }

    [JsonRequired]
    public bool Complete { get; set; }

    public required IReadOnlyList<BlerCurve> Curves { get; init; }

    public static SimulationReport Start(
        IEnumerable<SimulatedCodec> codecs,
        RunSettings settings,
        Shard? shard = null
    ) =>
        new()
        {
            Settings = settings,
            Shard = shard ?? Shard.Whole,
            Curves = [.. codecs.Select(BlerCurve.Start)],
        };
}

/// <summary>The results of one codec.</summary>
internal sealed class BlerCurve
{
    public required string Name { get; set; }

    /// <summary>A codebook's fingerprint, or the name of a reference scheme.</summary>
    public required string Code { get; init; }

    public required int Bits { get; init; }

    public required int Chips { get; init; }

    public required SimulatedDecoder Decoder { get; init; }

    public required int ErasureThreshold { get; set; }

    /// <summary>The false alarms on noise alone. Null without an erasure threshold, when no block is erased.</summary>
    public FalseAlarms? FalseAlarms { get; set; }

    /// <summary>The SNR needed for the target BLER. Null if no target was set, or no two points bracket it.</summary>
    public TargetSnr? Target { get; set; }

    public required List<BlerPoint> Points { get; init; }

    public static BlerCurve Start(SimulatedCodec codec) =>
        new()
        {
            Name = codec.Name,
            Code = codec.CodeId,
            Bits = codec.Scheme.Bits,
            Chips = codec.Scheme.Chips,
            Decoder = codec.Decoder,
            ErasureThreshold = codec.ErasureThreshold,
            Points = [],
        };
}

/// <summary>The number of noise-only blocks that were decoded, and how many of them were not erased.</summary>
internal sealed record FalseAlarms(long Blocks, long Count)
{
    public double Rate => RateEstimate.Binomial(Count, Blocks).Rate;

    public double Low => RateEstimate.Binomial(Count, Blocks).Low;

    public double High => RateEstimate.Binomial(Count, Blocks).High;

    /// <summary>The false alarms at a threshold, given the histogram of confidence values on noise alone.</summary>
    public static FalseAlarms At(int threshold, long[] confidences) =>
        new(confidences.Sum(), confidences.Skip(threshold).Sum());

    /// <summary>
    /// The minimum threshold whose confidence interval lies wholly at or below the rate. If there is none, the highest
    /// possible threshold.
    /// </summary>
    public static int ThresholdFor(double rate, long[] confidences)
    {
        int highest = confidences.Length - 1;
        for (int threshold = 0; threshold < highest; threshold++)
        {
            // Testing the count first is cheap, and avoids computing most of the intervals.
            FalseAlarms alarms = At(threshold, confidences);
            if (alarms.Count <= rate * alarms.Blocks && alarms.High <= rate)
                return threshold;
        }

        return highest;
    }
}
