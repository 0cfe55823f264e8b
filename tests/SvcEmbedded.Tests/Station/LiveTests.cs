using System.Numerics;
using System.Runtime.InteropServices;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Radio;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Live;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.SampleFiles.Captures;
using SvcEmbedded.Tests.Radio;

namespace SvcEmbedded.Tests.Station;

/// <summary>The clock, silences, stalls and gaps of a live input, on a simulated clock.</summary>
public class LiveTests
{
    private const double Ratio = 4.8;

    private readonly SimulatedTime time = new();
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData(100)]
    [InlineData(-100)]
    public void Times_stay_true_for_a_month_of_late_blocks_drift_and_dropped_samples(double driftPpm)
    {
        const int Block = 131072;
        const double Rate = 25e3;
        double blockSeconds = Block / (Rate * (1 + (driftPpm / 1e6)));
        var clock = new ArrivalClock(Rate, time, age: TimeSpan.Zero);
        double taken = 0;
        for (long block = 0; taken < 30 * 86400; block += 2)
        {
            // A drop of 3 s now and then. One block of each pair is held up for 2 s, and the other for 10 ms.
            taken += block % 1000 == 0 ? 3 : 0;
            time.Seconds = taken + blockSeconds + 2;
            clock.Add(Block);
            time.Seconds = taken + (2 * blockSeconds) + 0.01;
            clock.Add(Block / 2);
            clock.Add(Block / 2);
            DateTimeOffset answer = clock.TimeOf((block * Block) + (Block / 4));
            Assert.InRange((answer - DateTimeOffset.UnixEpoch).TotalSeconds - taken - (blockSeconds / 4), 0.009, 0.011);
            clock.ForgetBefore(block * Block);
            taken += 2 * blockSeconds;
        }
    }

    [Fact]
    public void A_pipe_that_is_too_fast_gives_no_time_before_the_run_and_a_set_clock_is_followed()
    {
        var clock = new ArrivalClock(sampleRate: 1000, time, age: TimeSpan.FromSeconds(1));
        clock.Add(60_000);
        Assert.Equal(DateTimeOffset.UnixEpoch.AddSeconds(-1), clock.TimeOf(0));
        time.Start += TimeSpan.FromHours(1);
        Assert.Equal(time.Start.AddSeconds(-0.5), clock.TimeOf(59_500));
    }

    [Theory]
    [InlineData(new double[0], "no samples have come")]
    [InlineData(new double[] { 1, 2, 1, 2 }, "all samples have been the same")]
    public void A_silence_is_reported_once_and_so_is_its_end(double[] silent, string symptom)
    {
        var monitor = new SilenceMonitor(warnings.Add, timeoutSeconds: 30, time);
        void Add(double seconds, double[] values)
        {
            time.Seconds = seconds;
            monitor.Add(values);
        }

        Add(4, silent);
        Assert.Empty(warnings);
        Add(6, silent);
        Add(20, silent);
        Assert.Contains(symptom, Assert.Single(warnings), StringComparison.Ordinal);
        Add(25, [1, 2, 1, 3]);
        Assert.Equal("It is back, after 25 s of silence.", warnings[1]);
        Add(54, silent);
        Assert.Equal(3, warnings.Count);
        Assert.Throws<UnavailableException>(() => Add(55, silent));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_stall_anywhere_gives_the_whole_bursts_at_once_and_each_burst_once(bool isMsk)
    {
        const int Chips = 6000;
        Codebook book = SimulatedCapture.Book;
        var air = new SimulatedCapture(book, Ratio, Chips) { Radio = isMsk ? new FskRadio() : null };
        for (double at = 30; at < Chips - 50; at += 28 + air.Random.Next(150))
            air.Burst(at, levelDb: 10 + air.Random.Next(25), message: air.Random.Next(2));
        air.Noise();

        List<Burst> found = [];
        FrontEnd frontEnd = SettingsFor(air).CreateFrontEnd(book);
        var receiver = new LiveReceiver(book, SettingsFor(air), frontEnd, found.Add, powers: null);
        for (int sent = 0; sent < air.Samples.Length; )
        {
            int count = Math.Min(air.Samples.Length - sent, 1 + air.Random.Next(1 << (8 + air.Random.Next(5))));
            frontEnd.Add(MemoryMarshal.Cast<Complex, double>(air.Samples.AsSpan(sent, count)), 1e-3, receiver.Input);
            sent += count;
            receiver.Advance();
            receiver.Flush();

            // The resampler and the pulse each take a few chips more.
            int whole = air.Sent.Count(burst => burst.Time + book.Chips + 6 < sent / Ratio);
            Assert.InRange(found.Count, whole, whole + 1);
        }

        frontEnd.Finish(receiver.Input);
        receiver.Finish();
        Assert.Equal((0, 0), air.Score(found));
    }

    [Fact]
    public void A_stall_gives_a_whole_packet_at_once_and_loses_none_that_it_cuts()
    {
        using var work = new Workspace();
        const string Options = "--packet-bytes 2 --modulation msk --sample-rate 4k --chip-rate 1k --format cf64";
        work.Bash($"svce transmit {work.Save(SimulatedCapture.Book)} 0001 0002 {Options} --gap 40 -o x").Expect(0);
        ReadOnlySpan<double> values = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(work["x"]));
        var waveform = new Waveform(new Msk(Msk.DefaultBt), SampleRate: 4000, ChipRate: 1000);
        var settings = new SearchSettings(waveform, MaxOffsetHz: 20, FalseAlarm: 1e-6) { Packet = new(2, 0) };
        FrontEnd frontEnd = settings.CreateFrontEnd(SimulatedCapture.Book);
        List<string> found = [];
        var receiver = new LiveReceiver(
            SimulatedCapture.Book,
            settings,
            frontEnd,
            burst => found.Add(burst.Content),
            powers: null
        );

        // The second packet takes chips 156 to 232.
        const int Cut = 2 * 4 * 190;
        frontEnd.Add(values[..Cut], 1, receiver.Input);
        receiver.Advance();
        receiver.Flush();
        Assert.Equal(["0001"], found);
        frontEnd.Add(values[Cut..], 1, receiver.Input);
        frontEnd.Finish(receiver.Input);
        receiver.Finish();
        Assert.Equal(["0001", "0002"], found);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Bursts_are_found_between_gaps_of_NaN_and_the_gaps_make_none(bool isMsk)
    {
        const int Slot = 700;
        const int Slots = 30;
        var air = new SimulatedCapture(SimulatedCapture.Book, Ratio, Slot * Slots)
        {
            Radio = isMsk ? new FskRadio() : null,
        };
        air.Noise().Add(0, Slot * Slots, _ => new Complex(3, 1));
        for (int slot = 0; slot < Slots; slot++)
        {
            int start = (slot * Slot) + 50;
            int length = 1 + air.Random.Next(1 << (1 + (slot % 9)));
            air.Burst(start - 32, levelDb: 12).Burst(start + length + 8, levelDb: 12);
            air.Add(start, start + length, _ => Complex.NaN);
        }

        Assert.Equal((0, 0), air.Score(Receive(air)));
        Assert.StartsWith("Samples 240 to ", warnings[0], StringComparison.Ordinal);
        Assert.Equal(6, warnings.Count);
        int missing = air.Samples.Count(Complex.IsNaN);
        Assert.Equal($"It has {Slots} gaps of NaN, with {missing} samples in all.", warnings[^1]);
    }

    [Fact]
    public void A_capture_of_nothing_but_NaN_is_refused()
    {
        SimulatedCapture air = new SimulatedCapture(SimulatedCapture.Book, Ratio, 100).Add(0, 100, _ => Complex.NaN);
        Assert.Equal("all of its samples are NaN", Assert.Throws<InputException>(() => Receive(air)).Message);
    }

    private static SearchSettings SettingsFor(SimulatedCapture air)
    {
        const double ChipRate = SimulatedCapture.ChipRate;
        IModulation modulation = air.Radio is null ? new Qpsk(Qpsk.DefaultRollOff) : new Msk(Msk.DefaultBt);
        return new(new Waveform(modulation, Ratio * ChipRate, ChipRate), 0.02 * ChipRate, FalseAlarm: 1e-6);
    }

    private List<Burst> Receive(SimulatedCapture air)
    {
        using var input = new PeekableStream(new MemoryStream(MemoryMarshal.AsBytes(air.Samples.AsSpan()).ToArray()));
        using Capture capture = CaptureFile.Open(input, "x.cf64", givenFormat: null, warnings.Add);
        var source = new CaptureSource("x.cf64", capture, Ratio * SimulatedCapture.ChipRate);
        List<Burst> found = [];
        new CaptureReceiver(SimulatedCapture.Book, SettingsFor(air), source, warnings.Add).Run(
            found.Add,
            _ => { },
            history: null,
            CancellationToken.None
        );
        return found;
    }

    private sealed class SimulatedTime : TimeProvider
    {
        public DateTimeOffset Start { get; set; } = DateTimeOffset.UnixEpoch;

        public double Seconds { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => (long)(Seconds * TimestampFrequency);

        public override DateTimeOffset GetUtcNow() => Start.AddTicks(GetTimestamp());
    }
}
