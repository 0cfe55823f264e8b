using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// The mixture component that biases a block toward another codeword. Each competing codeword is chosen in proportion
/// to its Bhattacharyya coefficient with the sent codeword. A draw toward one competitor has the true density times the
/// square root of their likelihood ratio, divided by their coefficient. The coefficients cancel in the mixture, so its
/// density ratio is the sum of the square roots divided by the sum of the coefficients.
/// </summary>
/// <param name="scheme">The codewords.</param>
/// <param name="bhattacharyya">The Bhattacharyya coefficients of the channel.</param>
/// <param name="probability">The fraction of all blocks that this component draws.</param>
/// <param name="fadeOnly">
/// Whether to bias only the fading, and not the noise. A fixed-point decoder fails without any noise when all the chips
/// that tell two codewords apart fade until they round to zero. The noise power in the Bhattacharyya coefficients then
/// stands for the rounding error.
/// </param>
internal sealed class CodewordComponent(Scheme scheme, Bhattacharyya bhattacharyya, double probability, bool fadeOnly)
    : MixtureComponent
{
    // Terms that together add less than this fraction of the unbiased blocks' probability are skipped, which saves
    // their exponentials.
    private const double IgnoredFraction = 1e-6;

    private readonly double[] cumulative = new double[scheme.Messages];
    private readonly double[] metrics = new double[scheme.Messages];
    private readonly ComplexSamples competitor = new(scheme.Chips);
    private readonly MatchedBlock noiseless = new(scheme.Chips);
    private int sent;

    public override void Prepare(int message)
    {
        sent = message;
        scheme.ComputeBhattacharyya(sent, bhattacharyya, cumulative);
        cumulative[sent] = 0;
        ImportancePlan.Accumulate(cumulative);
        Probability = cumulative[^1] > ImportancePlan.MinCoefficient ? probability : 0;
    }

    public override void Bias(BlockBatch batch, int block, RandomStream random)
    {
        int message = ImportancePlan.PickIndex(cumulative, random.NextDouble());
        scheme.Encode([(ushort)message], competitor);
        bhattacharyya.Bias(batch, block, competitor, fadeOnly);
    }

    public override double DensityRatio(BlockBatch batch, int block, MatchedBlock z)
    {
        if (fadeOnly)
            LoadNoiseless(batch, block, z);
        scheme.ComputeMetrics(fadeOnly ? noiseless : z, metrics);
        double sentMetric = metrics[sent];
        metrics[sent] = double.NegativeInfinity;

        double scale = (fadeOnly ? 0.5 : 1) / bhattacharyya.NoisePower;
        double sum = 0;
        double floor = Math.Log(
            IgnoredFraction * ImportanceSampler.MinUnbiasedFraction * cumulative[^1] / metrics.Length
        );
        foreach (double metric in metrics)
        {
            double exponent = (metric - sentMetric) * scale;
            if (exponent > floor)
                sum += Math.Exp(exponent);
        }

        return Probability * sum / cumulative[^1];
    }

    /// <summary>Computes the matched filter output for the same fading and no noise.</summary>
    private void LoadNoiseless(BlockBatch batch, int block, MatchedBlock z)
    {
        int first = block * batch.Chips;
        for (int chip = 0; chip < batch.Chips; chip++)
        {
            noiseless.I[chip] = z.Gain[chip] * batch.X.I[first + chip];
            noiseless.Q[chip] = z.Gain[chip] * batch.X.Q[first + chip];
        }
    }
}
