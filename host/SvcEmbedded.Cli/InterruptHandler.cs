using System.Diagnostics;
using System.Runtime.InteropServices;
using SvcEmbedded.Cli.Output;

namespace SvcEmbedded.Cli;

/// <summary>
/// Turns Ctrl+C, SIGTERM and SIGHUP into a cancellation, so that a command can finish its files. The process exits on
/// a second signal, or after a grace period if the command is stuck, such as in a read. A signal that was ignored at
/// the start, as SIGHUP is under nohup, stays ignored.
/// </summary>
internal sealed class InterruptHandler : IDisposable
{
    // SIGXFSZ, which is sent for a write past ulimit -f. With it caught, the write fails as on a full disk.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(10);

    // A closing terminal and timeout(1) each send their signal twice, which is one request.
    private static readonly TimeSpan EchoPeriod = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource source = new();
    private readonly Stopwatch sinceFirst = new();
    private readonly List<PosixSignalRegistration> registrations;

    public InterruptHandler()
    {
        registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];

        // Windows ends the process of a closed console, whatever a handler says.
        if (OperatingSystem.IsWindows())
            return;
        registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGHUP, Handle));
        registrations.Add(PosixSignalRegistration.Create(FileTooLarge, context => context.Cancel = true));
    }

    public CancellationToken Token => source.Token;

    public void Dispose() => registrations.ForEach(registration => registration.Dispose());

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = true;
        lock (sinceFirst)
        {
            if (sinceFirst.Elapsed > EchoPeriod)
                Environment.Exit((int)ExitStatus.Interrupted);
            sinceFirst.Start();
        }

        Task.Delay(GracePeriod).ContinueWith(_ => Environment.Exit((int)ExitStatus.Interrupted), TaskScheduler.Default);
        source.Cancel();
    }
}
