using System.Diagnostics;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Processes;
using SvcEmbedded.Model;

namespace SvcEmbedded.Harness.Boards;

/// <summary>Cross-compiles the firmware, boots it in QEMU, and opens the emulated UART as a serial port.</summary>
internal static partial class Emulator
{
    private const string UartOnPseudoTerminal =
        "-display none -nic none -chardev pty,id=uart -serial chardev:uart -monitor stdio";

    // Runs the command in "$@". Its input ends when svce does, even by SIGKILL. The folder "$0" is then deleted, and
    // QEMU's monitor is told to quit.
    private const string Watchdog = """{ cat; rm -rf -- "$0"; printf '\nquit\n'; } | "$@" """;

    private static readonly TimeSpan WakeInterval = TimeSpan.FromMilliseconds(200);

    /// <summary>Builds and boots the firmware. With null sources, it builds a fresh copy of svce's own.</summary>
    public static ILink Boot(
        Board board,
        Codebook book,
        FirmwareSources? sources,
        LinkSettings settings,
        CancellationToken cancel
    )
    {
        string[] tools = ["make", board.Toolchain + "gcc", board.Toolchain + "size", board.Qemu];
        ChildProcess.Require($"qemu:{board.Name}", tools, $"make {board.Packages}");

        Prefix prefix = sources?.AgentPrefix(book) ?? Prefix.Default;

        // The folder must outlive this call: QEMU may name its port before it has read the image.
        var build = new BuildFolder(book, prefix);
        ChildProcess? qemu = null;
        try
        {
            string image = Path.Join(build.Root, "image.elf");
            BoardImage.Build(board, book, sources?.Prepare(build, book, prefix) ?? build.Root, image, cancel);
            string[] command = [board.Qemu, .. UartOnPseudoTerminal.Split(' '), .. board.Machine, image];
            if (ChildProcess.Find("sh") is string shell)
                command = [shell, "-c", Watchdog, build.Root, .. command];

            // In its own session QEMU survives Ctrl+C, so it can answer the outstanding vectors.
            if (ChildProcess.Find("setsid") is string ownSession)
                command = [ownSession, .. command];
            qemu = new ChildProcess(new ProcessStartInfo(command[0], command[1..]) { WorkingDirectory = build.Root });
            ChildProcess started = qemu;
            new Thread(() => KeepAwake(started)) { IsBackground = true }.Start();
            Task<string?> line = qemu.Output.ReadLineAsync(cancel).AsTask();
            Match port = PortName().Match(line.Wait(settings.Timeout, cancel) ? line.Result ?? "" : "");
            if (!port.Success)
                throw new UnavailableException($"{board.Qemu} gave no serial port: it {qemu.DescribeExit()}");
            return SerialLink.Open(port.Value, settings, Stop);
        }
        catch
        {
            Stop();
            throw;
        }

        void Stop()
        {
            qemu?.Kill();
            qemu?.Dispose();
            build.Dispose();
        }
    }

    /// <summary>
    /// Wakes QEMU's event loop with a byte that its monitor ignores. Otherwise, if QEMU polls its port before the
    /// firmware has enabled the UART, it never polls again.
    /// </summary>
    private static void KeepAwake(ChildProcess qemu)
    {
        try
        {
            while (true)
            {
                qemu.Input.WriteByte(0);
                Thread.Sleep(WakeInterval);
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // QEMU has ended.
        }
    }

    [GeneratedRegex(@"/dev/\S+(?= \(label uart\))")]
    private static partial Regex PortName();
}
