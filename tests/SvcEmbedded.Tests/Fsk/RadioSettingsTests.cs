using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Transceivers;

namespace SvcEmbedded.Tests.Fsk;

/// <summary>The settings of svce radio, as the models of the chips read them.</summary>
public class RadioSettingsTests
{
    private const int FifoBytes = 7;

    public static TheoryData<string> Chips => ["sx1276", "rfm69", "sx1262", "cc1101"];

    [Theory]
    [MemberData(nameof(Chips))]
    public void No_usable_rate_is_nearer_than_the_chosen_one(string chip)
    {
        double[] usable = [.. UsableRates(chip)];
        foreach (double wanted in WantedRates(chip, count: 40))
        {
            RadioSettings settings = Settings(chip, wanted, 0.5);
            FskBurst burst = Send(chip, settings);
            Assert.InRange(burst.Index, 0.4975, 0.5025);
            Assert.Equal(usable.Min(rate => Math.Abs(rate - wanted)), Math.Abs(burst.BitRate - wanted), 1e-6);
            Assert.Equal(burst.BitRate, settings.BitRate, 1e-6);
            Assert.Equal(burst.DeviationHz, settings.DeviationHz, 1e-6);
            Assert.Equal(burst.Bits.Length / burst.BitRate, settings.AirtimeSeconds, 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void The_RadioLib_numbers_truncate_to_the_same_rate_and_deviation(string chip)
    {
        foreach (double wanted in WantedRates(chip, count: 500))
        {
            RadioSettings settings = Settings(chip, wanted, 0.5);
            Match call = Regex.Match(string.Concat(RadioLibCalls.Of(settings)), @"frequencyMHz, ([\d.]+), ([\d.]+)\)");
            float kbps = float.Parse(call.Groups[1].Value, CultureInfo.InvariantCulture);
            float khz = float.Parse(call.Groups[2].Value, CultureInfo.InvariantCulture);
            Assert.True(kbps <= 300 && khz >= (chip == "cc1101" ? 1.587f : 0.6f), "outside RadioLib's range");

            (double bitRate, double deviationHz) = TruncateInSinglePrecision(chip, kbps, khz);
            FskBurst burst = Send(chip, settings);
            Assert.Equal(burst.BitRate, bitRate, 1e-6);
            Assert.Equal(burst.DeviationHz, deviationHz, 1e-6);
        }
    }

    [Theory]
    [InlineData("sx1276", new[] { 0.3, 0.5, 1 })]
    [InlineData("rfm69", new[] { 0.3, 0.5, 1 })]
    [InlineData("sx1262", new[] { 0.3, 0.5, 0.7, 1 })]
    [InlineData("cc1101", new[] { 0.5 })]
    public void Each_filter_reaches_the_chip(string chip, double[] filters)
    {
        Assert.Equal(filters, filters.Select(bt => Send(chip, Settings(chip, 50e3, bt)).Bt!.Value));
        Assert.Null(Send(chip, Settings(chip, 50e3, Msk.NoFilter)).Bt);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void The_receive_command_is_within_the_receivers_limits(string chip)
    {
        foreach (double wanted in WantedRates(chip, count: 40))
        {
            RadioSettings settings = Settings(chip, wanted, 0.5);
            string[] words = ReceiveAdvice.Options(settings);
            double Value(string option) =>
                double.Parse(words[Array.IndexOf(words, option) + 1], CultureInfo.InvariantCulture);
            double bitRate = Value("--bit-rate");
            Assert.Equal(Send(chip, settings).BitRate, bitRate, 1e-3);
            Assert.InRange(Value("--max-offset"), 1, Math.Min(16 * bitRate, (Value("--sample-rate") / 2) - bitRate));
        }
    }

    // 32 MHz / 2048 = 15,625 bit/s, and 64 steps of 61.035 Hz are a quarter of that.
    [Fact]
    public void The_command_prints_the_settings_as_JSON_and_as_text()
    {
        using var work = new Workspace();
        string path = work.Save(TestCodebooks.Colex(4, 24), "it's [a] book.json");
        string[] args = ["radio", path, "--chip", "sx1276", "--bit-rate", "15625", "--bt", "off"];
        JsonNode json = work.Svce([.. args, "--json"]).Expect(0).Json;
        Assert.Equal(
            [15_625, 3906.25, 0.5, 56 / 15_625.0],
            ((string[])["bitRate", "deviationHz", "index", "airtimeSeconds"]).Select(key => (double)json[key]!)
        );
        Assert.Equal("""{"name":"RegBitrateMsb","address":2,"value":8}""", json["registers"]![1]!.ToJsonString());

        string text = work.Svce(args).Expect(0).Output;
        Assert.Matches(@"airtime +3\.584 ms(?s:.*)RegFdevLsb +0x05 +0x40(?s:.*)RADIOLIB_SHAPING_NONE", text);
        string receive = text.TrimEnd().Split('\n')[^1];
        Assert.StartsWith(
            $"receive|{path}|capture.cu8|--modulation|msk|--bit-rate|15625|--bt|off|",
            work.Bash($"svce() {{ printf '%s|' \"$@\"; }}; {receive}").Expect(0).Output,
            StringComparison.Ordinal
        );
    }

    // 10 bytes with the CRC are 20 codewords of 4 bits, and 960 bits with 8 guard bits are 121 bytes.
    [Fact]
    public void A_packet_sets_the_length_the_airtime_and_the_receive_command()
    {
        using var work = new Workspace();
        work.Save(TestCodebooks.Colex(4, 24));
        string[] args = "radio book.json --chip sx1276 --bit-rate 15625 --packet-bytes 8 --network 513".Split(' ');
        JsonNode json = work.Svce([.. args, "--json"]).Expect(0).Json;
        Assert.Equal((121, 968 / 15_625.0), ((int)json["fifoBytes"]!, (double)json["airtimeSeconds"]!));
        Assert.True((bool)json["needsRefill"]!);
        Assert.EndsWith(" --packet-bytes 8 --network 513", (string?)json["receive"], StringComparison.Ordinal);
        Assert.Matches(
            @"first 62 bytes(?s:.*)masked with 20, is 00(?s:.*)svc_encode_packet_fifo\(payload, 8, 513, fifo\)",
            work.Svce(args).Expect(0).Output
        );
    }

    [Theory]
    [InlineData("--chip sx1276 --bit-rate 1200", 8, "from 2400 to 300000")]
    [InlineData("--chip sx1262 --bit-rate 300001", 8, "from 2400 to 300000")]
    [InlineData("--chip cc1101 --bit-rate 4800 --bt off", 8, "from 6300 to 500000")]
    [InlineData("--chip cc1101 --bit-rate 9600 --bt 0.3", 8, "must be one of 0.5, off")]
    [InlineData("--chip rfm69 --bit-rate 9600 --bt Infinity", 8, "must be a number from 0.3 to 1, or off")]
    [InlineData("--chip rfm69 --bit-rate 9600 --packet-bytes 14", 16, "257 bytes, and the RFM69 sends at most 255")]
    [InlineData("--chip sx1262 --bit-rate 9600 --packet-bytes 32", 16, "--packet-bytes can be at most 13")]
    [InlineData("--chip cc1101 --bit-rate 9600 --packet-bytes 1", 85, "no packet fits")]
    [InlineData("--chip rfm69 --bit-rate 9600 --json --header", 8, "not both")]
    public void What_a_chip_cannot_do_is_refused_with_the_cause(string options, int chips, string cause)
    {
        using var work = new Workspace();
        RunResult run = work.Svce(["radio", work.Save(TestCodebooks.Colex(2, chips)), .. options.Split(' ')]);
        Assert.Contains(cause, run.Expect(2).Error, StringComparison.Ordinal);
    }

    private static RadioSettings Settings(string chip, double bitRate, double bt) =>
        RadioSettings.Nearest(Transceiver.Of(Names.Find<TransceiverKind>(chip)!.Value), bitRate, bt, FifoBytes);

    private static FskBurst Send(string chip, RadioSettings settings)
    {
        var model = ChipModel.Of(chip);
        SendSequence send = settings.Chip.Send;
        byte[] fill = [.. send.FifoHeader, .. new byte[FifoBytes]];
        byte[][] polls = [.. Enumerable.Repeat(send.Poll, FifoBytes)];
        byte[][] transfers =
        [
            .. settings.Chip.Transfers(settings.Registers),
            .. send.Prepare,
            fill,
            send.Start,
            .. polls,
        ];
        foreach (byte[] transfer in transfers)
            model.Transfer(transfer);
        return Assert.Single(model.Bursts);
    }

    /// <summary>Both ends of the chip's range with a filter, and seeded rates between them.</summary>
    private static IEnumerable<double> WantedRates(string chip, int count)
    {
        const int Steps = 1_000_000;
        (double min, double max) = chip == "cc1101" ? (6300, 250e3) : (2400, 300e3);
        var random = new SeededRandom(1);
        return
        [
            min,
            max,
            .. Enumerable.Range(0, count).Select(_ => min * Math.Pow(max / min, (double)random.Next(Steps) / Steps)),
        ];
    }

    /// <summary>By brute force, every rate at which some deviation gives an index within 0.5% of 1/2.</summary>
    private static IEnumerable<double> UsableRates(string chip)
    {
        static bool Fits(double rate, double deviation) => Math.Abs((4 * deviation / rate) - 1) <= 0.005;
        if (chip == "cc1101")
        {
            return from rate in Floats(mantissas: 256, exponents: 15, 26e6 / (1 << 28))
                where rate <= 250e3 && Floats(mantissas: 8, exponents: 8, 26e6 / (1 << 17)).Any(hz => Fits(rate, hz))
                select rate;
        }

        (double clock, double step) = chip switch
        {
            "sx1276" => (512e6, 32e6 / (1 << 19)),
            "rfm69" => (32e6, 32e6 / (1 << 19)),
            _ => (1024e6, 32e6 / (1 << 25)),
        };
        return from divider in Enumerable.Range(1, (int)(clock / 2400))
            let rate = clock / divider
            let deviation = Math.Max(Math.Round(rate / 4 / step), Math.Ceiling(600 / step)) * step
            where rate <= 300e3 && Fits(rate, deviation)
            select rate;
    }

    private static IEnumerable<double> Floats(int mantissas, int exponents, double unit) =>
        from exponent in Enumerable.Range(0, exponents)
        from mantissa in Enumerable.Range(mantissas, mantissas)
        select mantissa * unit * (1 << exponent);

    /// <summary>The rate and the deviation in Hz that RadioLib's conversion to registers leaves.</summary>
    private static (double BitRate, double DeviationHz) TruncateInSinglePrecision(string chip, float kbps, float khz)
    {
        double semtechDeviation = (int)(khz * (1 << 19) / 32000f) * 32e6 / (1 << 19);
        return chip switch
        {
            "sx1276" => (512e6 / (int)(32000f / kbps * 16), semtechDeviation),
            "rfm69" => (32e6 / (int)(32000f / kbps), semtechDeviation),
            "sx1262" => (
                1024e6 / (int)(1024e6f / (kbps * 1000f)),
                (int)(khz * 1000f * (1 << 25) / 32e6f) * 32e6 / (1 << 25)
            ),
            _ => (
                Floats(256, 15, 26e6 / (1 << 28)).Last(hz => (float)hz <= kbps * 1000f),
                Floats(8, 8, 26e6 / (1 << 17)).Last(hz => (float)hz <= khz * 1000f)
            ),
        };
    }
}
