using System.Numerics;
using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>
/// The sums of the importance weights of a point's failing blocks. The sums are integers, so that they do not depend on
/// how the chunks were divided among shards.
/// </summary>
/// <param name="Exponent">A weight is in units of 2^Exponent, and a squared weight in units of 2^(2·Exponent).</param>
/// <param name="Errors">The sum of the weights of all failing blocks.</param>
/// <param name="Wrong">The sum of the weights of the failing blocks that were not erased.</param>
/// <param name="Squares">
/// The sum over batches of the square of each batch's total weight. The blocks of a batch have the same message, so
/// batches are the independent draws.
/// </param>
internal sealed record WeightSums(int Exponent, BigInteger Errors, BigInteger Wrong, BigInteger Squares)
{
    private const int FractionBits = 40;

    public static WeightSums Empty(double unit) => new(Math.ILogB(unit) - FractionBits, 0, 0, 0);

    public WeightSums Plus(WeightSums other) =>
        new(Exponent, Errors + other.Errors, Wrong + other.Wrong, Squares + other.Squares);

    public WeightSums Plus(ChunkResult chunk) =>
        Plus(
            new WeightSums(
                Exponent,
                new(Math.ScaleB(chunk.Weight, -Exponent)),
                new(Math.ScaleB(chunk.WrongWeight, -Exponent)),
                new(Math.ScaleB(chunk.SquaredBatchWeight, -2 * Exponent))
            )
        );

    public double Mean(BigInteger sum, long blocks) => Math.ScaleB((double)sum / Math.Max(1, blocks), Exponent);

    /// <summary>
    /// The number of errors that plain counting would need for the same precision: the squared mean divided by its
    /// variance.
    /// </summary>
    public double EffectiveErrors(long blocks)
    {
        // With few batches the variance estimate is unreliable, so the larger second moment about zero is used.
        const int MinBatchesForVariance = 100;
        double sum = (double)Errors;
        double batches = Math.Ceiling((double)blocks / BlockBatch.Blocks);
        double spread = (double)Squares - (batches < MinBatchesForVariance ? 0 : sum * sum / batches);
        return sum == 0 ? 0 : Math.Min(blocks, sum * sum / Math.Max(spread, 1));
    }
}
