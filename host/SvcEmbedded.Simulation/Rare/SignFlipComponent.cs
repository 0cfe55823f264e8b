using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// The mixture component for erasures of correctly decoded blocks, which come from a few samples of the wrong sign at
/// any positions. Each chip may independently be biased past zero on its I or its Q rail, so the density is a product
/// over the chips.
/// </summary>
/// <param name="bhattacharyya">The Bhattacharyya coefficients of the channel.</param>
/// <param name="probability">The fraction of all blocks that this component draws.</param>
/// <param name="flipProbability">The probability of a sign flip, per chip.</param>
/// <param name="depth">How far past zero a flipped sample is centred, in units of its true magnitude.</param>
internal sealed class SignFlipComponent(
    Bhattacharyya bhattacharyya,
    double probability,
    double flipProbability,
    double depth
) : MixtureComponent
{
    // One component flips just enough samples. The other two flip twice and three times as many, less deeply.
    private const int ComponentCount = 3;
    private const double MaxFlippedFraction = 0.8;

    // The competing signal differs from a sample x by factor · x.
    private readonly float factor = (float)(-2 * (1 + depth));

    /// <summary>
    /// Creates the components for an erasure threshold. The confidence falls to the threshold when the samples of the
    /// wrong sign hold a fraction (1 − threshold / 256) / 2 of the total magnitude. On AWGN the likeliest cause is that
    /// just enough samples are fully negated. The next likeliest is shallower flips of more samples.
    /// </summary>
    public static IEnumerable<SignFlipComponent> ForThreshold(
        int threshold,
        int chips,
        Bhattacharyya bhattacharyya,
        double probability
    )
    {
        double flipsNeeded = chips * (1 - (threshold / 256.0));
        for (int multiple = 1; multiple <= ComponentCount; multiple++)
        {
            double count = Math.Min(multiple * Math.Ceiling(flipsNeeded), MaxFlippedFraction * chips);
            yield return new SignFlipComponent(
                bhattacharyya,
                probability / ComponentCount,
                count / chips,
                depth: Math.Min(1, flipsNeeded / count)
            );
        }
    }

    public override void Prepare(int message) => Probability = probability;

    public override void Bias(BlockBatch batch, int block, RandomStream random)
    {
        for (int k = block * batch.Chips; k < (block + 1) * batch.Chips; k++)
        {
            double draw = random.NextDouble();
            if (draw < flipProbability / 2)
                bhattacharyya.Bias(batch, k, di: factor * batch.X.I[k], dq: 0, fadeOnly: false);
            else if (draw < flipProbability)
                bhattacharyya.Bias(batch, k, di: 0, dq: factor * batch.X.Q[k], fadeOnly: false);
        }
    }

    public override double DensityRatio(BlockBatch batch, int block, MatchedBlock z)
    {
        double ratio = Probability;
        double squaredDistance = factor * factor / 2.0;
        double logCoefficient = bhattacharyya.LogPerChip(squaredDistance);
        int first = block * batch.Chips;

        // The density ratio of a chip that is flipped on one rail.
        double FlippedRatio(double matched, double x, double gain)
        {
            double along = factor * x * (matched - (gain * x));
            double halfEnergy = gain * squaredDistance / 2;
            return Math.Exp(((along - halfEnergy) / bhattacharyya.NoisePower) - logCoefficient);
        }

        for (int chip = 0; chip < batch.Chips; chip++)
        {
            double onI = FlippedRatio(z.I[chip], batch.X.I[first + chip], z.Gain[chip]);
            double onQ = FlippedRatio(z.Q[chip], batch.X.Q[first + chip], z.Gain[chip]);
            ratio *= 1 - flipProbability + (flipProbability / 2 * (onI + onQ));
        }

        return ratio;
    }
}
