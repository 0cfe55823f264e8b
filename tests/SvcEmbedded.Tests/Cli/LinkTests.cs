using System.Text.Json.Nodes;

namespace SvcEmbedded.Tests.Cli;

/// <summary>Runs one contract suite on every kind of link, with pseudo-terminals, processes and sockets.</summary>
public sealed class LinkTests : IDisposable
{
    private readonly Workspace work = new();
    private readonly List<BackgroundProcess> running = [];

    public LinkTests() => work.Save(TestCodebooks.Colex(8, 15));

    public static TheoryData<string> Kinds => ["loopback", "exec", "serial", "tcp"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_good_device_passes(string kind)
    {
        JsonNode report = Verify(Connect(kind, "flip=0.0001,boot=0.3"), "--seeded", "100").Expect(0).Json;
        Assert.Equal(
            ("pass", (int)report["planned"]!, 0),
            ((string)report["verdict"]!, (int)report["answered"]!, (int)report["mismatches"]!)
        );
        Assert.True((int)report["planned"]! > 256 + 200 + 100);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void One_wrong_ROM_bit_under_the_right_fingerprint_is_a_mismatch(string kind)
    {
        JsonNode report = Verify(Connect(kind, "rom=14:23")).Expect(1).Json;
        Assert.Equal((string?)report["fingerprint"], (string?)report["deviceFingerprint"]);
        Assert.Equal("""[{"chip":14,"column":23}]""", report["wrongRomBits"]!.ToJsonString());
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_device_that_goes_away_is_an_error(string kind)
    {
        string target = Connect(kind, "unplug=300");
        using var verify = new BackgroundProcess(work, Shell.Svce, VerifyArguments(target));
        if (running is [BackgroundProcess cable, BackgroundProcess device])
        {
            device.Finish();
            cable.Dispose();
        }

        JsonNode report = verify.Finish().Expect(3).Json;
        Assert.Equal(("error", 0), ((string)report["verdict"]!, (int)report["mismatches"]!));
        Assert.InRange((int)report["answered"]!, 0, 300);
    }

    [Fact]
    public void A_serial_port_that_vanishes_in_mid_run_still_gives_a_report()
    {
        string target = Connect("serial", "");
        using var verify = new BackgroundProcess(
            work,
            Shell.Svce,
            "verify",
            "book.json",
            "--target",
            target,
            "--count",
            "1e9",
            "--raw-log",
            "raw.log",
            "--junit",
            "r.xml"
        );
        BackgroundProcess.WaitUntil(() => new FileInfo(work["raw.log"]) is { Exists: true, Length: > 20_000 });
        running[0].Dispose();
        verify.Finish().Expect(3);
        Assert.Contains("<error", work.Read("r.xml"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("exec:cat", "echoes")]
    [InlineData("exec:yes", "no valid reply")]
    [InlineData("exec:sleep 600", "nothing came")]
    [InlineData("exec:echo broken >&2; exit 7", "status 7:\nbroken")]
    [InlineData("serial:no-such-port", "no-such-port at 115200 baud")]
    public void What_is_not_a_device_is_named(string target, string cause)
    {
        Shell.Require("sh");

        // A busy machine may not start the program within a short timeout, so retry with longer timeouts.
        string Error(string timeout) =>
            work.Svce("verify", "book.json", "--timeout", timeout, "--target", target).Expect(3).Error;
        string[] timeouts = ["1", "10", "120"];
        Assert.Contains(timeouts.Select(Error), error => error.Contains(cause, StringComparison.Ordinal));
    }

    public void Dispose()
    {
        running.ForEach(program => program.Dispose());
        work.Dispose();
    }

    private static string[] VerifyArguments(string target) =>
        ["verify", "book.json", "--json", "--timeout", "120", "--target", target];

    private RunResult Verify(string target, params string[] more) => work.Svce([.. VerifyArguments(target), .. more]);

    private string Connect(string kind, string faults)
    {
        if (kind is "loopback" or "exec")
            return kind == "exec" ? $"exec:svce device book.json --fault {faults}" : $"loopback:{faults}";

        Shell.Require("socat");
        string near = kind == "serial" ? "pty,rawer,link=host" : "tcp-listen:0,bind=127.0.0.1,reuseaddr";
        running.Add(new BackgroundProcess(work, "socat", "-d", "-d", "pty,rawer,link=device", near));
        string ready = running[0].AwaitLog(kind == "serial" ? "starting data transfer" : "listening on");
        running.Add(
            new BackgroundProcess(work, Shell.Svce, "device", "book.json", "--port", work["device"], "--fault", faults)
        );
        running[1].AwaitLog("Answering");
        return kind == "serial" ? $"serial:{work["host"]}" : $"tcp:127.0.0.1:{ready.Split(':')[^1]}";
    }
}
