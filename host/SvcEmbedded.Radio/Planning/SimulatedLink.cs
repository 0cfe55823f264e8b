using System.Numerics;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Channels;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;

namespace SvcEmbedded.Radio.Planning;

/// <summary>
/// Sends random messages or packets through the transmitter, the channel and the receiver, and counts the losses. The
/// capture has the rate of the receiver's baseband, since a higher rate would only take longer.
/// </summary>
internal sealed class SimulatedLink
{
    // Before the first burst and after the last: the noise that the receiver judges a burst against.
    private const int MarginChips = 256;
    private const int MinPauseChips = 112;

    // A row belongs to a burst whose start is this near, in chips.
    private const int MaxTimeError = 1;

    private readonly int samplesPerChip;
    private readonly BurstTiming timing;

    public SimulatedLink(Codebook book, SearchSettings settings)
    {
        Book = book;
        samplesPerChip = settings.CreateFrontEnd(book).SamplesPerChip;
        Waveform waveform = settings.Waveform;
        Settings = settings with
        {
            Waveform = waveform with { SampleRate = samplesPerChip * waveform.ChipRate, OffsetHz = 0 },
        };
        timing = waveform.Modulation.Timing(settings.BurstChips(book));
    }

    public Codebook Book { get; }

    public SearchSettings Settings { get; }

    /// <summary>A burst's time on the air in chips, guard bits included.</summary>
    public int BurstChips => timing.Length;

    /// <summary>From the start of one burst to the next, in chips, where each is to be heard alone.</summary>
    public int LoneStepChips => BurstChips + Math.Max(MinPauseChips, BurstChips);

    /// <summary>The largest frequency error, in cycles per chip.</summary>
    public double MaxOffset => Settings.MaxOffsetHz / Settings.Waveform.ChipRate;

    /// <summary>The share of other senders whose frequency is within a chip rate of one sender's, on average.</summary>
    public double SharedBand => MaxOffset <= 0.5 ? 1 : (MaxOffset - 0.25) / (MaxOffset * MaxOffset);

    /// <summary>The load at which as many bursts meet here as at a load on a wider link.</summary>
    public double LoadLike(SimulatedLink wider, double load) => load * wider.SharedBand / SharedBand;

    /// <summary>
    /// The link with half the range of frequencies. The false alarms fall in proportion, which keeps the receiver's
    /// threshold of detection.
    /// </summary>
    public SimulatedLink Narrowed()
    {
        // The search reaches a step beyond each end of its range.
        double step = Thresholds.FrequencyStep(Book.Chips);
        double falseAlarm = Settings.FalseAlarm * ((MaxOffset / 2) + step) / (MaxOffset + step);
        return new SimulatedLink(
            Book,
            Settings with
            {
                MaxOffsetHz = Settings.MaxOffsetHz / 2,
                FalseAlarm = falseAlarm,
            }
        );
    }

    /// <summary>Simulates one capture with so many bursts.</summary>
    public LossCount Run(Traffic traffic, int bursts, SeededRandom random, CancellationToken cancel)
    {
        List<SentBurst> sent = Schedule(traffic, bursts, random);
        return Score(sent, Receive(sent, minChips: 0, random, meter: null, cancel));
    }

    /// <summary>Times the receiver on a capture with so many bursts, or none. Noise fills it up to a length.</summary>
    public CpuMeter Time(Traffic traffic, int bursts, double minChips, SeededRandom random, CancellationToken cancel)
    {
        var meter = new CpuMeter();
        Receive(Schedule(traffic, bursts, random), minChips, random, meter, cancel);
        return meter;
    }

    private List<SentBurst> Schedule(Traffic traffic, int bursts, SeededRandom random)
    {
        List<SentBurst> sent = [];
        double start = MarginChips + random.NextDouble();
        while (sent.Count < bursts)
        {
            sent.Add(Draw(start, traffic, random));
            start += traffic.NextStep(random, BurstChips, LoneStepChips);
        }

        return sent;
    }

    private SentBurst Draw(double start, Traffic traffic, SeededRandom random)
    {
        int[] messages = Settings.Packet is PacketFormat packet
            ? packet.ToMessages([.. Enumerable.Range(0, packet.Bytes).Select(_ => (byte)random.NextBits())], Book.Bits)
            : [random.Next(Book.Mapping.Messages)];
        double snrDb = traffic.SnrDb + (traffic.SpreadDb * random.NextDouble());
        return new SentBurst(start, messages, snrDb, MaxOffset * ((2 * random.NextDouble()) - 1));
    }

    private Arrival Transmit(SentBurst burst)
    {
        double firstPeak = burst.Start - timing.Start;
        long first = (long)Math.Floor((firstPeak + timing.Support.From) * samplesPerChip);
        var grid = new SampleGrid(((double)first / samplesPerChip) - firstPeak, samplesPerChip);
        var samples = new Complex[grid.SampleAt(timing.Support.To) + 1];
        short[] signs = Transmitter.EncodeRun(Book, burst.Messages);
        Settings.Waveform.Modulation.Render(signs, radio: default, grid, samples, new double[samples.Length]);
        return new Arrival(new SampleBlock(first, samples), burst.SnrDb, burst.Frequency);
    }

    private List<Burst> Receive(
        List<SentBurst> sent,
        double minChips,
        SeededRandom random,
        CpuMeter? meter,
        CancellationToken cancel
    )
    {
        List<Burst> rows = [];
        FrontEnd frontEnd = Settings.CreateFrontEnd(Book);
        IReceiver receiver = Settings.CreateReceiver(Book, frontEnd.SamplesPerChip, rows.Add, frontEnd.Carriers);
        var channel = new AwgnChannel(samplesPerChip, random);
        double chips = Math.Max(minChips, sent is [.., var last] ? last.Start + BurstChips + MarginChips : 0);
        long samples = (long)(chips * samplesPerChip);
        foreach (ReadOnlyMemory<double> piece in channel.Pieces(sent.Select(Transmit), samples, scale: 1, cancel))
        {
            meter?.Start();
            frontEnd.Add(piece.Span, scale: 1, receiver.Input);
            receiver.Advance();
            meter?.Stop((double)piece.Length / 2 / samplesPerChip);
        }

        meter?.Start();
        frontEnd.Finish(receiver.Input);
        receiver.Finish();
        meter?.Stop(chips: 0);
        return rows;
    }

    private LossCount Score(List<SentBurst> sent, List<Burst> rows)
    {
        List<SentBurst> unheard = [.. sent];
        int wrong = 0;
        foreach (Burst row in rows)
        {
            double start = (double)row.Sample / samplesPerChip;
            int[] messages = Settings.Packet?.ToMessages(row.Payload, Book.Bits) ?? [row.Decision.Message];
            int match = unheard.FindIndex(burst =>
                Math.Abs(burst.Start - start) <= MaxTimeError && burst.Messages.SequenceEqual(messages)
            );
            if (match < 0)
                wrong++;
            else
                unheard.RemoveAt(match);
        }

        return new LossCount(sent.Count, unheard.Count, wrong);
    }

    /// <param name="Start">In chips: the time that a row gives for the burst.</param>
    /// <param name="Messages">The message of each codeword.</param>
    /// <param name="SnrDb">The SNR per chip.</param>
    /// <param name="Frequency">In cycles per chip.</param>
    private sealed record SentBurst(double Start, int[] Messages, double SnrDb, double Frequency);
}
