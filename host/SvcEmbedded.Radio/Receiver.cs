using SvcEmbedded.Model;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.Radio.Validate;

namespace SvcEmbedded.Radio;

/// <summary>
/// Finds bursts in a stream of samples, in flat memory. The samples are decimated, cleared of DC and matched in each
/// band; <see cref="BandScanner"/>s search the bands, and the <see cref="OverlapResolver"/> decides. Every step goes by
/// a sample's number, so how the stream is cut into pieces changes nothing.
/// </summary>
internal sealed class Receiver
{
    private const int Stride = BandScanner.StrideChips;
    private const double MaxSnrDb = 60;

    private readonly Waveform waveform;
    private readonly Action<Burst> found;
    private readonly Decimator decimator;
    private readonly DcBlocker blocker;
    private readonly SampleBuffer clean;
    private readonly Band[] bands;
    private readonly BandScanner[] scanners;
    private readonly OverlapResolver arbiter;
    private readonly int chips;
    private readonly int filterSamples;

    // How far before and after a stride the bands are read, in chips.
    private readonly int behind;
    private readonly int ahead;
    private long samples;
    private long stride;

    /// <param name="book">The codebook.</param>
    /// <param name="settings">What to look for.</param>
    /// <param name="found">Takes each burst, in order.</param>
    public Receiver(Codebook book, SearchSettings settings, Action<Burst> found)
    {
        settings.Check();
        this.found = found;
        waveform = settings.Waveform;
        chips = book.Chips;
        behind = OverlapResolver.Delay(chips) + NoiseWindow.ReachChips + (2 * Stride);
        ahead = BandScanner.ChipsAhead(chips);

        double reachHz = Math.Abs(waveform.OffsetHz) + settings.MaxOffsetHz + waveform.HalfWidthHz;
        int factor = Math.Max(1, (int)(waveform.SampleRate / (4 * reachHz)));
        double samplesPerChip = waveform.SamplesPerChip / factor;
        var pulse = waveform.Modulation.MatchedPulse;
        filterSamples = MatchedFilter.Length(pulse, samplesPerChip);
        decimator = new Decimator(factor);
        clean = new SampleBuffer(-filterSamples);
        clean.AddZeros(filterSamples);
        blocker = new DcBlocker(decimator.Output, clean, samplesPerChip);

        double middle = waveform.OffsetHz / waveform.ChipRate;
        double range = 2 * settings.MaxOffsetHz / waveform.ChipRate;
        int count = Math.Max(1, (int)Math.Ceiling(range / Band.MaxWidth));
        bands =
        [
            .. from index in Enumerable.Range(0, count)
            let centre = middle + (range * (((index + 0.5) / count) - 0.5))
            select new Band(new MatchedFilter(pulse, samplesPerChip, centre), centre, silentChips: behind),
        ];
        var thresholds = new Thresholds(book, range, settings.FalseAlarm);
        var search = new CodewordSearch(book);
        scanners = [.. bands.Select(band => new BandScanner(band, range / count, search, thresholds))];
        double reach = (range / 2) + Thresholds.FrequencyStep(chips);
        var refiner = new BurstEstimator(book, thresholds, (middle - reach, middle + reach));
        arbiter = new OverlapResolver(thresholds, refiner, Report);
    }

    /// <summary>Takes the power in the strongest band, if a plot needs it.</summary>
    public PowerHistory? History { get; init; }

    /// <summary>Takes I and Q interleaved. The scale brings full scale to 1.</summary>
    public void Add(ReadOnlySpan<double> values, double scale)
    {
        samples += values.Length / 2;
        decimator.Add(values, scale);
        Filter(isEnd: false);
        while (MatchedFilter.OutputsPerChip * ((stride * Stride) + ahead) <= bands[0].Output.End)
            Scan(end: double.PositiveInfinity);
    }

    /// <summary>Reports the bursts that were waiting for more samples.</summary>
    public void Finish()
    {
        decimator.Finish();
        Filter(isEnd: true);
        double end = samples / waveform.SamplesPerChip;
        foreach (Band band in bands)
            band.Output.AddZeros(MatchedFilter.OutputsPerChip * (OverlapResolver.Delay(chips) + ahead + Stride));
        while (stride * Stride < end + OverlapResolver.Delay(chips))
            Scan(end);
    }

    private void Filter(bool isEnd)
    {
        blocker.Advance(isEnd);
        if (isEnd)
            clean.AddZeros(filterSamples);
        long needed = 0;
        foreach (Band band in bands)
            needed = band.Advance(clean);
        clean.DiscardBefore(needed);
    }

    private void Scan(double end)
    {
        double power = 0;
        foreach (BandScanner scanner in scanners)
        {
            scanner.Scan(stride, arbiter.Leads);
            power = Math.Max(power, scanner.PowerIn(stride));
        }

        stride++;
        if (stride * Stride <= end)
            History?.Add(power);
        arbiter.Advance(scanned: stride * Stride, end);
        foreach (Band band in bands)
            band.Output.DiscardBefore(MatchedFilter.OutputsPerChip * ((stride * Stride) - behind));
    }

    private void Report(BurstEstimate fit, double noise)
    {
        // The fit also explains one chip's worth of the noise.
        double power = Math.Max(fit.Explained - noise, fit.Explained / 2) / chips;
        found(
            new Burst(
                Sample: Math.Max(0, (long)Math.Round(fit.Time * waveform.SamplesPerChip)),
                fit.Decision,
                OffsetHz: (fit.Band.Centre + fit.Frequency) * waveform.ChipRate,
                SnrDb: Math.Min(MaxSnrDb, 10 * Math.Log10(power / noise)),
                LevelDb: 10 * Math.Log10(power)
            )
        );
    }
}
