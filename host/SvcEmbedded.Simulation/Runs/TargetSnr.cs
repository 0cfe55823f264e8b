namespace SvcEmbedded.Simulation.Runs;

/// <summary>The SNRs in dB at which a curve and the two ends of its confidence intervals cross a target BLER.</summary>
internal sealed record TargetSnr(double SnrDb, double Low, double High)
{
    /// <summary>A straight line in log BLER over this many dB is within 0.01 dB of the true curve.</summary>
    public const double StepDb = 0.5;

    /// <summary>
    /// Interpolates between the last point above the target BLER and the next point. Null if either point is missing or
    /// had no errors.
    /// </summary>
    public static TargetSnr? Find(IEnumerable<BlerPoint> points, double? bler)
    {
        BlerPoint[] sorted = [.. points.OrderBy(point => point.SnrDb)];
        int last = Array.FindLastIndex(sorted, point => point.Bler > bler);
        if (last < 0 || last == sorted.Length - 1)
            return null;
        BlerPoint before = sorted[last];
        BlerPoint after = sorted[last + 1];
        if (before.Low == 0 || after.Low == 0)
            return null;

        double logDrop = Math.Log(before.Bler / after.Bler);
        double fraction = Math.Log(before.Bler / bler!.Value) / logDrop;

        // Interpolates the interval's width at the crossing, and converts the width to dB with the curve's slope.
        double Crossing(Func<BlerPoint, double> rate)
        {
            double offset = double.Lerp(
                Math.Log(rate(before) / before.Bler),
                Math.Log(rate(after) / after.Bler),
                fraction
            );
            return Math.Round(double.Lerp(before.SnrDb, after.SnrDb, fraction + (offset / logDrop)), 4);
        }

        return new TargetSnr(
            Crossing(point => point.Bler),
            Crossing(point => point.Low),
            Crossing(point => point.High)
        );
    }
}
