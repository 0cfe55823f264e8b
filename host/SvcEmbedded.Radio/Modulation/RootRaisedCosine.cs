using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Modulation;

/// <summary>The root-raised-cosine pulse of unit energy, with its far tails tapered to 0.</summary>
internal static class RootRaisedCosine
{
    // In chips. The tails fall as 1 / (4π·rollOff·t²), so a small roll-off needs a longer pulse.
    private const int MinReach = 8;
    private const double ReachAtFullRollOff = 2.5;

    private const double TaperedFraction = 0.25;

    public static Pulse Create(double rollOff)
    {
        int reach = Math.Max(MinReach, (int)Math.Ceiling(ReachAtFullRollOff / rollOff));
        return new Pulse(reach, time =>
        {
            double intoTaper = Math.Max(0, 1 - ((reach - time) / (TaperedFraction * reach)));
            return Exact(time, rollOff) * (1 + double.CosPi(intoTaper)) / 2;
        });
    }

    private static double Exact(double time, double rollOff)
    {
        if (time == 0)
            return 1 - rollOff + (4 * rollOff / Math.PI);
        double x = 4 * rollOff * time;

        // At x = 1 the formula is 0 / 0, and this is its limit.
        if (Math.Abs(x - 1) < 1e-7)
        {
            (double sin, double cos) = double.SinCosPi(time);
            return rollOff / Math.Sqrt(2) * (((1 + (2 / Math.PI)) * sin) + ((1 - (2 / Math.PI)) * cos));
        }

        double top = double.SinPi(time * (1 - rollOff)) + (x * double.CosPi(time * (1 + rollOff)));
        return top / (Math.PI * time * (1 - (x * x)));
    }
}
