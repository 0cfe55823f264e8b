using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <param name="Frequency">In cycles per sample.</param>
/// <param name="IsAmongBursts">
/// Whether the rest of the window has the narrow spectrum of bursts, not that of noise.
/// </param>
internal readonly record struct SpectralLine(double Frequency, bool IsAmongBursts);

/// <summary>
/// Finds the frequency of a carrier in a window. A line must stand far above the spectrum's other peaks. Noise has no
/// such line, and a burst that repeats has many lines of similar height.
/// </summary>
/// <param name="length">The window's samples, a power of two.</param>
/// <param name="samplesPerChip">The window's rate.</param>
/// <param name="dcFrequency">Where the capture's DC lies, in cycles per sample.</param>
/// <param name="coveredWidth">How far the capture's noise is flat on either side of 0, in cycles per chip.</param>
internal sealed class SpectralLineFinder(int length, int samplesPerChip, double dcFrequency, double coveredWidth)
{
    // The spectrum is cut into segments of this many bins. The reference is the segments' peak of this rank.
    private const int SegmentBins = 8;
    private const int ReferenceRank = 6;

    // A line's minimum power over the reference. Nearly every SDR has a line at DC, so a weaker line counts there.
    private const double MinProminence = 5;
    private const double MinProminenceAtDc = 1.5;

    // Bursts fill the window if the reference is this many times the peak of a quiet segment. That segment has this
    // rank, as a fraction, among those that the capture covers.
    private const double MinBurstsOverNoise = 7;
    private const double QuietRank = 0.15;

    private readonly int blockSamples = CarrierFit.BlockChips * samplesPerChip;
    private readonly List<double> nearPeaks = [];
    private readonly Fft fft = new(length);
    private readonly Complex[] limited = new Complex[length];
    private readonly Complex[] spectrum = new Complex[length];
    private readonly double[] blockPowers = new double[length / (CarrierFit.BlockChips * samplesPerChip)];
    private readonly double[] sortedPowers = new double[length / (CarrierFit.BlockChips * samplesPerChip)];
    private readonly double[] topPeaks = new double[ReferenceRank];

    /// <summary>The strongest line, or null. The window may be short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SpectralLine? Find(ReadOnlySpan<Complex> window)
    {
        Limit(window);
        fft.Transform(limited, spectrum);

        // The bins of a short window are not independent, so its segments are wider.
        int segmentBins = Math.Max(SegmentBins, 2 * length / window.Length);
        Array.Clear(topPeaks);
        nearPeaks.Clear();
        int strongest = 0;
        for (int first = 0; first < length; first += segmentBins)
        {
            int peak = first;
            for (int bin = first + 1; bin < Math.Min(length, first + segmentBins); bin++)
                peak = spectrum[bin].Power() > spectrum[peak].Power() ? bin : peak;
            strongest = spectrum[peak].Power() > spectrum[strongest].Power() ? peak : strongest;
            if (Math.Min(first, length - first) < coveredWidth * length / samplesPerChip)
                nearPeaks.Add(spectrum[peak].Power());
            if (spectrum[peak].Power() > topPeaks[0])
            {
                topPeaks[0] = spectrum[peak].Power();
                Array.Sort(topPeaks);
            }
        }

        double reference = topPeaks[0];
        if (spectrum[strongest].Power() > MinProminence * reference)
            return Line((strongest + OffsetFromBin(strongest)) / length);
        if (Math.Abs(dcFrequency) >= 0.5)
            return null;
        Trig.Rotate(limited, -dcFrequency, gain: 1);
        Complex atDc = 0;
        foreach (Complex sample in limited)
            atDc += sample;
        return atDc.Power() > MinProminenceAtDc * reference ? Line(dcFrequency) : null;

        SpectralLine Line(double frequency)
        {
            nearPeaks.Sort();
            return new SpectralLine(
                frequency,
                reference > MinBurstsOverNoise * nearPeaks[(int)(QuietRank * nearPeaks.Count)]
            );
        }
    }

    /// <summary>Scales loud blocks down to the median power, so that a strong burst does not hide a carrier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Limit(ReadOnlySpan<Complex> window)
    {
        int blocks = window.Length / blockSamples;
        for (int block = 0; block < blocks; block++)
            blockPowers[block] = Trig.Energy(window.Slice(block * blockSamples, blockSamples));
        blockPowers.CopyTo(sortedPowers, 0);
        Array.Sort(sortedPowers, 0, blocks);
        double median = sortedPowers[blocks / 2];
        for (int block = 0; block < blocks; block++)
        {
            double gain = blockPowers[block] > 0 ? 1 / Math.Sqrt(Math.Max(median, blockPowers[block])) : 0;
            for (int k = block * blockSamples; k < (block + 1) * blockSamples; k++)
                limited[k] = gain * window[k];
        }

        limited.AsSpan(blocks * blockSamples).Clear();
    }

    /// <summary>
    /// The line's distance from a bin, in bins. A carrier that pauses has side lobes beside a narrow main lobe, and the
    /// strongest bin may lie on a side lobe, so the neighbouring bins are searched too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double OffsetFromBin(int bin)
    {
        const int StepsPerBin = 8;
        const int ReachBins = 2;
        Trig.Rotate(limited, -(double)bin / length, gain: 1);
        Span<Complex> sums = spectrum.AsSpan(0, length / blockSamples);
        sums.Clear();
        for (int k = 0; k < length; k++)
            sums[k / blockSamples] += limited[k];

        (double Offset, double Power) best = (0, 0);
        for (int step = -ReachBins * StepsPerBin; step <= ReachBins * StepsPerBin; step++)
        {
            double offset = (double)step / StepsPerBin;
            Complex turn = Trig.Phasor(offset / sums.Length);
            Complex sum = 0;
            foreach (Complex block in sums)
                sum = (sum * turn) + block;
            if (sum.Power() > best.Power)
                best = (offset, sum.Power());
        }

        return best.Offset;
    }
}
