using System.Xml.Linq;

namespace SvcEmbedded.Tests.Cli;

public sealed class VerifyTests : IDisposable
{
    private readonly Workspace work = new();

    public VerifyTests() => work.Save(TestCodebooks.Colex(6, 15));

    [Theory]
    [InlineData("loopback", 0, 0, 0)]
    [InlineData("loopback:rom=1:1", 1, 6, 0)]
    [InlineData("loopback:mute=70", 3, 0, 1)]
    [InlineData("exec:printf '<\\1&' >&2", 3, 0, 1)]
    public void JUnit_has_a_mismatch_as_a_failure_and_a_link_fault_as_an_error(
        string target,
        int status,
        int failures,
        int errors
    )
    {
        Verify(target, "--junit", "report.xml").Expect(status);
        XElement report = XDocument.Load(work["report.xml"]).Root!;
        Assert.Equal((failures, errors), (report.Descendants("failure").Count(), report.Descendants("error").Count()));
        Assert.Equal(
            (failures, errors, target),
            (
                (int)report.Attribute("failures")!,
                (int)report.Attribute("errors")!,
                (string)report.Element("testsuite")!.Attribute("name")!
            )
        );
    }

    [Fact]
    public void An_earlier_pass_does_not_outlive_a_run_that_is_refused()
    {
        Verify("loopback", "--junit", "report.xml").Expect(0);
        work.Write("book.json", "{");
        Verify("loopback", "--junit", "report.xml").Expect(2);
        Assert.Single(XDocument.Load(work["report.xml"]).Descendants("error"));
    }

    [Fact]
    public void The_printed_command_replays_the_failing_vectors()
    {
        RunResult first = Verify("exec:svce device 'book.json' --fault rom=2:5", "--baud", "9600").Expect(1);
        Assert.Contains("stage samples, Q of chip 2: expected", first.Output, StringComparison.Ordinal);
        string replay = first
            .Error.Split('\n')
            .Single(line => line.StartsWith("  svce verify", StringComparison.Ordinal));
        Assert.EndsWith("--baud 9600", replay, StringComparison.Ordinal);
        Assert.Contains("vectors answered, 100 wrong", work.Bash(replay).Expect(1).Output, StringComparison.Ordinal);
        Verify("loopback", "--vectors", "svce-failures.json").Expect(0);
    }

    [Fact]
    public void Another_codebook_on_the_device_is_status_1()
    {
        work.Save(TestCodebooks.Colex(6, 15, profile: new Profile { MmpBreadth = 3 }), "other.json");
        Assert.Equal("mismatch", (string?)Verify("exec:svce device other.json", "--json").Expect(1).Json["verdict"]);
    }

    [Fact]
    public void A_transmitter_passes_unless_a_decoder_is_required()
    {
        Assert.InRange(
            (int)Verify("loopback:transmit-only,no-packet", "--json", "--require", "encode").Expect(0).Json["planned"]!,
            64 + 64,
            2 * (64 + 64)
        );
        Assert.Contains(
            "ml is required",
            Verify("loopback:transmit-only", "--require", "encode,ml").Expect(3).Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void An_interrupted_run_is_no_pass_and_still_reports()
    {
        using var verify = new BackgroundProcess(
            work,
            Shell.Svce,
            "verify",
            "book.json",
            "--target",
            "loopback",
            "--count",
            "1e9",
            "--json",
            "--raw-log",
            "raw.log"
        );
        BackgroundProcess.WaitUntil(() => new FileInfo(work["raw.log"]) is { Exists: true, Length: > 0 });
        Assert.Equal("error", (string?)verify.Terminate().Expect(130).Json["verdict"]);
        Assert.Matches("^[0-9.]+ > 7e01[0-9a-f]+7e$", File.ReadLines(work["raw.log"]).First());
    }

    [Theory]
    [InlineData("usb:1", "is not a target")]
    [InlineData("tcp:localhost", "is not a target")]
    [InlineData("tcp://127.0.0.1:1", "is not a target")]
    [InlineData("qemu:z80", "is not a board")]
    [InlineData("loopback:rom=15:0", "from 0 to 14")]
    [InlineData("loopback:smoke", "is not a fault")]
    public void A_bad_target_is_status_2(string target, string cause) =>
        Assert.Contains(cause, Verify(target).Expect(2).Error, StringComparison.Ordinal);

    [Theory]
    [InlineData("--junit")]
    [InlineData("--raw-log")]
    [InlineData("--failures")]
    public void No_output_may_replace_the_codebook(string option)
    {
        string before = work.Read("book.json");
        Verify("loopback:rom=0:0", option, "book.json").Expect(2);
        Assert.Equal(before, work.Read("book.json"));
    }

    public void Dispose() => work.Dispose();

    private RunResult Verify(string target, params string[] more) =>
        work.Svce(["verify", "book.json", "--target", target, .. more]);
}
