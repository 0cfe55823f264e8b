using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>
/// A weight for each chip of a burst: the inverse of the local power of the residual. Where another signal covers only
/// part of a burst, the clean part then decides the fit. In plain noise all the weights are equal.
/// </summary>
/// <param name="chips">The number of chips in a codeword.</param>
/// <param name="reach">The power is averaged over this many chips on each side.</param>
internal sealed class ChipWeights(int chips, int reach = 4)
{
    // A local power up to this multiple of the noise floor is plain noise.
    private const double MaxNoiseOverFloor = 2.5;

    // A local power up to this fraction of the burst's may be its own distortion. Trusting only the chips that fit best
    // could then lead to another codeword that shares those chips.
    private const double MaxDistortion = 0.05;

    // The weights count only where the largest is this many times the smallest.
    private const double MinSpread = 3;

    private readonly double[] weights = new double[chips];
    private readonly double[] energyBefore = new double[chips + 1];

    public bool AreEqual { get; private set; } = true;

    /// <summary>The weight at a time, in chips from the first chip's peak.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double time) => AreEqual ? 1 : weights[Math.Clamp((int)(time + 0.5), 0, weights.Length - 1)];

    public void MakeEqual() => AreEqual = true;

    /// <param name="left">The residual at the burst's symbols.</param>
    /// <param name="floor">The noise power per chip.</param>
    /// <param name="burstPower">The burst's energy per chip.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(ReadOnlySpan<Complex> left, double floor, double burstPower)
    {
        int symbolsPerChip = left.Length / chips;
        for (int chip = 0; chip < chips; chip++)
            energyBefore[chip + 1] =
                energyBefore[chip] + (Trig.Energy(left.Slice(chip * symbolsPerChip, symbolsPerChip)) / symbolsPerChip);
        double minPower = Math.Max(MaxNoiseOverFloor * floor, MaxDistortion * burstPower);
        (double min, double max, double sum) = (double.PositiveInfinity, 0, 0);
        for (int chip = 0; chip < chips; chip++)
        {
            int first = Math.Max(0, chip - reach);
            int end = Math.Min(chips, chip + reach + 1);
            double power = (energyBefore[end] - energyBefore[first]) / (end - first);
            weights[chip] = 1 / Math.Max(power, minPower);
            (min, max, sum) = (Math.Min(min, weights[chip]), Math.Max(max, weights[chip]), sum + weights[chip]);
        }

        AreEqual = !(double.IsFinite(sum) && max > MinSpread * min);
        foreach (ref double weight in weights.AsSpan())
            weight *= chips / sum;
    }
}
