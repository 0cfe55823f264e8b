using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>The other codewords, each as often as its affinity with the one that is sent.</summary>
/// <param name="scheme">The codewords.</param>
/// <param name="affinity">The channel.</param>
/// <param name="share">Of all blocks.</param>
/// <param name="fadeOnly">
/// Whether to leave the noise alone. A fixed-point decoder fails without any noise when all the chips that tell two
/// codewords apart fade until they round to zero, and the affinity's noise power then stands for that rounding.
/// </param>
internal sealed class CodewordRivals(Scheme scheme, Affinity affinity, double share, bool fadeOnly) : Rivals
{
    private readonly double[] cumulative = new double[scheme.Messages];
    private readonly double[] metrics = new double[scheme.Messages];
    private readonly Samples rival = new(scheme.Chips);
    private readonly MatchedBlock noiseless = new(scheme.Chips);
    private int sent;

    public override void Prepare(int message)
    {
        scheme.Affinities(sent = message, affinity, cumulative);
        cumulative[sent] = 0;
        double sum = 0;
        foreach (ref double entry in cumulative.AsSpan())
            entry = sum += entry;
        Share = sum > RarePlan.Negligible ? share : 0;
    }

    public override void Push(Batch batch, int block, RandomStream random)
    {
        scheme.Encode([(ushort)RarePlan.Pick(cumulative, random.NextDouble())], rival);
        affinity.Push(batch, block, rival, fadeOnly);
    }

    public override double DensityRatio(Batch batch, int block, MatchedBlock z)
    {
        for (int chip = 0, k = block * batch.Chips; fadeOnly && chip < batch.Chips; chip++, k++)
            (noiseless.I[chip], noiseless.Q[chip]) = (z.Gain[chip] * batch.X.I[k], z.Gain[chip] * batch.X.Q[k]);
        scheme.Metrics(fadeOnly ? noiseless : z, metrics);
        (double own, double scale, double sum) = (metrics[sent], (fadeOnly ? 0.5 : 1) / affinity.NoisePower, 0);
        metrics[sent] = double.NegativeInfinity;

        // The terms below this add less than a millionth to the plain blocks' share, and are not worth their exponentials.
        double floor = Math.Log(1e-6 * RareSampler.PlainShare * cumulative[^1] / metrics.Length);
        foreach (double metric in metrics)
        {
            double exponent = (metric - own) * scale;
            if (exponent > floor)
                sum += Math.Exp(exponent);
        }

        return Share * sum / cumulative[^1];
    }
}
