using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// The counterpart of <see cref="CodewordComponent"/> for a blind decoder, which can be misled by another codeword at
/// any phase. A codeword and a phase are drawn in proportion to their Bhattacharyya coefficient with the sent codeword.
/// Averaged over the phase, the square root of a competitor's likelihood ratio is I0(|⟨z, x′⟩| / N0) · exp(−Re⟨z, x⟩ /
/// N0).
/// </summary>
/// <param name="noncoherent">The codewords, and their phase-averaged Bhattacharyya coefficients.</param>
/// <param name="bhattacharyya">The Bhattacharyya coefficients of the channel at a known phase.</param>
/// <param name="probability">The fraction of all blocks that this component draws.</param>
internal sealed class NoncoherentComponent(
    NoncoherentBhattacharyya noncoherent,
    Bhattacharyya bhattacharyya,
    double probability
) : MixtureComponent
{
    // Beyond this multiple of 1/√concentration, a phase has less than e^−29 of the peak density.
    private const double MaxPhaseSigmas = 12;

    // Terms that together are less than this fraction of the density are skipped, which saves their Bessel functions.
    private const double IgnoredFraction = 1e-3;

    private readonly QpskScheme scheme = noncoherent.Scheme;
    private readonly double[] cumulative = new double[noncoherent.Scheme.Messages];
    private readonly CodewordCorrelator correlator = new(noncoherent.Scheme);
    private readonly ComplexSamples competitor = new(noncoherent.Scheme.Chips);
    private int sent;

    public override void Prepare(int message)
    {
        sent = message;
        noncoherent.Fill(sent, cumulative);
        cumulative[sent] = 0;
        ImportancePlan.Accumulate(cumulative);
        Probability = cumulative[^1] > ImportancePlan.MinCoefficient ? probability : 0;
    }

    public override void Bias(BlockBatch batch, int block, RandomStream random)
    {
        scheme.Encode([(ushort)ImportancePlan.PickIndex(cumulative, random.NextDouble())], competitor);
        Complex product = 0;
        for (int chip = 0; chip < batch.Chips; chip++)
            product += batch.X[(block * batch.Chips) + chip] * Complex.Conjugate(competitor[chip]);

        double offset = DrawVonMises(concentration: product.Magnitude / (2 * bhattacharyya.NoisePower), random);
        Complex rotation = Complex.FromPolarCoordinates(1, product.Phase + offset);
        for (int chip = 0; chip < batch.Chips; chip++)
            competitor[chip] *= rotation;
        bhattacharyya.Bias(batch, block, competitor, fadeOnly: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double DensityRatio(BlockBatch batch, int block, MatchedBlock z)
    {
        correlator.Correlate(z);
        Span<double> energies = correlator.Energies;
        energies[sent] = 0;
        double LogTerm(double energy) => NoncoherentBhattacharyya.LogI0(Math.Sqrt(energy) / bhattacharyya.NoisePower);

        // I0(x) ≤ exp(x), so the terms below this magnitude sum to less than the ignored fraction of the largest term.
        double largest = LogTerm(energies[correlator.FindStrongest()]);
        double minMagnitude =
            Math.Max(0, largest + Math.Log(IgnoredFraction / energies.Length)) * bhattacharyya.NoisePower;
        double sentMetric = correlator.Real(sent) / bhattacharyya.NoisePower;
        double sum = 0;
        for (int message = 0; message < energies.Length; message++)
        {
            if (energies[message] >= minMagnitude * minMagnitude && message != sent)
                sum += Math.Exp(LogTerm(energies[message]) - sentMetric);
        }

        return Probability * sum / cumulative[^1];
    }

    /// <summary>
    /// Draws an angle with a density proportional to exp(concentration·cos φ), by rejection sampling.
    /// </summary>
    private static double DrawVonMises(double concentration, RandomStream random)
    {
        double maxAngle = Math.Min(Math.PI, MaxPhaseSigmas / Math.Sqrt(concentration));
        while (true)
        {
            double angle = maxAngle * ((2 * random.NextDouble()) - 1);
            if (random.NextDouble() < Math.Exp(concentration * (Math.Cos(angle) - 1)))
                return angle;
        }
    }
}
