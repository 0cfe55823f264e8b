using System.Globalization;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>An estimated rate and its two-sided 95% confidence interval.</summary>
internal readonly record struct RateEstimate(double Rate, double Low, double High)
{
    private const double TailProbability = 0.025;
    private const double TailInSigmas = 1.96;

    // A sum ends when its terms become negligible, or when it dwarfs the sum on the other side of k.
    private const double NegligibleTerm = 1e-12;
    private const double OverwhelmingSum = 1e15;
    private const double SolverTolerance = 1e-10;

    /// <summary>The exact interval of Clopper and Pearson.</summary>
    public static RateEstimate Binomial(long count, long trials)
    {
        if (trials == 0)
            return new RateEstimate(0, 0, 1);
        double rate = (double)count / trials;
        double low = count == 0 ? 0 : Bisect(p => BinomialTail(count, trials, p), TailProbability, 0, rate);
        double high =
            count == trials ? 1 : Bisect(p => BinomialTail(count + 1, trials, p), 1 - TailProbability, rate, 1);
        return new RateEstimate(rate, RoundSignificant(low), RoundSignificant(high));
    }

    /// <summary>
    /// The interval of a weighted mean that is as precise as a count of effectiveErrors errors: the Poisson interval of
    /// that count, scaled to the mean, with Wilson–Hilferty gamma quantiles. The interval is skewed upward, like the
    /// distribution of a mean of uneven weights.
    /// </summary>
    public static RateEstimate Weighted(double mean, double effectiveErrors)
    {
        double Quantile(double shape, double z)
        {
            double cubeRoot = Math.Max(0, 1 - (1 / (9 * shape)) + (z / Math.Sqrt(9 * shape)));
            return Math.Min(1, mean * shape / effectiveErrors * Math.Pow(cubeRoot, 3));
        }

        double low = Quantile(effectiveErrors, -TailInSigmas);
        double high = Quantile(effectiveErrors + 1, TailInSigmas);
        return new RateEstimate(RoundSignificant(Math.Min(1, mean)), RoundSignificant(low), RoundSignificant(high));
    }

    /// <summary>
    /// Rounds to seven significant digits. More digits would only show the platform's rounding of logarithms.
    /// </summary>
    public static double RoundSignificant(double value) =>
        double.Parse(value.ToString("e6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>
    /// The probability of k or more successes in n trials, for p near k/n. The library's incomplete beta function
    /// subtracts values of ln Γ(n), which leaves no significant digits at 10^12 blocks. This method sums the terms
    /// outward from k and divides by their total.
    /// </summary>
    private static double BinomialTail(long k, long n, double p)
    {
        double odds = p / (1 - p);
        double above = 1;
        double below = 0;
        double term = 1;
        for (long i = k; i < n && IsWorthAdding(term, above); i++)
        {
            term *= odds * (n - i) / (i + 1);
            above += term;
        }

        term = 1;
        for (long i = k; i > 0 && IsWorthAdding(term, below); i--)
        {
            term *= i / (odds * (n - i + 1));
            below += term;
        }

        return above / (above + below);
    }

    private static bool IsWorthAdding(double term, double sum) => term > NegligibleTerm * sum && sum < OverwhelmingSum;

    /// <summary>Finds by bisection the argument at which an increasing function takes the given value.</summary>
    private static double Bisect(Func<double, double> rising, double value, double low, double high)
    {
        while (high - low > SolverTolerance * high)
        {
            double middle = (low + high) / 2;
            if (rising(middle) < value)
                low = middle;
            else
                high = middle;
        }

        return (low + high) / 2;
    }
}
