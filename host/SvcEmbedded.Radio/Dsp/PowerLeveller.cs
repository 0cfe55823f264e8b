using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Divides each sample by the mean power around it. That is the best weighting for a correlation where the interference
/// is louder at some times than at others.
/// </summary>
/// <param name="reach">The power is averaged over this many samples on each side.</param>
internal sealed class PowerLeveller(int reach)
{
    // No power counts as less than this fraction of the whole run's mean.
    private const double MinPowerOverMean = 0.1;

    private double[] energyBefore = [];

    /// <summary>The latest run, from index 0, at an arbitrary scale.</summary>
    public SampleBuffer Output { get; } = new();

    /// <summary>Levels a run of samples, which must not all be 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(SampleBuffer input, long first, int count)
    {
        if (energyBefore.Length <= count)
            energyBefore = new double[count + 1];
        for (int k = 0; k < count; k++)
            energyBefore[k + 1] = energyBefore[k] + input[first + k].Power();
        double mean = energyBefore[count] / count;
        Output.ExtendTo(count);
        Span<float> real = Output.Real(0, count);
        Span<float> imaginary = Output.Imaginary(0, count);
        input.Real(first, count).CopyTo(real);
        input.Imaginary(first, count).CopyTo(imaginary);
        for (int k = 0; k < count; k++)
        {
            int from = Math.Max(0, k - reach);
            int to = Math.Min(count, k + reach + 1);
            double power = (energyBefore[to] - energyBefore[from]) / (to - from);
            float weight = (float)(mean / double.MaxNative(power, MinPowerOverMean * mean));
            real[k] *= weight;
            imaginary[k] *= weight;
        }
    }
}
