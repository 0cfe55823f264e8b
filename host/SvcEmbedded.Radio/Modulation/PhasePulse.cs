using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Modulation;

/// <summary>
/// How one bit of (G)FSK turns the phase: the integral of its frequency pulse, which rises from 0 to 1. Time is in bits
/// from the middle of the bit.
/// </summary>
internal sealed class PhasePulse
{
    private const int StepsPerBit = 512;

    // The Gaussian filter is cut at this many standard deviations.
    private const double GaussianReach = 3.4;

    private readonly double[] table;

    /// <param name="bt">The Gaussian filter's bandwidth-time product, which is infinite for no filter.</param>
    public PhasePulse(double bt)
    {
        double deviation = Math.Sqrt(Math.Log(2)) / (Math.Tau * bt);
        int filterSteps = (int)(GaussianReach * deviation * StepsPerBit);
        Reach = 0.5 + ((double)filterSteps / StepsPerBit);

        // Rounding to single precision hides the last digits of Math.Exp, which differ between platforms.
        double Weight(int step) =>
            step == 0 ? 1 : (float)Math.Exp(-0.5 * Math.Pow(step / (deviation * StepsPerBit), 2));
        double[] filter = [.. Enumerable.Range(-filterSteps, (2 * filterSteps) + 1).Select(Weight)];
        double scale = 1 / (filter.Sum() * StepsPerBit);
        table = new double[StepsPerBit + filter.Length];
        double frequency = 0;
        for (int step = 0; step < table.Length - 1; step++)
        {
            // A moving sum over one bit convolves the filter with the bit's rectangle.
            frequency += filter.ElementAtOrDefault(step) - filter.ElementAtOrDefault(step - StepsPerBit);
            table[step + 1] = table[step] + (scale * frequency);
        }
    }

    /// <summary>The turn begins this many bits before the middle of the bit, and ends as many after it.</summary>
    public double Reach { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double time)
    {
        double position = (time + Reach) * StepsPerBit;
        if (position <= 0)
            return 0;
        if (position >= table.Length - 1)
            return 1;
        int step = (int)position;
        return table[step] + ((position - step) * (table[step + 1] - table[step]));
    }
}
