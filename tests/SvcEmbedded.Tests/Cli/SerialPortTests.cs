namespace SvcEmbedded.Tests.Cli;

/// <summary>Tests Linux serial ports, using pseudo-terminals.</summary>
public sealed class SerialPortTests : IDisposable
{
    private readonly Workspace work = new();
    private readonly List<BackgroundProcess> running = [];

    public SerialPortTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "these ports are Linux's");
        work.Save(TestCodebooks.Colex(4, 8));
    }

    // Opening a port asserts DTR and RTS. Asserting only one resets an ESP32, or selects its bootloader.
    [Theory]
    [InlineData("", "dtr=1 rts=1")]
    [InlineData("--dtr on --rts on", "dtr=1 rts=1")]
    [InlineData("--dtr off --rts off", "dtr=0 rts=0")]
    [InlineData("--rts off", "dtr=1 rts=0")]
    public void The_lines_go_straight_to_the_state_that_is_asked_for(string options, string state)
    {
        Shell.Require("cc");
        Connect("rawer");
        work.Run("cc", "-shared", "-fPIC", Repository.PathOf("tests/modem_lines.c"), "-o", "lines.so").Expect(0);
        work.Bash(
                "MODEM_LOG=lines.log LD_PRELOAD=$PWD/lines.so "
                    + $"svce verify book.json --target serial:host --timeout 120 {options}"
            )
            .Expect(0);
        string[] states = ["dtr=1 rts=1", .. File.ReadLines(work["lines.log"])];
        Assert.Equal(state, states[^1]);
        Assert.Empty(states.Except([states[0], state]));
    }

    [Theory]
    [InlineData("rawer,icrnl=1", "byte 0d (CR)")]
    [InlineData("rawer,ixon=1", "byte 11 (XON) or 13 (XOFF)")]
    public void A_terminal_that_is_not_raw_is_named(string settings, string cause)
    {
        Connect(settings);

        // A busy machine may time out before the cause is diagnosed, so retry with longer timeouts.
        string Error(string timeout) =>
            work.Svce("verify", "book.json", "--target", "serial:host", "--retry-after", "0.02", "--timeout", timeout)
                .Expect(3)
                .Error;
        string[] timeouts = ["1", "2", "5", "30"];
        Assert.Contains(timeouts.Select(Error), error => error.Contains(cause, StringComparison.Ordinal));
    }

    [Fact]
    public void A_program_that_holds_the_port_is_named()
    {
        Shell.Require("socat", "sh");
        running.Add(new BackgroundProcess(work, "socat", "-d", "-d", "pty,rawer,link=host", "pty,rawer"));
        running[0].AwaitLog("starting data transfer");
        running.Add(new BackgroundProcess(work, "sh", "-c", "exec 3<host; echo open >&2; exec sleep 600"));
        running[1].AwaitLog("open");
        string error = work.Svce("verify", "book.json", "--target", "serial:host", "--timeout", "0.1").Expect(3).Error;
        Assert.Matches(@"also open in (sleep|sh) \(process \d+\): end", error);
    }

    [Theory]
    [InlineData("book.json", "it is a file, and not a serial port")]
    [InlineData("/dev/null", "not a serial port")]
    [InlineData(".", "it is a folder")]
    [InlineData("by-id", "dead link to")]
    [InlineData("missing", "no such port")]
    public void What_is_no_port_is_named(string path, string cause)
    {
        File.CreateSymbolicLink(work["by-id"], "unplugged");
        string error = work.Svce("verify", "book.json", "--target", $"serial:{path}").Expect(3).Error;
        Assert.Contains(cause, error, StringComparison.Ordinal);
    }

    public void Dispose()
    {
        running.ForEach(program => program.Dispose());
        work.Dispose();
    }

    /// <summary>Starts the C agent on a pseudo-terminal with these socat settings, wired to the port "host".</summary>
    private void Connect(string settings)
    {
        Shell.Require("socat", "make", "cc");
        work.Bash("svce emit book.json --format firmware -o agent && make -C agent CFLAGS=-O0").Expect(0);
        running.Add(
            new BackgroundProcess(work, "socat", "-d", "-d", "pty,rawer,link=host", $"pty,{settings},link=device")
        );
        running[0].AwaitLog("starting data transfer");
        running.Add(new BackgroundProcess(work, "sh", "-c", "exec agent/svc-agent <device >device"));
    }
}
