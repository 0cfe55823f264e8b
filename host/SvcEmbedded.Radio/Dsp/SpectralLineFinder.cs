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
            return Line((strongest + OffsetWithinBin(strongest)) / length);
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

    /// <summary>Interpolates between bins, where the transform over half-bin steps is largest.</summary>
    private double OffsetWithinBin(int bin)
    {
        double MagnitudeAt(double offset)
        {
            Complex step = Trig.Phasor(-(bin + offset) / length);
            Complex sum = 0;
            for (int k = length - 1; k >= 0; k--)
                sum = (sum * step) + limited[k];
            return Math.Sqrt(sum.Power());
        }

        const double Step = 0.5;
        double below = MagnitudeAt(-Step);
        double above = MagnitudeAt(Step);
        double curvature = below + above - (2 * Math.Sqrt(spectrum[bin].Power()));
        return Step * (curvature < 0 ? Math.Clamp((below - above) / (2 * curvature), -1, 1) : Math.Sign(above - below));
    }
}
