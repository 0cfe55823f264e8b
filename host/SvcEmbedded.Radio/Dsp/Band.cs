using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// A range of frequency offsets so narrow that one matched filter serves it, with that filter's output.
/// </summary>
internal sealed class Band
{
    /// <summary>In turns a chip. At its edges the filter's mismatch costs under 0.03 dB.</summary>
    public const double MaxWidth = 1.0 / 16;

    // The filter that finds chips between two outputs.
    private const int Taps = 16;
    private const int Places = 128;
    private static readonly float[] Interpolator =
    [
        .. from place in Enumerable.Range(0, Places + 1)
        from tap in Enumerable.Range(1 - (Taps / 2), Taps)
        select (float)Trig.WindowedSinc(tap - ((double)place / Places), Taps / 2),
    ];

    private readonly MatchedFilter filter;

    /// <param name="filter">Tuned to the centre.</param>
    /// <param name="centre">In turns a chip.</param>
    /// <param name="silentChips">The silence to put before the capture.</param>
    public Band(MatchedFilter filter, double centre, int silentChips)
    {
        this.filter = filter;
        Centre = centre;
        Output = new SampleBuffer(-MatchedFilter.OutputsPerChip * silentChips);
        Output.AddZeros(-Output.End);
    }

    public double Centre { get; }

    /// <summary>Sample n stands at chip n / 2.</summary>
    public SampleBuffer Output { get; }

    /// <summary>Filters all that it can. Returns the first input sample that is still needed.</summary>
    public long Advance(SampleBuffer input) => filter.Run(input, Output);

    /// <summary>The mean power in some chips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Power(long firstChip, int chips)
    {
        int count = MatchedFilter.OutputsPerChip * chips;
        ReadOnlySpan<float> i = Output.Real(MatchedFilter.OutputsPerChip * firstChip, count);
        ReadOnlySpan<float> q = Output.Imaginary(MatchedFilter.OutputsPerChip * firstChip, count);
        double sum = 0;
        for (int k = 0; k < count; k++)
            sum += ((double)i[k] * i[k]) + ((double)q[k] * q[k]);
        return sum / count;
    }

    /// <summary>The chips of a burst that would start at this time, in chips.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ChipsAt(double time, Span<Complex> chips)
    {
        double position = MatchedFilter.OutputsPerChip * time;
        long whole = (long)Math.Floor(position);
        ReadOnlySpan<float> taps = Interpolator.AsSpan((int)(((position - whole) * Places) + 0.5) * Taps, Taps);
        for (int chip = 0; chip < chips.Length; chip++)
            chips[chip] = Output.Filter(whole + (MatchedFilter.OutputsPerChip * chip) + 1 - (Taps / 2), taps);
    }
}
