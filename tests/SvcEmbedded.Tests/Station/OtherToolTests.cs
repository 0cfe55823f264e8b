using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.SampleFiles.Captures;
using SvcEmbedded.Tests.Radio;

namespace SvcEmbedded.Tests.Station;

/// <summary>The station beside rtl_433, Mosquitto and systemd.</summary>
public sealed class OtherToolTests : IDisposable
{
    private const string Page = "docs/station.md";

    // Reports any burst of on-off keying with pulses of 1 ms, and reads no settings from a file.
    private const string Rtl433 = "rtl_433 -c /dev/null -R 0 -X n=any,m=OOK_PCM,s=1000,l=1000,r=40000 -F json -M level";

    private const int KeyingStart = 100_000;

    // rtl_433 misjudges the frequency of keyed noise and carrier by some 6% of the sample rate.
    private const double MegahertzTolerance = 0.1;

    private readonly Workspace work = new();

    public OtherToolTests() => work.Save(SimulatedCapture.Book, "codebook.json");

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData("g001_433.92M_250k.cu8")]
    [InlineData("a_868.3MHz_1.024Msps.cu8")]
    [InlineData("a-868300khz-300000SPS.cu8")]
    [InlineData("0.315GHz 500ksps.cu8")]
    [InlineData("a_868m_915M_300k_1000K.cu8")]
    [InlineData("take2k_g868M_5min.cu8")]
    public void A_files_name_means_what_it_does_to_rtl_433(string name)
    {
        JsonNode theirs = HearWithRtl433(name);
        CaptureName ours = CaptureName.Parse(work[name]);

        // These are rtl_433's defaults.
        Assert.Equal((ours.Frequency ?? 433.92e6) / 1e6, (double)theirs["freq"]!, tolerance: MegahertzTolerance);
        double seconds = double.Parse(theirs["time"]!.ToString()[1..^1], CultureInfo.InvariantCulture);
        Assert.Equal(1, seconds * (ours.SampleRate ?? 250e3) / KeyingStart, tolerance: 0.001);
    }

    [Fact]
    public void A_row_has_rtl_433s_keys_units_and_forms_of_time()
    {
        const string Name = "g001_868.3M_250k.cu8";
        JsonNode theirs = HearWithRtl433(Name);
        JsonNode theirsLive = HearWithRtl433(Name, "-M time:iso:usec:tz:utc");
        const string Msk = "--modulation msk --bit-rate 15625";
        const string Receive = $"svce receive codebook.json {Msk} --json";
        string[] rows = work.Bash(
                $"""
                svce transmit codebook.json 5 {Msk} --sample-rate 250k --peak 0.5 -o {Name} >&2
                {Receive} {Name}
                cat {Name} | {Receive} - --format cu8 --sample-rate 250k
                """
            )
            .Expect(0)
            .Output.Split('\n');
        JsonNode ours = JsonNode.Parse(rows[0])!;

        static string Form(JsonNode row) => Regex.Replace(row["time"]!.ToString(), @"\d", "0");
        Assert.Equal((Form(theirs), Form(theirsLive)), (Form(ours), Form(JsonNode.Parse(rows[1])!)));
        foreach (string key in (string[])["model", "mod", "freq", "rssi", "snr", "noise"])
            Assert.Equal(theirs[key]!.GetValueKind(), ours[key]!.GetValueKind());
        Assert.Equal((double)theirs["freq"]!, (double)ours["freq"]!, tolerance: MegahertzTolerance);

        // Both signals are at half of full scale.
        Assert.Equal((double)theirs["rssi"]!, (double)ours["rssi"]!, tolerance: 0.5);
        foreach (JsonNode row in (JsonNode[])[theirs, ours])
            Assert.Equal((double)row["rssi"]! - (double)row["snr"]!, (double)row["noise"]!, tolerance: 0.01);
    }

    [Fact]
    public void The_recipe_publishes_each_reading() => Publish(Docs.Blocks(Page, "sh")[0], afterCapture: "").Expect(0);

    [Fact]
    public void The_unit_is_valid_publishes_each_reading_and_ends_when_the_SDR_hangs()
    {
        Shell.Require("systemd-analyze");
        string unit = Docs.Blocks(Page, "ini")[0];
        work.Write("svce.service", unit);
        string complaints = work.Bash("systemd-analyze verify ./svce.service").Expect(0).Error;
        Assert.DoesNotContain("svce.service", complaints, StringComparison.Ordinal);

        string joined = unit.Replace("\\\n", " ", StringComparison.Ordinal);
        string command = Regex.Match(joined, "ExecStart=(.*)").Groups[1].Value;
        RunResult result = Publish(
            command.Replace("--timeout 30", "--timeout 3", StringComparison.Ordinal),
            afterCapture: "while [ -e rtl_sdr ]; do sleep 0.2; done"
        );
        Assert.Contains("the input is silent", result.Expect(3).Error, StringComparison.Ordinal);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>Runs a recipe on a broker of its own, with a script for rtl_sdr, and checks the messages.</summary>
    private RunResult Publish(string recipe, string afterCapture)
    {
        Shell.Require("mosquitto_pub", "mosquitto_sub");
        const string DebianBroker = "/usr/sbin/mosquitto";
        if (!File.Exists(DebianBroker))
            Shell.SkipAsMissing(DebianBroker);
        int port = FreePort();
        work.Write("broker.conf", $"listener {port} 127.0.0.1\nallow_anonymous true\nlog_type all\n");
        using var broker = new BackgroundProcess(work, DebianBroker, "-c", "broker.conf");
        broker.AwaitLog(" running");
        using var subscriber = new BackgroundProcess(
            work,
            "mosquitto_sub",
            $"-h 127.0.0.1 -p {port} -t svce/events -C 2".Split(' ')
        );
        broker.AwaitLog("Sending SUBACK");

        work.Write("rtl_sdr", $"#!/bin/sh\nexec 2>&-\ncat air.cu8\n{afterCapture}\n");
        Assert.Contains("-h 127.0.0.1 -p 1883", recipe, StringComparison.Ordinal);
        RunResult result = work.Bash(
            $"""
            svce transmit codebook.json 0102ffc9 0102ffc9 000700e6 --packet-bytes 4 --modulation msk --bit-rate 15625 \
                --sample-rate 250k --offset 6k -o air.cu8
            chmod +x rtl_sdr
            PATH=$PWD:$PATH
            {recipe.Replace("-p 1883", $"-p {port}", StringComparison.Ordinal)}
            """
        );
        Assert.Equal(
            ["258 -55 2 CRC 433.926", "7 230 1 CRC 433.926"],
            from line in subscriber.AwaitExit().Expect(0).Output.TrimEnd().Split('\n')
            let row = JsonNode.Parse(line)!
            select FormattableString.Invariant(
                $"{row["id"]} {row["temperature"]} {row["repeats"]} {row["mic"]} {(double)row["freq"]!:F3}"
            )
        );
        return result;
    }

    /// <summary>Saves a keyed carrier at half of full scale under a name, and returns rtl_433's row for it.</summary>
    private JsonNode HearWithRtl433(string name, string options = "")
    {
        Shell.Require("rtl_433");
        const int PulseSamples = 2000;
        var random = new SeededRandom(1);
        var bytes = new byte[6 * KeyingStart];
        for (int i = 0; i < bytes.Length; i++)
        {
            int place = (i / 2) - KeyingStart;
            bool isOn = place is >= 0 and < 20 * PulseSamples && place / PulseSamples % 2 == 0;
            bytes[i] = (byte)(126 + random.Next(4) + (isOn && i % 2 == 0 ? 64 : 0));
        }

        // rtl_433 reads folders' names too, so it is given none.
        File.WriteAllBytes(work[name], bytes);
        return JsonNode.Parse(work.Bash($"{Rtl433} {options} -r '{name}'").Expect(0).Output.Split('\n')[0])!;
    }
}
