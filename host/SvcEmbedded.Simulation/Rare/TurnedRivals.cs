using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// The counterpart of <see cref="CodewordRivals"/> for a blind decoder, which can be misled by another codeword at any
/// phase. A codeword and a phase are drawn in proportion to their Bhattacharyya coefficient with the sent codeword.
/// Averaged over the phase, the square root of a competitor's likelihood ratio is I0(|⟨z, x′⟩| / N0) · exp(−Re⟨z,
/// x⟩ / N0).
/// </summary>
/// <param name="turned">The codewords, and their phase-averaged Bhattacharyya coefficients.</param>
/// <param name="affinity">The Bhattacharyya coefficients of the channel at a known phase.</param>
/// <param name="share">The fraction of all blocks that this component draws.</param>
internal sealed class TurnedRivals(TurnedAffinity turned, Affinity affinity, double share) : Rivals
{
    // Beyond this multiple of 1/√concentration, a phase has less than e^−29 of the peak density.
    private const double WidestDraw = 12;

    // Terms that together are less than this fraction of the density are skipped, which saves their Bessel functions.
    private const double IgnoredPart = 1e-3;

    private readonly QpskScheme scheme = turned.Scheme;
    private readonly double[] cumulative = new double[turned.Scheme.Messages];
    private readonly InnerProducts products = new(turned.Scheme);
    private readonly Samples rival = new(turned.Scheme.Chips);
    private int sent;

    public override void Prepare(int message)
    {
        sent = message;
        turned.Fill(sent, cumulative);
        cumulative[sent] = 0;
        RarePlan.Accumulate(cumulative);
        Share = cumulative[^1] > RarePlan.Negligible ? share : 0;
    }

    public override void Push(Batch batch, int block, RandomStream random)
    {
        scheme.Encode([(ushort)RarePlan.Pick(cumulative, random.NextDouble())], rival);
        Complex product = 0;
        for (int chip = 0; chip < batch.Chips; chip++)
            product += batch.X[(block * batch.Chips) + chip] * Complex.Conjugate(rival[chip]);

        double offset = DrawVonMises(concentration: product.Magnitude / (2 * affinity.NoisePower), random);
        Complex turn = Complex.FromPolarCoordinates(1, product.Phase + offset);
        for (int chip = 0; chip < batch.Chips; chip++)
            rival[chip] *= turn;
        affinity.Push(batch, block, rival, fadeOnly: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double DensityRatio(Batch batch, int block, MatchedBlock z)
    {
        products.Load(z);
        Span<double> energies = products.Energies;
        energies[sent] = 0;
        double LogTerm(double energy) => TurnedAffinity.LogI0(Math.Sqrt(energy) / affinity.NoisePower);

        // I0(x) ≤ exp(x), so the terms below this magnitude sum to less than the ignored fraction of the largest term.
        double largest = LogTerm(energies[products.Strongest()]);
        double leastSize = Math.Max(0, largest + Math.Log(IgnoredPart / energies.Length)) * affinity.NoisePower;
        double own = products.Real(sent) / affinity.NoisePower;
        double sum = 0;
        for (int message = 0; message < energies.Length; message++)
        {
            if (energies[message] >= leastSize * leastSize && message != sent)
                sum += Math.Exp(LogTerm(energies[message]) - own);
        }

        return Share * sum / cumulative[^1];
    }

    /// <summary>
    /// Draws an angle with a density proportional to exp(concentration·cos φ), by rejection sampling.
    /// </summary>
    private static double DrawVonMises(double concentration, RandomStream random)
    {
        double widest = Math.Min(Math.PI, WidestDraw / Math.Sqrt(concentration));
        while (true)
        {
            double angle = widest * ((2 * random.NextDouble()) - 1);
            if (random.NextDouble() < Math.Exp(concentration * (Math.Cos(angle) - 1)))
                return angle;
        }
    }
}
