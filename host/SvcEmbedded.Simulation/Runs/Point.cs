using System.Text.Json.Serialization;
using SvcEmbedded.Simulation.Rare;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>
/// The counts at one SNR of a BLER curve. An error is a block that was not delivered: a wrong decode or an erasure.
/// </summary>
internal sealed class Point
{
    public const int MaxFailedBlocks = 100;

    // Under importance sampling, fewer blocks could miss a kind of failure altogether and still look precise.
    private const int LeastRareBlocks = 4 * LinkSimulator.ChunkBlocks;

    private (long Blocks, long Errors, Estimate Value)? known;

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
        Weights is null ? (double)Wrong / Math.Max(1, Blocks) : Estimate.Tidy(Weights.Mean(Weights.Wrong, Blocks));

    public double ErasureRate =>
        Weights is null
            ? (double)Erasures / Math.Max(1, Blocks)
            : Estimate.Tidy(Weights.Mean(Weights.Errors - Weights.Wrong, Blocks));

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

    private Estimate Estimate
    {
        get
        {
            if (known is null || known.Value.Blocks != Blocks || known.Value.Errors != Errors)
                known = (Blocks, Errors, Compute());
            return known.Value.Value;
        }
    }

    public bool HasEnough(long? errors) => EffectiveErrors >= errors && (Weights is null || Blocks >= LeastRareBlocks);

    public void Add(ChunkResult chunk, IEnumerable<long>? failures)
    {
        AddCounts(chunk.Blocks, chunk.Wrong, chunk.Erasures, failures);
        Weights = Weights?.Plus(chunk);
    }

    public void Add(Point other)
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

    private Estimate Compute()
    {
        if (Weights is null)
            return Estimate.Binomial(Errors, Blocks);
        return Weights.Errors.IsZero
            ? new Estimate(0, 0, Math.Min(1, RareSampler.MaxWeight * Estimate.Binomial(Errors, Blocks).High))
            : Estimate.Weighted(Weights.Mean(Weights.Errors, Blocks), EffectiveErrors);
    }
}
