using System.Numerics;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.Tests.Design;

namespace SvcEmbedded.Tests.Radio;

/// <summary>Packets through a simulated channel. The benchmarks have the large runs.</summary>
public sealed class PacketReceiverTests
{
    private const int PauseChips = 150;

    private static readonly PacketFormat EightBytes = new(Bytes: 8, Network: 0);

    [Theory]
    [InlineData(8, 0.48)]
    [InlineData(8, 0.52)]
    [InlineData(1, 0.52)]
    [InlineData(32, 0.48)]
    public void An_index_that_is_off_is_followed_through_a_weak_packet(int bytes, double index)
    {
        SimulatedCapture air = Train(new FskRadio(index), new PacketFormat(bytes, Network: 77), count: 40, snrDb: 3.5);
        List<Burst> found = air.Receive();
        Assert.Equal((0, 0), air.ScorePackets(found));
        Assert.Equal(index, found.Average(row => row.Index!.Value), tolerance: 0.004);
        Assert.Equal(3.5, found.Average(row => row.SnrDb), tolerance: 0.4);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_packet_is_heard_below_the_level_that_one_codeword_needs(bool isMsk)
    {
        // Single codewords lose over a quarter at this level.
        SimulatedCapture air = Train(isMsk ? new() : null, EightBytes, count: 100, snrDb: 1);
        (int lost, int wrong) = air.ScorePackets(air.Receive());
        Assert.InRange(lost, 0, 3);
        Assert.Equal(0, wrong);
    }

    [Theory]
    [InlineData(false, "drift")]
    [InlineData(true, "drift")]
    [InlineData(false, "clock")]
    [InlineData(true, "clock")]
    [InlineData(true, "fade")]
    [InlineData(false, "echo")]
    [InlineData(true, "echo")]
    public void A_long_packet_from_an_imperfect_sender_gives_exactly_one_row(bool isMsk, string fault)
    {
        var air = new SimulatedCapture(SimulatedCapture.Book, ratio: 4, chips: 8200)
        {
            Format = new PacketFormat(Bytes: 32, Network: 0),
            Radio = isMsk ? new() : null,
            Fault = fault switch
            {
                "drift" => (packet, time) => packet(time) * Trig.Phasor(1e-5 * time * time),
                "clock" => (packet, time) => packet(time * 1.002),
                "fade" => (packet, time) => packet(time) * Math.Pow(10, 0.3 * Math.Sin(time / 100) + 0.3),
                _ => (packet, time) => packet(time) + (new Complex(0.24, 0.32) * packet(time - 2)),
            },
        };
        for (int i = 0; i < 10; i++)
            air.Packet(100 + (800 * i) + air.Random.NextDouble(), i % 2 == 0 ? 6 : 35);
        Assert.Equal((0, 0), air.ScorePackets(air.Noise().Receive()));
    }

    [Theory]
    [InlineData(false, "")]
    [InlineData(true, "")]
    [InlineData(true, "10101010101010101010101010101010")]
    public void A_crowd_is_heard_in_order_of_time(bool isMsk, string preamble)
    {
        // One packet is on the air on average, so plain ALOHA would lose 86%.
        const int Packets = 100;
        const int Span = Packets * 192;
        var air = new SimulatedCapture(SimulatedCapture.Book, ratio: 4, Span + 300)
        {
            Format = EightBytes,
            Radio = isMsk ? new FskRadio(Index: 0.51, Preamble: preamble, RampBits: 2) : null,
        };
        for (int i = 0; i < Packets; i++)
            air.Packet(30 + (Span * air.Random.NextDouble()), 8 + (20 * air.Random.NextDouble()));
        List<Burst> found = air.Noise().Receive();
        (int lost, int wrong) = air.ScorePackets(found);
        Assert.InRange(lost, 0, 3);
        Assert.Equal(0, wrong);
        Assert.Equal(found.Select(row => row.Sample).Order(), found.Select(row => row.Sample));
    }

    [Theory]
    [InlineData(false, 9, 26)]
    [InlineData(true, 9, 26)]
    [InlineData(true, 18, 13)]
    public void Two_senders_whose_codewords_are_in_step_are_both_heard(bool isMsk, double firstDb, double secondDb)
    {
        var air = new SimulatedCapture(SimulatedCapture.Book, ratio: 4, chips: 3700)
        {
            Format = EightBytes,
            Radio = isMsk ? new() : null,
        };
        for (int i = 0; i < 6; i++)
        {
            air.Packet(100 + (600 * i), firstDb, offset: 0.007);
            air.Packet(100.1 + (600 * i) + (24 * (i + 1)), secondDb, offset: 0.009);
        }

        Assert.Equal((0, 0), air.ScorePackets(air.Noise().Receive()));
    }

    [Theory]
    [InlineData(8, 1, 20, 0)]
    [InlineData(8, 1, -1.3, 0.4)]
    [InlineData(8, 0, -1.3, 0.3)]
    [InlineData(20, 1, 20, 0.1)]
    [InlineData(4, 1, 20, 0.1)]
    public void Few_wrong_messages_get_a_try_of_the_CRC(int bytes, int network, double snrDb, double maxPerPacket)
    {
        const int Packets = 100;
        var format = new PacketFormat(bytes, network);
        HashSet<string> tries = [];
        SimulatedCapture air = Train(new FskRadio(), format, Packets, snrDb, EightBytes, messages =>
            tries.Add(string.Join(' ', messages))
        );
        List<Burst> found = air.Receive();
        Assert.Equal(0, air.ScorePackets(found).Wrong);
        Assert.Equal(network == 0, found.Count > 0);
        Assert.True(bytes != EightBytes.Bytes || tries.Count > 0);

        // The right messages of another network never pass.
        tries.ExceptWith(air.SentPackets.Select(sent => string.Join(' ', format.ToMessages(sent.Payload, bits: 11))));
        Assert.InRange(tries.Count, 0, maxPerPacket * Packets);
    }

    [Fact]
    public void The_rows_do_not_depend_on_how_the_stream_is_cut_or_scaled()
    {
        SimulatedCapture air = Train(new FskRadio(), EightBytes, count: 12, snrDb: 4);
        static IEnumerable<(long, double, string)> Rows(List<Burst> found) =>
            found.Select(row => (row.Sample, Math.Round(row.SnrDb, 2), Convert.ToHexString(row.Payload!)));
        List<Burst> whole = air.Receive();
        Assert.Equal(12, whole.Count);
        Assert.Equal(Rows(whole), Rows(air.Receive(cuts: new SeededRandom(5))));
        Assert.Equal(Rows(whole), Rows(air.Receive(scale: 1e-9)));
    }

    [Fact]
    public void A_lone_packet_is_reported_within_its_own_length_and_600_chips_of_its_end()
    {
        const int Chips = 600;
        var air = new SimulatedCapture(SimulatedCapture.Book, ratio: 4, chips: 500 + (2 * Chips) + 600)
        {
            Format = new PacketFormat(Bytes: 32, Network: 0),
            Radio = new(),
        };
        Assert.Equal((0, 0), air.ScorePackets(air.Packet(500, 10).Noise().Receive(isWhole: false)));
    }

    [Fact]
    public void A_packet_whose_codebook_has_runs_of_equal_chips_is_not_taken_for_a_carrier()
    {
        Codebook book = Designs.Make(new DesignRequest(4, 8) { Channel = Channel.UnknownPhase });
        var air = new SimulatedCapture(book, ratio: 4, chips: 14_100) { Format = new PacketFormat(32, Network: 0) };
        for (int i = 0; i < 20; i++)
            air.Packet(100.5 + (700 * i), 30);
        Assert.Equal((0, 0), air.ScorePackets(air.Noise().Receive()));
    }

    [Theory]
    [InlineData("qpsk", 1, 0)]
    [InlineData("qpsk", 8, 0)]
    [InlineData("msk", 8, 0)]
    [InlineData("msk", 32, 100)]
    public void Receive_reads_what_transmit_writes_even_with_no_gap(string modulation, int bytes, int gap)
    {
        using var work = new Workspace();
        string book = work.Save(SimulatedCapture.Book);
        string[] payloads = [.. "00f5a".Select(digit => new string(digit, 2 * bytes))];
        string[] options = ["--modulation", modulation, "--packet-bytes", $"{bytes}", "--chip-rate", "9k"];
        string sent = work.Svce([
                "transmit",
                book,
                .. payloads,
                .. options,
                "--sample-rate",
                "48k",
                "--gap",
                $"{gap}",
                "-o",
                "a.wav",
            ])
            .Expect(0)
            .Output;
        string[][] rows = Cells(work.Svce(["receive", book, "a.wav", .. options]).Expect(0).Output);
        Assert.Equal(["payload", .. payloads], rows.Select(row => row[1]));
        Assert.All(Cells(sent).Zip(rows).Skip(1), pair =>
            Assert.InRange(long.Parse(pair.Second[0], null) - long.Parse(pair.First[0], null), -1, 1)
        );
    }

    [Fact]
    public void Each_likely_mistake_in_the_options_gets_its_hint()
    {
        using var work = new Workspace();
        work.Save(SimulatedCapture.Book, "book.json");
        const string Rate = "--modulation msk --bit-rate 9600";
        const string Packets = "--packet-bytes 2 --network 4711";
        work.Bash($"svce transmit book.json 0102 0304 {Rate} {Packets} --sample-rate 48k -o a.wav").Expect(0);
        RunResult Receive(string options) => work.Bash($"svce receive book.json a.wav {Rate} {options}").Expect(0);

        RunResult onOtherNetwork = Receive("--packet-bytes 2");
        Assert.Single(Cells(onOtherNetwork.Output));
        Assert.Contains("With --network 4711, there are bursts", onOtherNetwork.Error, StringComparison.Ordinal);
        Assert.Contains("give --packet-bytes", Receive("").Error, StringComparison.Ordinal);
        string warnings = Receive($"{Packets} --fields id:1,reading:1 --frequency 433.92").Error;
        Assert.Contains("end it with _:14", warnings, StringComparison.Ordinal);
        Assert.Contains("write 433.92M", warnings, StringComparison.Ordinal);
        Assert.Empty(Receive($"{Packets} --fields id:8,_:8 --frequency 433.92M").Error);
    }

    private static string[][] Cells(string csv) => [.. csv.TrimEnd().Split('\n').Select(line => line.Split(','))];

    /// <summary>A train of packets in noise, for a receiver of their own format unless another is given.</summary>
    private static SimulatedCapture Train(
        FskRadio? radio,
        PacketFormat format,
        int count,
        double snrDb,
        PacketFormat? sought = null,
        Action<int[]>? onTry = null
    )
    {
        int period = format.Chips(SimulatedCapture.Book) + PauseChips;
        var air = new SimulatedCapture(SimulatedCapture.Book, ratio: 4, (count * period) + PauseChips)
        {
            Format = sought ?? format,
            Radio = radio,
            OnTry = onTry,
        };
        for (int i = 0; i < count; i++)
            air.Packet(PauseChips + (i * period) + air.Random.NextDouble(), snrDb, format);
        return air.Noise();
    }
}
