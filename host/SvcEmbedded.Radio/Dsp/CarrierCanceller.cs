using System.Numerics;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Removes DC and other carriers from a stream. It works on overlapping windows, and passes on the middle half of each.
/// A window with no carrier passes unchanged.
/// </summary>
internal sealed class CarrierCanceller
{
    private const int MinWindowChips = 256;
    private const int MinWindowBursts = 8;
    private const int MaxCarriers = 4;

    // A carrier must be on for this fraction of a whole window, or of a shorter capture.
    private const double MinWindowFraction = 0.23;
    private const double MinCaptureFraction = 0.85;

    private readonly int samplesPerChip;
    private readonly Complex[] window;
    private readonly SpectralLineFinder finder;
    private readonly CarrierFit fit;
    private readonly CarrierLog log;

    /// <param name="samplesPerChip">The stream's rate, a power of two.</param>
    /// <param name="chips">The number of chips in a burst.</param>
    /// <param name="dcFrequency">Where the capture's DC lies, in cycles per chip.</param>
    /// <param name="coveredWidth">How far the capture's noise is flat on either side of 0, in cycles per chip.</param>
    /// <param name="log">Takes the carriers that are removed.</param>
    public CarrierCanceller(int samplesPerChip, int chips, double dcFrequency, double coveredWidth, CarrierLog log)
    {
        this.samplesPerChip = samplesPerChip;
        this.log = log;
        int windowChips = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(MinWindowChips, MinWindowBursts * chips));
        window = new Complex[windowChips * samplesPerChip];
        finder = new(window.Length, samplesPerChip, dcFrequency / samplesPerChip, coveredWidth);
        fit = new CarrierFit(window.Length, samplesPerChip);
    }

    /// <summary>Cleans every sample whose window has come. At the capture's end, cleans all that are left.</summary>
    public void Advance(SampleBuffer input, SampleBuffer output, bool isEnd)
    {
        int hop = window.Length / 2;
        while (output.End < input.End)
        {
            long first = Math.Max(0, output.End - (hop / 2));
            if (first + window.Length > input.End && !isEnd)
                return;

            // The last window moves back to stay whole.
            first = Math.Max(0, Math.Min(first, input.End - window.Length));
            Span<Complex> samples = window.AsSpan(0, (int)Math.Min(window.Length, input.End - first));
            input.CopyTo(first, samples);
            Clean(samples, first);
            foreach (
                Complex sample in samples.Slice((int)(output.End - first), (int)Math.Min(hop, input.End - output.End))
            )
                output.Add(sample);
            input.DiscardBefore(first);
        }
    }

    private void Clean(Span<Complex> samples, long first)
    {
        if (samples.Length < CarrierFit.BlockChips * samplesPerChip)
            return;
        int minChips = (int)(
            Math.Min(MinWindowFraction * window.Length, MinCaptureFraction * samples.Length) / samplesPerChip
        );
        for (int count = 0; count < MaxCarriers; count++)
        {
            if (finder.Find(samples) is not SpectralLine line || !fit.TrySubtract(samples, line, minChips))
                return;
            double from = (double)first / samplesPerChip;
            double frequency = (line.Frequency - Math.Round(line.Frequency)) * samplesPerChip;
            log.Add(from, from + ((double)samples.Length / samplesPerChip), frequency);
        }
    }
}
