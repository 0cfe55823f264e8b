using MathNet.Numerics;

namespace SvcEmbedded.Analysis;

/// <summary>
/// The pairwise error probability for QPSK codewords at one SNR per chip: the probability that ml prefers a given wrong
/// codeword to the codeword sent.
/// </summary>
internal sealed class PairwiseError
{
    // Craig's integrand is smooth and periodic, so the midpoint rule converges geometrically.
    private const int QuadraturePoints = 48;

    private readonly Channel channel;
    private readonly double snr;
    private readonly double[][] oneRailPowers = [];
    private readonly double[][] bothRailsPowers = [];
    private readonly BlindPairwiseError? blind;

    public PairwiseError(Channel channel, int chips, double snrDb)
    {
        this.channel = channel;
        snr = Math.Pow(10, snrDb / 10);
        if (channel == Channel.Rayleigh)
        {
            oneRailPowers = FadingFactorPowers(chips, squaredDistance: 2);
            bothRailsPowers = FadingFactorPowers(chips, squaredDistance: 4);
        }

        if (channel == Channel.UnknownPhase)
            blind = new BlindPairwiseError(chips, snrDb);
    }

    /// <summary>
    /// The error probability for two codewords that differ in exactly one rail on <paramref name="oneRail"/> chips, and
    /// in both rails on <paramref name="bothRails"/> chips. Under an unknown phase these counts do not determine the
    /// probability, and the result is the mean over all such pairs.
    /// </summary>
    public double Of(int oneRail, int bothRails) =>
        channel switch
        {
            Channel.Awgn => SpecialFunctions.Erfc(Math.Sqrt((oneRail + (2 * bothRails)) * snr / 2)) / 2,
            Channel.Rayleigh => RayleighProbability(oneRail, bothRails),
            Channel.UnknownPhase => blind!.MeanOf(oneRail, bothRails),
        };

    private double RayleighProbability(int oneRail, int bothRails)
    {
        double sum = 0;
        double[] one = oneRailPowers[oneRail];
        double[] both = bothRailsPowers[bothRails];
        for (int angle = 0; angle < QuadraturePoints; angle++)
            sum += one[angle] * both[angle];
        return sum / (2 * QuadraturePoints);
    }

    /// <summary>
    /// Powers of the factor 1 / (1 + |δ|²·SNR / 4sin²θ), indexed by [exponent][angle]. Averaged over its fading, each
    /// differing chip scales Craig's integrand by this factor.
    /// </summary>
    private double[][] FadingFactorPowers(int chips, int squaredDistance)
    {
        double[][] powers = [.. Enumerable.Range(0, chips + 1).Select(_ => new double[QuadraturePoints])];
        for (int angle = 0; angle < QuadraturePoints; angle++)
        {
            double sine = Math.Sin((angle + 0.5) * Math.PI / (2 * QuadraturePoints));
            double factor = 1 / (1 + (squaredDistance * snr / (4 * sine * sine)));
            for (int count = 0; count <= chips; count++)
                powers[count][angle] = count == 0 ? 1 : powers[count - 1][angle] * factor;
        }

        return powers;
    }
}
