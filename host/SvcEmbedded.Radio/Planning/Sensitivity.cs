namespace SvcEmbedded.Radio.Planning;

/// <summary>The SNR per chip at which a share of bursts is lost, and its 95% confidence interval, in dB.</summary>
/// <param name="SnrDb">The fitted curve's SNR.</param>
/// <param name="LowDb">The interval's lower end.</param>
/// <param name="HighDb">The interval's upper end.</param>
/// <param name="IsExtrapolated">Whether too few bursts were sent near that SNR to count such rare losses.</param>
internal sealed record RequiredSnr(double SnrDb, double LowDb, double HighDb, bool IsExtrapolated);

/// <summary>The losses of bursts that overlap no other.</summary>
/// <param name="Points">The counts around the receiver's threshold, in order of SNR.</param>
/// <param name="Strong">The count at an SNR so high that noise loses no burst.</param>
/// <param name="Curve">The curve through the points, or null if no target can be reached.</param>
internal sealed record Sensitivity(LossPoint[] Points, LossPoint Strong, LossCurve? Curve)
{
    public const double UsualTarget = 0.01;
    public const double StrictTarget = 0.001;

    // A share was counted if the bursts within this many dB of its SNR should lose this many at that share.
    private const double NearDb = 0.5;
    private const int MinExpectedLosses = 5;

    public static IReadOnlyList<double> Targets { get; } = [UsualTarget, StrictTarget];

    public LossCount Total => Points.Aggregate(Strong.Count, (sum, point) => sum + point.Count);

    /// <summary>The SNR for a share lost, or null where even strong bursts were lost that often.</summary>
    public RequiredSnr? For(double share)
    {
        if (Curve is null || Strong.Count.Share >= share)
            return null;
        double snrDb = Curve.SnrDbFor(share);
        (double low, double high) = Curve.IntervalFor(share);
        long near = Points.Where(point => Math.Abs(point.SnrDb - snrDb) <= NearDb).Sum(point => point.Count.Bursts);
        return new RequiredSnr(snrDb, low, high, IsExtrapolated: near * share < MinExpectedLosses);
    }
}
