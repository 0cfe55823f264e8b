using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace SvcEmbedded.Analysis;

/// <summary>
/// Shannon's 1959 bound on AWGN: no code of equal-energy codewords does better than one whose decision
/// regions are equal circular cones, each with 2^−bits of the sphere in 2·chips dimensions.
/// </summary>
internal static class SpherePacking
{
    private const int IntegrationSteps = 2000;
    private const double MinSnrDb = -100;
    private const double MaxSnrDb = 150;

    // This far past its mode, the density of χ is below the smallest double.
    private const int TailLength = 40;

    /// <summary>The lower bound on the block error rate, at an SNR per chip.</summary>
    public static double Bler(int bits, int chips, double snrDb) =>
        OutsideConeProbability(ConeCotangent(bits, chips), chips, snrDb);

    /// <summary>The minimum SNR in dB for a block error rate, or −∞ if guessing achieves that rate.</summary>
    public static double SnrDb(int bits, int chips, double bler)
    {
        double cotangent = ConeCotangent(bits, chips);
        double Excess(double snrDb) => OutsideConeProbability(cotangent, chips, snrDb) / bler - 1;
        return Excess(MinSnrDb) <= 0 ? double.NegativeInfinity : Bisect(Excess, MinSnrDb, MaxSnrDb);
    }

    /// <summary>
    /// cot θ, where θ is the cone's half-angle. A cone covers the fraction I(sin²θ; (n−1)/2, 1/2) / 2 of the sphere.
    /// </summary>
    private static double ConeCotangent(int bits, int chips)
    {
        if (bits == 1)
            return 0;

        // The total area of all messages' cones, as a fraction of the sphere.
        double CoveredFraction(double angle) =>
            SpecialFunctions.BetaRegularized(chips - 0.5, 0.5, Math.Pow(Math.Sin(angle), 2)) * Math.ScaleB(0.5, bits);
        double halfAngle = Bisect(angle => CoveredFraction(angle) - 1, 0, Math.PI / 2);
        return 1 / Math.Tan(halfAngle);
    }

    /// <summary>
    /// The probability that noise moves the block out of its cone. The noise orthogonal to the codeword has a length r
    /// that is χ-distributed with n−1 degrees of freedom. The block leaves the cone when its component along the
    /// codeword is below r·cot θ.
    /// </summary>
    private static double OutsideConeProbability(double cotangent, int chips, double snrDb)
    {
        int degreesOfFreedom = (2 * chips) - 1;
        double signal = Math.Sqrt(2 * chips * Math.Pow(10, snrDb / 10));

        double step = (Math.Sqrt(degreesOfFreedom) + TailLength) / IntegrationSteps;
        double sum = 0;
        for (int i = 0; i < IntegrationSteps; i++)
        {
            double r = (i + 0.5) * step;
            sum += Math.Exp(Chi.PDFLn(degreesOfFreedom, r)) * Normal.CDF(0, 1, (r * cotangent) - signal);
        }

        return sum * step;
    }

    // Bisects on the function's sign alone, because its values span hundreds of decades.
    private static double Bisect(Func<double, double> function, double low, double high) =>
        Bisection.FindRoot(x => function(x) < 0 ? -1e-15 : 1e-15, low, high, accuracy: 1e-11, maxIterations: 200);
}
