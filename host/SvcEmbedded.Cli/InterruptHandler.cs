using System.Runtime.InteropServices;
using SvcEmbedded.Cli.Output;

namespace SvcEmbedded.Cli;

/// <summary>
/// Turns Ctrl+C and SIGTERM into a cancellation, so that a command can finish its files. The process exits on a second
/// signal, or after a grace period if the command is stuck, such as in a read.
/// </summary>
internal sealed class InterruptHandler : IDisposable
{
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;

    public InterruptHandler() =>
        registrations = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];

    public CancellationToken Token => source.Token;

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = true;
        if (source.IsCancellationRequested)
            Environment.Exit((int)ExitStatus.Interrupted);
        Task.Delay(GracePeriod).ContinueWith(_ => Environment.Exit((int)ExitStatus.Interrupted), TaskScheduler.Default);
        source.Cancel();
    }
}
