using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>A real pulse that is symmetric about time 0, read from a table. Time is in chips.</summary>
internal sealed class Pulse
{
    public const int StepsPerChip = 1024;

    private readonly double[] table;

    /// <param name="reach">The pulse is 0 from this many chips before and after its centre.</param>
    /// <param name="shape">The pulse's value at a time from 0 to the reach.</param>
    public Pulse(int reach, Func<double, double> shape)
    {
        Reach = reach;
        table = [.. Enumerable.Range(0, (reach * StepsPerChip) + 1).Select(step => shape((double)step / StepsPerChip))];
    }

    /// <summary>The pulse is 0 from this many chips before and after its centre.</summary>
    public int Reach { get; }

    /// <summary>Samples the pulse at a fixed rate, from a time on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(double firstTime, int samplesPerChip, Span<double> values)
    {
        double step = 1.0 / samplesPerChip;
        for (int k = 0; k < values.Length; k++)
            values[k] = At(firstTime + (k * step));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double time)
    {
        double position = Math.Abs(time) * StepsPerChip;
        if (position >= table.Length - 1)
            return 0;
        int step = (int)position;
        return table[step] + ((position - step) * (table[step + 1] - table[step]));
    }
}
