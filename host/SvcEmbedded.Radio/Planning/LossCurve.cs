using MathNet.Numerics.Distributions;

namespace SvcEmbedded.Radio.Planning;

/// <summary>
/// The share of bursts that is lost, as a smooth function of the SNR: a floor, and above it a Gaussian tail whose
/// argument is linear in dB. This is a probit model, fitted by maximum likelihood.
/// </summary>
internal sealed class LossCurve
{
    // In standard deviations per dB. The receiver's curves have about 1. Few bursts cannot rule out a sheer drop, so
    // the upper limit keeps their fit from promising one.
    private const double MinSlope = 0.05;
    private const double MaxSlope = 1.3;

    // Half the 95% point of χ² with one degree of freedom: the log-likelihood that a confidence interval gives up.
    private const double IntervalDrop = 1.92;

    // How far from the measured points an SNR is sought, in dB.
    private const double ReachDb = 30;

    // The fit may start at a point that loses this share, if that leaves it this many losses.
    private const double MinFirstShare = 0.02;
    private const int EnoughLosses = 50;

    private const int SearchSteps = 40;
    private const double MinProbability = 1e-300;

    private readonly LossPoint[] points;
    private readonly double floor;
    private readonly double medianDb;
    private readonly double slope;

    /// <param name="measured">The counts, in order of SNR.</param>
    /// <param name="floor">The share that is lost at any SNR.</param>
    public LossCurve(LossPoint[] measured, double floor)
    {
        points = Tail(measured);
        this.floor = floor;
        medianDb = ArgMax(snrDb => ProfileLikelihood(snrDb, deviations: 0), LowestDb, HighestDb);
        slope = BestSlope(medianDb, deviations: 0);
    }

    private double LowestDb => points[0].SnrDb - ReachDb;

    private double HighestDb => points[^1].SnrDb + ReachDb;

    public double ShareAt(double snrDb) => ShareAtDeviations(slope * (snrDb - medianDb));

    /// <summary>The SNR at which a share is lost. The share must be above the floor.</summary>
    public double SnrDbFor(double share) => medianDb + (DeviationsFor(share) / slope);

    /// <summary>The 95% confidence interval of <see cref="SnrDbFor"/>, by profile likelihood.</summary>
    public (double Low, double High) IntervalFor(double share)
    {
        double best = SnrDbFor(share);
        double deviations = DeviationsFor(share);
        double limit = ProfileLikelihood(best, deviations) - IntervalDrop;
        double Nearness(double snrDb) => -Math.Abs(ProfileLikelihood(snrDb, deviations) - limit);
        return (ArgMax(Nearness, best - ReachDb, best), ArgMax(Nearness, best, best + ReachDb));
    }

    /// <summary>
    /// The points that the fit uses. A real curve is not quite Gaussian, so those far above the targets are left out
    /// where the rest have losses enough.
    /// </summary>
    private static LossPoint[] Tail(LossPoint[] measured)
    {
        bool CanStartAt(int first) =>
            measured[first].Count.Share >= 0.5
            || (
                measured[first].Count.Share >= MinFirstShare
                && measured[first..].Sum(point => point.Count.Lost) >= EnoughLosses
            );
        return measured[Enumerable.Range(0, measured.Length - 1).LastOrDefault(CanStartAt)..];
    }

    /// <summary>Ternary search, for a function with one peak.</summary>
    private static double ArgMax(Func<double, double> function, double low, double high)
    {
        for (int step = 0; step < SearchSteps; step++)
        {
            double third = (high - low) / 3;
            if (function(low + third) < function(high - third))
                low += third;
            else
                high -= third;
        }

        return (low + high) / 2;
    }

    private static double Log(double probability) => Math.Log(Math.Max(MinProbability, probability));

    private double ShareAtDeviations(double deviations) => floor + ((1 - floor) * Normal.CDF(0, 1, -deviations));

    private double DeviationsFor(double share) => -Normal.InvCDF(0, 1, (share - floor) / (1 - floor));

    private double BestSlope(double snrDb, double deviations) =>
        ArgMax(candidate => Likelihood(snrDb, deviations, candidate), MinSlope, MaxSlope);

    private double ProfileLikelihood(double snrDb, double deviations) =>
        Likelihood(snrDb, deviations, BestSlope(snrDb, deviations));

    /// <summary>The log-likelihood of the curve that has a slope, and so many standard deviations at an SNR.</summary>
    private double Likelihood(double snrDb, double deviations, double curveSlope) =>
        points.Sum(point =>
        {
            double here = deviations + (curveSlope * (point.SnrDb - snrDb));
            double heard = (1 - floor) * Normal.CDF(0, 1, here);
            (long bursts, long lost, _) = point.Count;
            return (lost * Log(ShareAtDeviations(here))) + ((bursts - lost) * Log(heard));
        });
}
