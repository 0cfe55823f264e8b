using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Matched filters side by side in frequency, each for a band so narrow that one filter serves all of it. The outputs
/// keep their frequency: they are filtered, not mixed. Output n stands at chip n / outputsPerChip.
/// </summary>
internal sealed class FilterBank
{
    /// <summary>In cycles per chip. At a band's edges the filter's mismatch costs under 0.1 dB.</summary>
    public const double MaxBandWidth = 1.0 / 16;

    private readonly SampleBuffer input;
    private readonly int decimation;
    private readonly int tapCount;
    private readonly (float[] Real, float[] Imaginary)[] taps;

    // The input, split into a row for each phase of the decimation, and the place of each tap's first sample there.
    private readonly int[] tapPlaces;
    private float[] splitReal = [];
    private float[] splitImaginary = [];

    /// <param name="input">The baseband.</param>
    /// <param name="samplesPerChip">The baseband's rate, a multiple of the output's.</param>
    /// <param name="outputsPerChip">The output's rate.</param>
    /// <param name="pulse">The pulse, of unit energy.</param>
    /// <param name="maxOffset">The bands cover this frequency on either side of 0, in cycles per chip.</param>
    /// <param name="firstOutput">The index of each band's first output.</param>
    public FilterBank(
        SampleBuffer input,
        int samplesPerChip,
        int outputsPerChip,
        Pulse pulse,
        double maxOffset,
        long firstOutput
    )
    {
        this.input = input;
        decimation = samplesPerChip / outputsPerChip;
        tapCount = (2 * pulse.Reach * samplesPerChip) - 1;
        tapPlaces = new int[tapCount];
        int count = Math.Max(1, (int)Math.Ceiling(2 * maxOffset / MaxBandWidth));
        BandWidth = 2 * maxOffset / count;
        Centres = [.. Enumerable.Range(0, count).Select(band => BandWidth * (band - ((count - 1) / 2.0)))];
        Outputs = [.. Centres.Select(_ => new SampleBuffer(firstOutput))];
        taps = [.. Centres.Select(Tuned)];

        (float[], float[]) Tuned(double centre)
        {
            Complex[] weights =
            [
                .. from tap in Enumerable.Range(-tapCount / 2, tapCount)
                let time = (double)tap / samplesPerChip
                select pulse.At(time) / samplesPerChip * Trig.Phasor(-centre * time),
            ];
            return ([.. weights.Select(w => (float)w.Real)], [.. weights.Select(w => (float)w.Imaginary)]);
        }
    }

    /// <summary>In cycles per chip.</summary>
    public double BandWidth { get; }

    /// <summary>Each band's centre, in cycles per chip.</summary>
    public double[] Centres { get; }

    public SampleBuffer[] Outputs { get; }

    /// <summary>The band that is nearest to a frequency in cycles per chip.</summary>
    public int BandOf(double frequency) =>
        BandWidth == 0 ? 0 : (int)Math.Clamp((frequency / BandWidth) + (Centres.Length / 2.0), 0, Centres.Length - 1);

    /// <summary>Computes a run of outputs, or computes it again after the input has changed.</summary>
    /// <param name="first">The first output.</param>
    /// <param name="count">The number of outputs, a multiple of <see cref="Lanes.Count"/>.</param>
    /// <param name="bands">The bands to compute.</param>
    public void Filter(long first, int count, Range bands)
    {
        Split((first * decimation) - (tapCount / 2), ((count - 1) * decimation) + tapCount);
        for (int band = bands.Start.Value; band < bands.End.Value; band++)
        {
            Outputs[band].ExtendTo(first + count);
            FilterBand(taps[band], Outputs[band].Real(first, count), Outputs[band].Imaginary(first, count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(long first, int count)
    {
        int rowLength = (count / decimation) + 1;
        if (splitReal.Length < rowLength * decimation)
            (splitReal, splitImaginary) = (new float[rowLength * decimation], new float[rowLength * decimation]);
        ReadOnlySpan<float> real = input.Real(first, count);
        ReadOnlySpan<float> imaginary = input.Imaginary(first, count);
        for (int phase = 0; phase < decimation; phase++)
        {
            for (int k = phase, place = phase * rowLength; k < count; k += decimation, place++)
            {
                splitReal[place] = real[k];
                splitImaginary[place] = imaginary[k];
                if (k < tapCount)
                    tapPlaces[k] = place;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FilterBand((float[] Real, float[] Imaginary) weights, Span<float> real, Span<float> imaginary)
    {
        (float[] cos, float[] sin, int[] places) = (weights.Real, weights.Imaginary, tapPlaces);
        for (int first = 0; first < real.Length; first += Lanes.Count)
        {
            ref float firstReal = ref splitReal[first];
            ref float firstImaginary = ref splitImaginary[first];
            Vector256<float> sumOfI = Vector256<float>.Zero;
            Vector256<float> sumOfQ = Vector256<float>.Zero;
            for (int tap = 0; tap < places.Length; tap++)
            {
                Vector256<float> i = Vector256.LoadUnsafe(ref firstReal, (nuint)places[tap]);
                Vector256<float> q = Vector256.LoadUnsafe(ref firstImaginary, (nuint)places[tap]);
                sumOfI += (i * cos[tap]) - (q * sin[tap]);
                sumOfQ += (i * sin[tap]) + (q * cos[tap]);
            }

            sumOfI.CopyTo(real[first..]);
            sumOfQ.CopyTo(imaginary[first..]);
        }
    }
}
