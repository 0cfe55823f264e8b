using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace SvcEmbedded.Tests.Cli;

public sealed class ServeTests : IDisposable
{
    private readonly Workspace work = new();

    public ServeTests() => work.Save(TestCodebooks.Colex(5, 12), "bench/book.json");

    [Fact]
    public void Each_device_gets_its_own_verdict_and_SIGTERM_finishes_the_reports()
    {
        using BackgroundProcess service = Serve(
            ("good", "loopback:flip=0.0005"),
            ("bad", "loopback:rom=3:4"),
            ("mute", "loopback:mute")
        );
        HashSet<string> seen = [];
        while (seen.Count < 3)
        {
            JsonNode entry = JsonNode.Parse(service.AwaitLog("SvcEmbedded.Device"))!;
            if ((int)entry["EventId"]! is 2 or 4)
                seen.Add((string)entry["State"]!["Device"]!);
        }

        Assert.Equal("error", (string?)Report()["verdict"]);
        service.Terminate().Expect(1);
        Assert.Equal(
            ["pass", "mismatch", "error"],
            Report()["devices"]!.AsArray().Select(device => (string?)device!["verdict"])
        );
        Assert.Equal(
            [(0, 0), (6, 0), (0, 1)],
            XDocument
                .Load(work["bench/reports/junit.xml"])
                .Descendants("testsuite")
                .Select(suite => ((int)suite.Attribute("failures")!, (int)suite.Attribute("errors")!))
        );
        work.Svce(
                "verify",
                "bench/book.json",
                "--target",
                "loopback:rom=3:4",
                "--vectors",
                "bench/reports/bad-failures.json"
            )
            .Expect(1);
    }

    [Fact]
    public void A_board_that_comes_back_is_picked_up()
    {
        Shell.Require("sh");
        using BackgroundProcess service = Serve(
            (
                "board",
                "exec:if [ -e seen ]; then svce device bench/book.json; "
                    + "else touch seen; svce device bench/book.json --fault unplug=50; fi"
            )
        );
        service.AwaitLog("out of reach");
        service.AwaitLog("finished round 1");
        service.Terminate().Expect(0);
        Assert.Equal(1, (int)Report()["devices"]![0]!["outages"]!);
    }

    [Fact]
    public void A_board_that_dies_in_every_round_does_not_pass_by_coming_back()
    {
        using BackgroundProcess service = Serve(("board", "loopback:unplug=100"));
        service.AwaitLog("out of reach");
        service.AwaitLog("answered the hello");
        service.Terminate().Expect(3);
    }

    [Fact]
    public void A_board_that_falls_silent_just_before_the_stop_does_not_pass()
    {
        Shell.Require("sh");
        int answers =
            (int)work.Svce("verify", "bench/book.json", "--target", "loopback", "--json").Json["planned"]! + 100;
        string target = $"exec:svce device bench/book.json --fault mute={answers}";
        using BackgroundProcess service = Serve(drainSeconds: 0.1, ("board", target));
        service.AwaitLog("finished round 1");
        int FlagsReceived() =>
            File.ReadLines(work["bench/board.log"])
                .Where(line => line.Contains('<', StringComparison.Ordinal))
                .Sum(line => line.Split(' ')[^1].Chunk(2).Count(pair => pair is ['7', 'e']));
        BackgroundProcess.WaitUntil(() => FlagsReceived() >= 2 * answers);
        service.Terminate().Expect(3);
    }

    [Fact]
    public void The_documented_configuration_runs_for_a_time_with_overrides()
    {
        work.Write("bench/bench.json", "\uFEFF" + Docs.Blocks("docs/service.md", "json")[0].ReplaceLineEndings("\r\n"));
        RunResult run = work.Bash(
                """
                svce vectors bench/book.json -o bench/vectors.json
                SVCE_Duration=0.01 SVCE_OURS=1 svce serve bench/bench.json --json \
                    --set Devices:0:Target=loopback:mute --set Devices:1:Target=loopback:mute
                """
            )
            .Expect(3);
        Assert.Equal(
            ["loopback:mute", "loopback:mute"],
            run.Json["devices"]!.AsArray().Select(device => (string?)device!["target"])
        );
    }

    [Theory]
    [InlineData("{", "cut short")]
    [InlineData("[]", "bench.json")]
    [InlineData("{}", "no \"Devices\"")]
    [InlineData("""{"Durration": 5}""", "Durration is not a setting")]
    [InlineData("""{"Duration": "5 min"}""", "Duration must be")]
    [InlineData("""{"Devices": [{"Name": "../a"}]}""", "Devices:0:Name must be")]
    [InlineData(
        """{"Devices": [{"Name": "a", "Book": "book.json", "Target": "loopback", "Requires": "ml"}]}""",
        "Devices:0:Requires is not a setting"
    )]
    [InlineData(
        """{"Devices": [{"Name": "a", "Book": "book.json", "Target": "loopback", "Vectors": "none.json"}]}""",
        "no such file"
    )]
    [InlineData(
        """{"Devices": [{"Name": "a", "Book": "book.json", "Target": "loopback"}], """
            + """ "Logging": {"LogLevel": {"Default": "Loud"}}}""",
        "Loud"
    )]
    public void A_bad_configuration_is_status_2(string text, string cause) =>
        Assert.Contains(
            cause,
            work.Svce("serve", work.Write("bench/bench.json", text)).Expect(2).Error,
            StringComparison.Ordinal
        );

    [Fact]
    public void An_earlier_pass_does_not_outlive_a_configuration_that_is_refused()
    {
        work.Write("bench/reports/report.json", """{"verdict": "pass"}""");
        work.Svce("serve", work.Write("bench/bench.json", """{"Devices": [{"Name": "a", "Book": "typo.json"}]}"""))
            .Expect(2);
        Assert.Equal("error", (string?)Report()["verdict"]);
        Assert.Single(XDocument.Load(work["bench/reports/junit.xml"]).Descendants("error"));
    }

    public void Dispose() => work.Dispose();

    private JsonNode Report() => JsonNode.Parse(work.Read("bench/reports/report.json"))!;

    private BackgroundProcess Serve(params (string Name, string Target)[] devices) => Serve(drainSeconds: 600, devices);

    private BackgroundProcess Serve(double drainSeconds, params (string Name, string Target)[] devices)
    {
        var list = new JsonArray([
            .. devices.Select(device => new JsonObject
            {
                ["Name"] = device.Name,
                ["Book"] = "book.json",
                ["Target"] = device.Target,
                ["Timeout"] = 60,
            }),
        ]);
        if (devices.Length == 1)
            list[0]!["RawLog"] = "board.log";
        return new BackgroundProcess(
            work,
            Shell.Svce,
            "serve",
            work.Write(
                "bench/bench.json",
                new JsonObject { ["Drain"] = drainSeconds, ["Devices"] = list }.ToJsonString()
            )
        );
    }
}
