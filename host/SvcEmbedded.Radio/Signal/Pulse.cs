namespace SvcEmbedded.Radio.Signal;

/// <summary>The root-raised-cosine pulse of unit energy, with time in chips. Its far tails are faded out.</summary>
internal sealed class Pulse
{
    private const int StepsPerChip = 1024;

    // The tails fall as 1 / (4π·rollOff·t²), so a small roll-off needs a longer pulse.
    private const int MinReach = 8;
    private const double ReachAtFullRollOff = 2.5;
    private const double TaperedFraction = 0.25;

    private readonly double[] table;

    public Pulse(double rollOff)
    {
        Reach = Math.Max(MinReach, (int)Math.Ceiling(ReachAtFullRollOff / rollOff));
        table = new double[(Reach * StepsPerChip) + 1];
        for (int step = 0; step < table.Length; step++)
        {
            double time = (double)step / StepsPerChip;
            double faded = Math.Max(0, 1 - ((Reach - time) / (TaperedFraction * Reach)));
            table[step] = Exact(time, rollOff) * (1 + double.CosPi(faded)) / 2;
        }
    }

    /// <summary>It is 0 from so many chips before and after its peak.</summary>
    public int Reach { get; }

    /// <summary>The largest size that a train of pulses with weights of size 1 can have.</summary>
    public double MaxTrainAmplitude =>
        Enumerable
            .Range(0, StepsPerChip)
            .Max(step =>
                Enumerable.Range(-Reach, 2 * Reach).Sum(chip => Math.Abs(At(chip + ((double)step / StepsPerChip))))
            );

    public double At(double time)
    {
        double place = Math.Abs(time) * StepsPerChip;
        if (place >= table.Length - 1)
            return 0;
        int step = (int)place;
        return table[step] + ((place - step) * (table[step + 1] - table[step]));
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
