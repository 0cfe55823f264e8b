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
/// <param name="affinity">The Bhattacharyya coefficients of the channel.</param>
/// <param name="share">The fraction of all blocks that this component draws.</param>
/// <param name="fadeOnly">
/// Whether to bias only the fading, and not the noise. A fixed-point decoder fails without any noise when all the chips
/// that tell two codewords apart fade until they round to zero. The noise power in the Bhattacharyya coefficients then
/// stands for the rounding error.
/// </param>
internal sealed class CodewordRivals(Scheme scheme, Affinity affinity, double share, bool fadeOnly) : Rivals
{
    // Terms that together add less than this fraction of the unbiased blocks' probability are skipped, which saves
    // their exponentials.
    private const double IgnoredPart = 1e-6;

    private readonly double[] cumulative = new double[scheme.Messages];
    private readonly double[] metrics = new double[scheme.Messages];
    private readonly Samples rival = new(scheme.Chips);
    private readonly MatchedBlock noiseless = new(scheme.Chips);
    private int sent;

    public override void Prepare(int message)
    {
        sent = message;
        scheme.Affinities(sent, affinity, cumulative);
        cumulative[sent] = 0;
        RarePlan.Accumulate(cumulative);
        Share = cumulative[^1] > RarePlan.Negligible ? share : 0;
    }

    public override void Push(Batch batch, int block, RandomStream random)
    {
        int message = RarePlan.Pick(cumulative, random.NextDouble());
        scheme.Encode([(ushort)message], rival);
        affinity.Push(batch, block, rival, fadeOnly);
    }

    public override double DensityRatio(Batch batch, int block, MatchedBlock z)
    {
        if (fadeOnly)
            LoadNoiseless(batch, block, z);
        scheme.Metrics(fadeOnly ? noiseless : z, metrics);
        double own = metrics[sent];
        metrics[sent] = double.NegativeInfinity;

        double scale = (fadeOnly ? 0.5 : 1) / affinity.NoisePower;
        double sum = 0;
        double floor = Math.Log(IgnoredPart * RareSampler.PlainShare * cumulative[^1] / metrics.Length);
        foreach (double metric in metrics)
        {
            double exponent = (metric - own) * scale;
            if (exponent > floor)
                sum += Math.Exp(exponent);
        }

        return Share * sum / cumulative[^1];
    }

    /// <summary>Computes the matched filter output for the same fading and no noise.</summary>
    private void LoadNoiseless(Batch batch, int block, MatchedBlock z)
    {
        int first = block * batch.Chips;
        for (int chip = 0; chip < batch.Chips; chip++)
        {
            noiseless.I[chip] = z.Gain[chip] * batch.X.I[first + chip];
            noiseless.Q[chip] = z.Gain[chip] * batch.X.Q[first + chip];
        }
    }
}
