using MathNet.Numerics;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Radio.Planning;

namespace SvcEmbedded.Tests.Planning;

/// <summary>The statistics of svce plan, on counts from a known curve.</summary>
public class LossCurveTests
{
    // The standard normal distribution's 99% and 99.9% points.
    private const double OnePercent = 2.3263;
    private const double OnePermille = 3.0902;

    [Theory]
    [InlineData(0, 100, 0, 0.0362)]
    [InlineData(5, 100, 0.0164, 0.1128)]
    [InlineData(10, 10, 0.6915, 1)]
    public void A_count_has_the_tabled_interval(int lost, int bursts, double low, double high)
    {
        var count = new LossCount(bursts, lost, Wrong: 0);
        Assert.Equal(low, count.Low, tolerance: 1e-4);
        Assert.Equal(high, count.High, tolerance: 1e-4);
    }

    [Theory]
    [InlineData(1.0, 0.0, OnePercent)]
    [InlineData(0.6, 0.0, OnePercent)]
    [InlineData(1.0, 0.005, 2.5741)]
    public void Exact_counts_give_back_their_curve(double slope, double floor, double deviations)
    {
        const int Bursts = 10_000_000;
        long Lost(double snrDb) => (long)(Bursts * (floor + ((1 - floor) * Tail(slope * snrDb))));
        LossPoint[] points =
        [
            .. Enumerable.Range(-2, 7).Select(snrDb => new LossPoint(snrDb, new(Bursts, Lost(snrDb), 0))),
        ];
        Assert.Equal(deviations / slope, new LossCurve(points, floor).SnrDbFor(0.01), tolerance: 0.005);
    }

    [Fact]
    public void The_interval_of_an_extrapolated_SNR_holds_the_truth_about_95_times_in_100()
    {
        const int Bursts = 150;
        var random = new SeededRandom(1);
        LossPoint Draw(int snrDb)
        {
            double share = Tail(0.8 * snrDb);
            return new(snrDb, new(Bursts, Enumerable.Range(0, Bursts).Count(_ => random.NextDouble() < share), 0));
        }

        int held = Enumerable
            .Range(0, 200)
            .Count(_ =>
            {
                (double low, double high) = new LossCurve([Draw(0), Draw(1), Draw(2), Draw(3)], floor: 0).IntervalFor(
                    0.001
                );
                return low < OnePermille / 0.8 && OnePermille / 0.8 < high;
            });
        Assert.InRange(held, 180, 198);
    }

    [Fact]
    public void A_target_is_counted_only_with_bursts_enough_near_it_and_is_missed_under_a_floor()
    {
        LossPoint[] points =
        [
            new(0, new(100, 50, 0)),
            new(1, new(100, 16, 0)),
            new(2.5, new(1000, 6, 0)),
            new(3, new(1000, 1, 0)),
        ];
        var curve = new LossCurve(points, floor: 0);
        var clean = new Sensitivity(points, new LossPoint(20, new(1000, 0, 0)), curve);
        Assert.False(clean.For(0.01)!.IsExtrapolated);
        Assert.True(clean.For(0.001)!.IsExtrapolated);

        Sensitivity floored = clean with { Strong = new LossPoint(20, new(1000, 3, 0)) };
        Assert.NotNull(floored.For(0.01));
        Assert.Null(floored.For(0.001));
    }

    private static double Tail(double deviations) => SpecialFunctions.Erfc(deviations / Math.Sqrt(2)) / 2;
}
