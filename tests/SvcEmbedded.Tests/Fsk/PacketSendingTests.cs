using System.Globalization;
using System.Numerics;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.SampleFiles;

namespace SvcEmbedded.Tests.Fsk;

/// <summary>Packets in the model, encode and transmit. tests/packet_reference.py wrote the golden file.</summary>
public class PacketSendingTests
{
    private static readonly string BookPath = Repository.Golden("grouped-v1.json");

    private static readonly GoldenPacket[] Golden =
    [
        .. File.ReadAllLines(Repository.Golden("packet-v1.csv"))[1..]
            .Select(row => row.Split(','))
            .Select(cells => new GoldenPacket(Number(cells[0]), Number(cells[1]), cells[2], cells[3], cells[4])),
    ];

    [Fact]
    public void The_model_gives_the_golden_messages_and_bytes()
    {
        Assert.Equal(64, Golden.Length);
        foreach (GoldenPacket packet in Golden)
        {
            byte[] payload = Convert.FromHexString(packet.Payload);
            Codebook book = packet.Bits switch
            {
                2 => CodebookFile.Load(Repository.Golden("example-v1.json")),
                4 => CodebookFile.Load(BookPath),
                _ => TestCodebooks.Colex(packet.Bits, chips: 16),
            };
            Assert.Equal(packet.Messages, string.Join(' ', Transmitter.PacketMessages(book, payload, packet.Network)));
            if (packet.Bits is 2 or 4)
                Assert.Equal(
                    Convert.FromHexString(packet.Fifo),
                    Transmitter.EncodePacketFifo(book, payload, packet.Network)
                );
        }
    }

