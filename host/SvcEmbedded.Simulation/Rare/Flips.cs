using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// The mixture component for erasures of correctly decoded blocks, which come from a few samples of the wrong sign at
/// any positions. Each chip may independently be biased past zero on its I or its Q rail, so the density is a product
/// over the chips.
/// </summary>
/// <param name="affinity">The Bhattacharyya coefficients of the channel.</param>
/// <param name="share">The fraction of all blocks that this component draws.</param>
/// <param name="chance">The probability of a sign flip, per chip.</param>
/// <param name="depth">How far past zero a flipped sample is centred, in units of its true magnitude.</param>
internal sealed class Flips(Affinity affinity, double share, double chance, double depth) : Rivals
{
    // One component flips just enough samples. The other two flip twice and three times as many, less deeply.
    private const int Spreads = 3;
    private const double MostFlippedPart = 0.8;

    // The competing signal differs from a sample x by factor · x.
    private readonly float factor = (float)(-2 * (1 + depth));

    /// <summary>
    /// Creates the components for an erasure threshold. The confidence falls to the threshold when the samples of the
    /// wrong sign hold a fraction (1 − threshold / 256) / 2 of the total magnitude. On AWGN the likeliest cause is that
    /// just enough samples are fully negated. The next likeliest is shallower flips of more samples.
    /// </summary>
    public static IEnumerable<Flips> For(int threshold, int chips, Affinity affinity, double share)
    {
        double mirrored = chips * (1 - (threshold / 256.0));
        for (int spread = 1; spread <= Spreads; spread++)
        {
            double count = Math.Min(spread * Math.Ceiling(mirrored), MostFlippedPart * chips);
            yield return new Flips(affinity, share / Spreads, count / chips, depth: Math.Min(1, mirrored / count));
        }
    }

    public override void Prepare(int message) => Share = share;

    public override void Push(Batch batch, int block, RandomStream random)
    {
        for (int k = block * batch.Chips; k < (block + 1) * batch.Chips; k++)
        {
            double draw = random.NextDouble();
            if (draw < chance / 2)
                affinity.Push(batch, k, di: factor * batch.X.I[k], dq: 0, fadeOnly: false);
            else if (draw < chance)
                affinity.Push(batch, k, di: 0, dq: factor * batch.X.Q[k], fadeOnly: false);
        }
    }

    public override double DensityRatio(Batch batch, int block, MatchedBlock z)
    {
        double ratio = Share;
        double squaredDistance = factor * factor / 2.0;
        double logAffinity = affinity.LogOfChip(squaredDistance);
        int first = block * batch.Chips;

        // The density ratio of a chip that is flipped on one rail.
        double Flipped(double matched, double x, double gain)
        {
            double along = factor * x * (matched - (gain * x));
            double halfEnergy = gain * squaredDistance / 2;
            return Math.Exp(((along - halfEnergy) / affinity.NoisePower) - logAffinity);
        }

        for (int chip = 0; chip < batch.Chips; chip++)
        {
            double onI = Flipped(z.I[chip], batch.X.I[first + chip], z.Gain[chip]);
            double onQ = Flipped(z.Q[chip], batch.X.Q[first + chip], z.Gain[chip]);
            ratio *= 1 - chance + (chance / 2 * (onI + onQ));
        }

        return ratio;
    }
}
