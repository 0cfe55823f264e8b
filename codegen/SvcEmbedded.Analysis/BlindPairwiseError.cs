namespace SvcEmbedded.Analysis;

/// <summary>
/// The pairwise error probability of the blind (non-coherent) decoder for QPSK codewords, at one SNR per chip.
/// Textbooks give it by Marcum's Q function. The equivalent finite integral used here stays precise at very low error
/// rates: with γ = chips·SNR and ρ = |⟨x, x′⟩| / chips, the probability is
/// (1/2π) ∫ exp(−γ(1 − ρ²) / 2(1 − ρ·cos θ)) dθ from 0 to π.
/// An instance caches its results and is not thread-safe.
/// </summary>
internal sealed class BlindPairwiseError(int chips, double snrDb)
{
    // The integrand is smooth and periodic, so the midpoint rule converges geometrically.
    private const int QuadraturePoints = 48;

    private static readonly double[] Cosines =
    [
        .. Enumerable.Range(0, QuadraturePoints).Select(angle => Math.Cos((angle + 0.5) * Math.PI / QuadraturePoints)),
    ];

    private readonly double blockSnr = chips * Math.Pow(10, snrDb / 10);
    private readonly double?[] cache = new double?[(chips * chips) + 1];

    /// <summary>The error probability for two codewords with the given <see cref="Overlap"/>.</summary>
    public double Of(int overlap) => cache[overlap] ??= Integrate(overlap);

    /// <summary>
    /// The mean error probability over all codeword pairs that differ in exactly one rail on <paramref name="oneRail"/>
    /// chips, and in both rails on <paramref name="bothRails"/> chips. Each one-rail chip adds j or −j to the inner
    /// product, so the imaginary part is binomially distributed.
    /// </summary>
    public double MeanOf(int oneRail, int bothRails)
    {
        int real = chips - oneRail - (2 * bothRails);
        double probability = Math.ScaleB(1, -oneRail);
        double sum = 0;
        for (int plus = 0; plus <= oneRail; plus++)
        {
            sum += probability * Of(Overlap.Of(real, (2 * plus) - oneRail));
            probability *= (oneRail - plus) / (plus + 1.0);
        }

        return sum;
    }

    private double Integrate(int overlap)
    {
        double squared = (double)overlap / (chips * chips);
        double correlation = Math.Sqrt(squared);
        double sum = 0;
        foreach (double cosine in Cosines)
            sum += Math.Exp(-blockSnr * (1 - squared) / (2 * (1 - (correlation * cosine))));
        return sum / (2 * QuadraturePoints);
    }
}
