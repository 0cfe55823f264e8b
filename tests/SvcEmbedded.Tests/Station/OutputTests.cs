using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Tests.Radio;

namespace SvcEmbedded.Tests.Station;

/// <summary>What is in receive's outputs, during a run and after each way that a run can end.</summary>
public sealed class OutputTests : IDisposable
{
    private const string Rates = "--format cf32 --sample-rate 48k --chip-rate 10k";
    private const string Receive = $"svce receive book.json - {Rates}";
    private const string Files = "--plot x.svg --annotations x.sigmf-meta";
    private const string Header = "sample,message,offset_hz,snr_db,level_db,confidence,erased\n";

    // Three bursts, all within the receiver's delay of the end.
    private static readonly Lazy<byte[]> Bursts = new(() =>
    {
        using var work = new Workspace();
        work.Bash($"svce transmit {work.Save(SimulatedCapture.Book)} 5 42 201 {Rates} -o x").Expect(0);
        return File.ReadAllBytes(work["x"]);
    });

    private readonly Workspace work = new();

    public OutputTests()
    {
        work.Save(SimulatedCapture.Book);
        File.WriteAllBytes(work["x.cf32"], Bursts.Value);
    }

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData("HUP", 130)]
    [InlineData("KILL", 137)]
    public void Rows_reach_their_file_while_the_input_stalls_and_outlast_a_signal(string signal, int status)
    {
        using BackgroundProcess svce = Start($"env --default-signal=HUP {Receive} -o rows.csv {Files}");
        svce.Send(Bursts.Value);
        AwaitMessages("rows.csv", "5 42 201");
        svce.Signal(signal);
        svce.AwaitExit().Expect(status);
        Assert.Equal("5 42 201", Messages(work.Read("rows.csv")));
        Assert.Empty(Directory.GetFiles(work.Root, StagedFile.NamePrefix + "*"));
        if (signal == "HUP")
            Assert.Equal(3, MarkedBursts());
    }

    [Fact]
    public void Under_nohup_a_station_outlasts_a_hang_up_and_the_rotation_of_its_file()
    {
        using BackgroundProcess svce = Start($"nohup {Receive} -o rows.csv --repeats 0.2");
        svce.Send([.. Bursts.Value, .. Bursts.Value]);
        AwaitMessages("rows.csv", "5 42 201");
        svce.Signal("HUP");
        File.Move(work["rows.csv"], work["rows.1"]);
        svce.Send(Bursts.Value);
        AwaitMessages("rows.csv", "5 42 201");
        svce.Finish().Expect(0);
        Assert.Matches(@"\Asample,.*,repeats\n(.*,2\n){3}\z", work.Read("rows.1"));
        Assert.Matches(@"\Asample,.*,repeats\n(.*,1\n){3}\z", work.Read("rows.csv"));
    }

    [Fact]
    public void A_pipe_has_the_clocks_time_and_its_timeout_finishes_every_output()
    {
        DateTime before = DateTime.UtcNow.AddSeconds(-1);
        using BackgroundProcess svce = Start($"{Receive} -o rows.json --timeout 2 {Files}");
        svce.Send(Bursts.Value);
        Assert.Contains("the input is silent", svce.AwaitExit().Expect(3).Error, StringComparison.Ordinal);
        JsonNode[] rows = [.. File.ReadLines(work["rows.json"]).Select(line => JsonNode.Parse(line)!)];
        Assert.Equal([5, 42, 201], rows.Select(row => (int)row["message"]!));
        Assert.All(rows, row => Assert.InRange((DateTime)row["time"]!, before, DateTime.UtcNow));
        Assert.Equal(3, MarkedBursts());
    }

    [Fact]
    public void An_input_that_never_starts_is_noticed()
    {
        using BackgroundProcess svce = Start($"{Receive} --timeout 1");
        Assert.Contains("no samples have come", svce.AwaitExit().Expect(3).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_closed_pipe_ends_an_endless_input_and_the_files_are_written()
    {
        RunResult result = work.Bash($"{Receive} {Files} < <(while cat x.cf32; do :; done) | head -2").Expect(0);
        Assert.Equal("5", Messages(result.Output));
        Assert.Contains("the other outputs cover only its first", result.Error, StringComparison.Ordinal);
        Assert.True(MarkedBursts() >= 2);
    }

    [Fact]
    public void A_fault_keeps_all_that_came_before_it_and_a_refused_capture_changes_nothing()
    {
        File.WriteAllBytes(work["y.cf32"], [.. Bursts.Value, .. BitConverter.GetBytes(1e30f), .. new byte[4]]);
        work.Bash($"cat y.cf32 | {Receive} -o rows.csv {Files}").Expect(2);
        work.Bash($"tail -c 80 y.cf32 | {Receive} -o rows.csv {Files}").Expect(2);
        work.Bash($": > z.cf32; svce receive book.json z.cf32 {Rates} -o rows.csv {Files}").Expect(2);
        Assert.Equal("5 42 201", Messages(work.Read("rows.csv")));
        Assert.Equal(3, MarkedBursts());
    }

    // A limit of 1 KiB on the size of files stands in for a full disk.
    [Theory]
    [InlineData("-o rows.csv")]
    [InlineData("> rows.csv")]
    public void A_full_disk_leaves_whole_rows_and_the_others_go_to_standard_error(string output)
    {
        File.WriteAllBytes(work["y.cf32"], [.. Enumerable.Repeat(Bursts.Value, 13).SelectMany(bytes => bytes)]);
        RunResult result = work.Bash($"ulimit -f 1; DOTNET_EnableWriteXorExecute=0 {Receive} {output} < y.cf32")
            .Expect(2);
        Assert.Matches(@"\Asample.*\n(\d.*,255,0\n){20,}\z", work.Read("rows.csv"));
        Assert.StartsWith(Header, result.Error, StringComparison.Ordinal);
        Assert.Equal(
            string.Join(' ', Enumerable.Repeat("5 42 201", 13)),
            Messages(work.Read("rows.csv") + result.Error)
        );
    }

    [Fact]
    public void One_output_that_fails_does_not_cost_the_others()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "it needs /dev/full");
        RunResult result = work.Bash($"{Receive} --annotations /dev/full --plot x.svg < x.cf32").Expect(2);
        Assert.Equal("5 42 201", Messages(result.Output));
        Assert.Contains("3 bursts", work.Read("x.svg"), StringComparison.Ordinal);
    }

    [Fact]
    public void Appending_keeps_one_header_and_a_torn_line_and_refuses_other_rows()
    {
        const string Append = $"{Receive} --append -o logs/rows.csv < x.cf32";
        RunResult result = work.Bash($"{Append}; printf 9999,7 >> logs/rows.csv; {Append}").Expect(0);
        Assert.Contains("may be cut short", result.Error, StringComparison.Ordinal);
        string rows = work.Read("logs/rows.csv");
        Assert.Matches($@"\A{Header}((?:\d.*\n){{3}})9999,7\n\1\z", rows);
        foreach (string other in (string[])["--time", "--json"])
            Assert.Contains("cannot append", work.Bash($"{Append} {other}").Expect(2).Error, StringComparison.Ordinal);
        Assert.Equal(rows, work.Read("logs/rows.csv"));
    }

    [Fact]
    public void Two_stations_append_to_one_file_and_lose_no_row()
    {
        const string Append = $"{Receive} --append -o rows.csv < y.cf32";
        File.WriteAllBytes(work["y.cf32"], [.. Enumerable.Repeat(Bursts.Value, 200).SelectMany(bytes => bytes)]);
        work.Bash($"{Append} & {Append}; wait $!").Expect(0);
        string[] lines = File.ReadAllLines(work["rows.csv"]);
        Assert.Equal(Header, lines[0] + "\n");
        Assert.Equal(Enumerable.Repeat(2, 600), lines.Skip(1).CountBy(line => line).Select(row => row.Value));
    }

    [Fact]
    public void A_recording_has_the_time_and_frequency_of_each_of_its_segments()
    {
        File.Copy(work["x.cf32"], work["y.sigmf-data"]);
        work.Write(
            "y.sigmf-meta",
            """
            {"global": {"core:datatype": "cf32_le", "core:sample_rate": 48000, "core:offset": 1000}, "captures": [
              {"core:sample_start": 1000, "core:frequency": 868.3e6, "core:datetime": "2025-12-31T23:59:59.995000001Z"},
              {"core:sample_start": 1600, "core:frequency": 869e6, "core:datetime": "noon"},
              {"core:sample_start": 2622, "core:frequency": 915e6, "core:datetime": "2026-06-01T12:00:00+02:00"}]}
            """
        );
        string output = work.Bash("svce receive book.json y.sigmf-meta --chip-rate 10k --max-offset 1ppm --json")
            .Expect(0)
            .Output;
        Assert.Equal(
            [
                "2026-01-01T00:00:00.005000Z 868.300",
                "2026-01-01T00:00:00.017395Z 869.000",
                "2026-06-01T10:00:00.001000Z 915.000",
            ],
            output
                .TrimEnd()
                .Split('\n')
                .Select(line => JsonNode.Parse(line)!)
                .Select(row => string.Create(CultureInfo.InvariantCulture, $"{row["time"]} {(double)row["freq"]!:F3}"))
        );
    }

    private static string Messages(string rows) =>
        string.Join(' ', Regex.Matches(rows, @"^\d+,(\d+),.*\n", RegexOptions.Multiline).Select(row => row.Groups[1]));

    private BackgroundProcess Start(string command) => new(work, command.Split(' ')[0], command.Split(' ')[1..]);

    private void AwaitMessages(string file, string messages) =>
        BackgroundProcess.WaitUntil(() => File.Exists(work[file]) && Messages(work.Read(file)) == messages);

    /// <summary>The number of annotations, which the plot must agree with.</summary>
    private int MarkedBursts()
    {
        int count = JsonNode.Parse(work.Read("x.sigmf-meta"))!["annotations"]!.AsArray().Count;
        Assert.Contains($": {count} bursts", work.Read("x.svg"), StringComparison.Ordinal);
        return count;
    }
}
