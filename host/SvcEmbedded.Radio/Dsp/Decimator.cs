using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Keeps one sample in so many, behind a low-pass filter. The middle half of the output's band is flat, and free of
/// aliases to 70 dB. Output n stands at input n · factor.
/// </summary>
internal sealed class Decimator
{
    // In output samples.
    private const int Reach = 6;

    private readonly SampleBuffer input = new();
    private readonly int factor;
    private readonly float[] taps;
    private readonly double gain;

    public Decimator(int factor)
    {
        this.factor = factor;
        IEnumerable<int> places = Enumerable.Range(-Reach * factor, 2 * Reach * factor);
        taps = [.. places.Select(place => (float)(Trig.WindowedSinc((double)place / factor, Reach) / factor))];
        gain = Gain(taps);
    }

    public SampleBuffer Output { get; } = new();

    /// <summary>Takes I and Q interleaved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values, double scale)
    {
        SampleBuffer target = factor == 1 ? Output : input;
        for (int i = 0; i < values.Length; i += 2)
            target.Add(new Complex(scale * values[i], scale * values[i + 1]));
        while ((Output.End + Reach) * factor <= input.End)
            AddOutput();
        input.DiscardBefore((Output.End - Reach) * factor);
    }

    public void Finish()
    {
        while (Output.End * factor < input.End)
            AddOutput();
    }

    private static double Gain(ReadOnlySpan<float> taps)
    {
        double sum = 0;
        foreach (float tap in taps)
            sum += tap;
        return sum;
    }

    /// <summary>
    /// At the capture's ends only some taps have samples. They get the full gain, so DC makes no step.
    /// </summary>
    private void AddOutput()
    {
        long first = (Output.End - Reach) * factor;
        int missing = (int)Math.Max(0, -first);
        ReadOnlySpan<float> used = taps.AsSpan(missing..(int)Math.Min(taps.Length, input.End - first));
        Output.Add(input.Filter(first + missing, used) / (used.Length == taps.Length ? gain : Gain(used)));
    }
}
