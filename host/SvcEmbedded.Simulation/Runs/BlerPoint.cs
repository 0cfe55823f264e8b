using System.Text.Json.Serialization;
using SvcEmbedded.Simulation.Rare;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>
/// The counts at one SNR of a BLER curve. An error is a block that was not delivered: a wrong decode or an erasure.
/// </summary>
internal sealed class BlerPoint
{
    public const int MaxFailedBlocks = 100;

    // Under importance sampling, fewer blocks could miss a kind of failure altogether and still look precise.
    private const int MinRareBlocks = 4 * LinkSimulator.ChunkBlocks;

    private (long Blocks, long Errors, RateEstimate Value)? cached;

    public required double SnrDb { get; init; }

    [JsonRequired]
    public long Blocks { get; set; }

    public long Errors => Wrong + Erasures;

    public double Bler => Estimate.Rate;

    public double Low => Estimate.Low;

    public double High => Estimate.High;

    [JsonRequired]
    public long Wrong { get; set; }

    [JsonRequired]
    public long Erasures { get; set; }

    public double WrongRate =>
        Weights is null
            ? (double)Wrong / Math.Max(1, Blocks)
            : RateEstimate.RoundSignificant(Weights.Mean(Weights.Wrong, Blocks));

    public double ErasureRate =>
        Weights is null
            ? (double)Erasures / Math.Max(1, Blocks)
            : RateEstimate.RoundSignificant(Weights.Mean(Weights.Errors - Weights.Wrong, Blocks));

    public double? UnionBound { get; init; }

    public double? Limit { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public WeightSums? Weights { get; set; }

    /// <summary>
    /// The indices in the run of the first failing blocks, from which their samples can be regenerated.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public List<long>? FailedBlocks { get; init; }

    [JsonIgnore]
    public double EffectiveErrors => Weights?.EffectiveErrors(Blocks) ?? Errors;

    private RateEstimate Estimate
    {
        get
        {
            if (cached is null || cached.Value.Blocks != Blocks || cached.Value.Errors != Errors)
                cached = (Blocks, Errors, Compute());
            return cached.Value.Value;
        }
    }

    public bool HasEnoughErrors(long? errors) =>
        EffectiveErrors >= errors && (Weights is null || Blocks >= MinRareBlocks);

    public void Add(ChunkResult chunk, IEnumerable<long>? failures)
    {
        AddCounts(chunk.Blocks, chunk.Wrong, chunk.Erasures, failures);
        Weights = Weights?.Plus(chunk);
    }

    public void Add(BlerPoint other)
    {
        AddCounts(other.Blocks, other.Wrong, other.Erasures, other.FailedBlocks);
        Weights = Weights?.Plus(other.Weights!);
    }

    private void AddCounts(long blocks, long wrong, long erasures, IEnumerable<long>? failures)
    {
        Blocks += blocks;
        Wrong += wrong;
        Erasures += erasures;
        if (FailedBlocks is null || failures is null)
            return;
        FailedBlocks.AddRange(failures);
        FailedBlocks.Sort();
        if (FailedBlocks.Count > MaxFailedBlocks)
            FailedBlocks.RemoveRange(MaxFailedBlocks, FailedBlocks.Count - MaxFailedBlocks);
    }

    private RateEstimate Compute()
    {
        if (Weights is null)
            return RateEstimate.Binomial(Errors, Blocks);
        return Weights.Errors.IsZero
            ? new RateEstimate(
                0,
                0,
                Math.Min(1, ImportanceSampler.MaxWeight * RateEstimate.Binomial(Errors, Blocks).High)
            )
            : RateEstimate.Weighted(Weights.Mean(Weights.Errors, Blocks), EffectiveErrors);
    }
}
