using System.Numerics;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Turns a capture into baseband: mixes the bursts' nominal frequency to 0, resamples to a whole number of samples per
/// chip, and removes DC and carriers. Baseband sample n stands at chip n / <see cref="SamplesPerChip"/>.
/// </summary>
internal sealed class FrontEnd
{
    private const int MinSamplesPerChip = 4;

    // In cycles per chip. Even a capture at two samples per chip reaches this far on either side of a burst.
    private const double MinCoveredWidth = 0.9;

    private readonly Mixer mixer;
    private readonly Resampler resampler;
    private readonly CarrierCanceller canceller;

    /// <param name="captureSamplesPerChip">The capture's rate.</param>
    /// <param name="frequency">The bursts' nominal frequency, in cycles per chip.</param>
    /// <param name="halfWidth">How far the baseband must reach on either side, in cycles per chip.</param>
    /// <param name="chips">The number of chips in a burst.</param>
    /// <param name="isMirrored">Whether the capture's spectrum is mirrored.</param>
    public FrontEnd(double captureSamplesPerChip, double frequency, double halfWidth, int chips, bool isMirrored)
    {
        uint needed = (uint)Math.Max(MinSamplesPerChip, Math.Ceiling(halfWidth / Resampler.Passband));
        SamplesPerChip = (int)BitOperations.RoundUpToPowerOf2(needed);
        mixer = new Mixer(frequency / captureSamplesPerChip, isMirrored);
        resampler = new Resampler(captureSamplesPerChip / SamplesPerChip);
        double inCapture = (Resampler.Passband * captureSamplesPerChip) - Math.Abs(frequency);
        double covered = Math.Clamp(inCapture, MinCoveredWidth, Resampler.Passband * SamplesPerChip);
        Carriers = new CarrierLog(dcFrequency: -frequency, halfWidth);
        canceller = new CarrierCanceller(SamplesPerChip, chips, dcFrequency: -frequency, covered, Carriers);
    }

    public int SamplesPerChip { get; }

    public CarrierLog Carriers { get; }

    /// <summary>Takes I and Q interleaved, and adds the samples that are ready to the baseband.</summary>
    public void Add(ReadOnlySpan<double> values, double scale, SampleBuffer baseband)
    {
        mixer.Add(values, scale);
        Advance(baseband, isEnd: false);
    }

    /// <summary>Adds the samples that were waiting for more of the capture.</summary>
    public void Finish(SampleBuffer baseband) => Advance(baseband, isEnd: true);

    /// <summary>Adds nearly all that <see cref="Finish"/> would to a copy of the baseband, and can carry on.</summary>
    public void Preview(SampleBuffer copy) => canceller.Advance(resampler.Output, copy, isEnd: true);

    private void Advance(SampleBuffer baseband, bool isEnd)
    {
        resampler.Advance(mixer.Output, isEnd);
        canceller.Advance(resampler.Output, baseband, isEnd);
    }
}