    [Fact]
    public void The_manuals_example_holds()
    {
        Dictionary<string, string> stated = Docs.Values("docs/packets.md", "packet");
        int bits = Number(stated["bits"]);
        int[] messages = Transmitter.PacketMessages(
            TestCodebooks.Colex(bits, chips: 16),
            Convert.FromHexString(stated["payload"]),
            Number(stated["network"])
        );
        Assert.Equal(stated["messages"], string.Join(' ', messages));

        string frame = string.Concat(Convert.FromHexString(stated["payload"] + stated["crc"]).Select(b => $"{b:b8}"));
        IEnumerable<int> words = frame
            .Chunk(bits)
            .Select(word => Convert.ToInt32(new string(word).PadRight(bits, '0'), 2));
        Assert.Equal(stated["words"], string.Join(' ', words));
        Assert.Equal(messages, words.Select((word, position) => ScrambleAsTheManualSays(word, position, bits)));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(33, 0)]
    [InlineData(1, -1)]
    [InlineData(1, 65536)]
    public void The_model_refuses_a_size_or_a_network_out_of_range(int bytes, int network) =>
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            Transmitter.EncodePacketFifo(TestCodebooks.Colex(4, 8), new byte[bytes], network)
        );

    [Fact]
    public void Encode_prints_the_golden_packet_and_reads_its_own_output()
    {
        GoldenPacket packet = Golden.Last(golden => golden.Bits == 4);
        using var work = new Workspace();
        File.Copy(BookPath, work["book.json"]);
        string encode = $"svce encode book.json --packet-bytes 32 --network {packet.Network}";
        work.Bash(
                $"""
                {encode} 0x{packet.Payload.ToUpperInvariant()} --modulation msk -o fifo.csv
                {encode} - <fifo.csv >blocks.csv
                {encode} - <blocks.csv -o packet.cs16
                svce encode book.json {packet.Messages} -o messages.cs16
                """
            )
            .Expect(0);
        Assert.Equal($"payload,fifo\n{packet.Payload},{packet.Fifo}\n", work.Read("fifo.csv"));
        Assert.Equal(File.ReadAllBytes(work["messages.cs16"]), File.ReadAllBytes(work["packet.cs16"]));
        string[][] rows = [.. File.ReadLines(work["blocks.csv"]).Select(row => row.Split(','))];
        Assert.Equal(["payload", "i0", "q407"], [rows[0][0], rows[0][1], rows[0][^1]]);
        Assert.Equal([817, 817], rows.Select(row => row.Length));
    }

    [Fact]
    public void Transmit_lists_and_annotates_each_payload()
    {
        using var work = new Workspace();
        File.Copy(BookPath, work["book.json"]);
        RunResult run = work.Bash(
            "svce transmit book.json 00AB 1e10 --packet-bytes 2 --sample-rate 4 --chip-rate 1 -o packets.sigmf-meta"
        );

        // Each packet has 8 codewords of 6 chips, after 100 chips of silence.
        Assert.Equal("sample,payload\n400,00ab\n992,1e10\n", run.Expect(0).Output);
        Assert.Contains("payload 00ab", work.Read("packets.sigmf-meta"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0012 1e10\n0b11,0XFFff", "0012 1e10 0b11 ffff")]
    [InlineData("sample,snr,payload,index\n12,3.5,0012,0.5\n99,1,\"12E3\",0.5", "0012 12e3")]
    [InlineData("Readings\nPayload;note\nbeef;cold", "beef")]
    public void Payloads_are_read_as_text(string text, string expected) => Assert.Equal(expected, ReadPayloads(text));

    [Theory]
    [InlineData("payload\n12", "leading zeros")]
    [InlineData("payload\n1.00E+10", "4 hexadecimal digits")]
    [InlineData("payload\n10000000000", "4 hexadecimal digits")]
    [InlineData("payload\n12.0", "4 hexadecimal digits")]
    [InlineData("payload\n1e+5", "4 hexadecimal digits")]
    [InlineData("payload,snr\n,3", "4 hexadecimal digits")]
    [InlineData("payload\nabcd,beef", "header has 1")]
    [InlineData("0x12", "4 hexadecimal digits")]
    [InlineData("message\n1234", "column 'payload'")]
    [InlineData("payload\n", "no payload")]
    public void A_payload_that_a_spreadsheet_has_changed_is_refused(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => ReadPayloads(text)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void All_lists_the_payloads_of_up_to_two_bytes()
    {
        static string[] All(int bytes) =>
            [.. new MessageSyntax(Mapping.Colex(16), new PacketFormat(bytes, 0)).All().Select(burst => burst.Text)];
        Assert.Equal(Enumerable.Range(0, 256).Select(value => $"{value:x2}"), All(1));
        Assert.Equal(Enumerable.Range(0, 65536).Select(value => $"{value:x4}"), All(2));
        Assert.Throws<InputException>(() => All(3));
    }

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(7, 0.3)]
    [InlineData(25, 0.5)]
    [InlineData(6, Msk.NoFilter)]
    [InlineData(1, null)]
    [InlineData(25, null)]
    public void A_train_modulates_each_packet_as_one_long_codeword(int chips, double? bt)
    {
        Codebook book = FifoBuilds.Book("colex", chips);
        IModulation modulation = bt is double product ? new Msk(product) : new Qpsk(rollOff: 0.2);
        var waveform = new Waveform(modulation, 4.7, 1, 0);
        int[][] packets = [.. "ab"u8.ToArray().Select(first => Transmitter.PacketMessages(book, [first, 0, 255], 9))];
        var train = new BurstTrain(book, packets, waveform, gap: 0, peak: modulation.MaxAmplitude);
        double[] values = [.. train.Pieces(TestContext.Current.CancellationToken).SelectMany(piece => piece.ToArray())];

        short[][] signs = [.. packets.Select(messages => Transmitter.EncodeRun(book, messages))];
        BurstTiming timing = modulation.Timing(signs[0].Length / 2);
        Assert.True(values.Length / 2 > 2 * timing.Length * 4.7);
        for (int sample = 0; sample < values.Length / 2; sample++)
        {
            double time = (sample / 4.7) - modulation.MatchedPulse.Reach + timing.Start;
            Complex expected = 0;
            modulation.AddSample(signs[0], time, ref expected);
            modulation.AddSample(signs[1], time - timing.Length, ref expected);
            Assert.InRange((expected - new Complex(values[2 * sample], values[(2 * sample) + 1])).Magnitude, 0, 1e-6);
        }
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static int ScrambleAsTheManualSays(int word, int position, int bits)
    {
        int x = (word + (0x9E37 * (position + 1))) % (1 << bits);
        x ^= x >> ((bits + 1) / 2);
        x = x * 0x6D2B % (1 << bits);
        return x ^ (x >> ((bits + 1) / 2));
    }

    private static string ReadPayloads(string text)
    {
        List<string> payloads = [];
        var syntax = new MessageSyntax(Mapping.Colex(8), new PacketFormat(Bytes: 2, Network: 0));
        MessageReader.Read(new LineReader(new StringReader(text), () => { }), syntax, burst =>
            payloads.Add(burst.Text)
        );
        return string.Join(' ', payloads);
    }

    private sealed record GoldenPacket(int Bits, int Network, string Payload, string Messages, string Fifo);
}
