using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Changes the sample rate by any ratio, with a polyphase low-pass filter. Output n stands at input n · ratio. Within
/// <see cref="Passband"/> the response is flat, and free of aliases to 70 dB.
/// </summary>
internal sealed class Resampler
{
    /// <summary>The highest frequency that passes unchanged, as a fraction of the lower of the two rates.</summary>
    public const double Passband = 0.385;

    // The filter's half-length, in samples at the lower of the two rates, and its phases per such sample.
    private const int Reach = 12;
    private const int PhasesPerSample = 1024;

    private readonly double ratio;
    private readonly int length;
    private readonly int phases;
    private readonly float[] taps;

    /// <param name="ratio">The input's rate over the output's.</param>
    public Resampler(double ratio)
    {
        this.ratio = ratio;
        double stretch = Math.Max(1, ratio);
        length = 2 * (int)Math.Ceiling(Reach * stretch);
        phases = (int)Math.Ceiling(PhasesPerSample / stretch);
        taps = new float[(phases + 1) * length];
        for (int phase = 0; phase <= phases; phase++)
        {
            Span<float> row = taps.AsSpan(phase * length, length);
            for (int tap = 0; tap < length; tap++)
                row[tap] = (float)Trig.WindowedSinc((tap - TapsBefore - ((double)phase / phases)) / stretch, Reach);
            double gain = Gain(row);
            foreach (ref float tap in row)
                tap = (float)(tap / gain);
        }
    }

    public SampleBuffer Output { get; } = new();

    private int TapsBefore => (length / 2) - 1;

    /// <summary>Adds every output whose inputs have come. At the capture's end, adds all that are left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(SampleBuffer input, bool isEnd)
    {
        while (true)
        {
            double position = Output.End * ratio;
            long whole = (long)position;
            long first = whole - TapsBefore;
            if (isEnd ? whole >= input.End : first + length > input.End)
            {
                input.DiscardBefore(first);
                return;
            }

            ReadOnlySpan<float> row = taps.AsSpan((int)(((position - whole) * phases) + 0.5) * length, length);
            if (ratio == 1)
            {
                Output.Add(input[whole]);
            }
            else if (first >= 0 && first + length <= input.End)
            {
                Output.Add(input.Filter(first, row));
            }
            else
            {
                // At the capture's ends only some taps have samples. They get the full gain, so DC makes no step.
                int missing = (int)Math.Max(0, -first);
                ReadOnlySpan<float> used = row[missing..(int)Math.Min(length, input.End - first)];
                bool isPastLastSample = position > input.End - 1;
                Output.Add(isPastLastSample ? input[whole] : input.Filter(first + missing, used) / Gain(used));
            }
        }
    }

    private static double Gain(ReadOnlySpan<float> taps)
    {
        double sum = 0;
        foreach (float tap in taps)
            sum += tap;
        return sum;
    }
}
