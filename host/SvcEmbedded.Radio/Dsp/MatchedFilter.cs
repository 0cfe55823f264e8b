using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Brings one frequency to zero, matches the pulse, and gives two outputs a chip at any ratio of the rates. Output n
/// stands at chip n / 2. The taps are tabled for many places between two samples, and carry the frequency with them.
/// </summary>
internal sealed class MatchedFilter
{
    public const int OutputsPerChip = 2;

    private const int PhasesPerChip = 256;

    // The taps fill whole vectors.
    private const int Lanes = 8;

    private readonly double samplesPerChip;
    private readonly double frequency;
    private readonly int before;
    private readonly int length;
    private readonly int phases;
    private readonly float[] realTaps;
    private readonly float[] imaginaryTaps;

    /// <param name="pulse">The transmitter's.</param>
    /// <param name="samplesPerChip">Those of the input.</param>
    /// <param name="frequency">In turns a chip.</param>
    public MatchedFilter(Pulse pulse, double samplesPerChip, double frequency)
    {
        this.samplesPerChip = samplesPerChip;
        this.frequency = frequency;
        length = Length(pulse, samplesPerChip);
        before = (length / 2) - 1;
        phases = (int)Math.Ceiling(PhasesPerChip / samplesPerChip);
        realTaps = new float[(phases + 1) * length];
        imaginaryTaps = new float[realTaps.Length];
        for (int index = 0; index < realTaps.Length; index++)
        {
            (int phase, int tap) = Math.DivRem(index, length);
            double time = (tap - before - ((double)phase / phases)) / samplesPerChip;
            Complex weight = pulse.At(time) / samplesPerChip * Trig.Phasor(-frequency * time);
            realTaps[index] = (float)weight.Real;
            imaginaryTaps[index] = (float)weight.Imaginary;
        }
    }

    /// <summary>The number of taps. So many zeros before and after a capture serve any output within it.</summary>
    public static int Length(Pulse pulse, double samplesPerChip) =>
        Lanes * (int)Math.Ceiling(2 * pulse.Reach * samplesPerChip / Lanes);

    /// <summary>Adds every output whose samples are there. Returns the first sample that is still needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Run(SampleBuffer input, SampleBuffer output)
    {
        while (true)
        {
            double time = (double)output.End / OutputsPerChip;
            double position = time * samplesPerChip;
            long whole = (long)Math.Floor(position);
            long first = whole - before;
            if (first + length > input.End)
                return first;

            int row = (int)(((position - whole) * phases) + 0.5) * length;
            Complex sum = input.Filter(first, realTaps.AsSpan(row, length));
            if (frequency != 0)
            {
                sum += Complex.ImaginaryOne * input.Filter(first, imaginaryTaps.AsSpan(row, length));
                sum *= Trig.Phasor(-frequency * time);
            }

            output.Add(sum);
        }
    }
}
