using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Links;

namespace SvcEmbedded.Harness.Simulated;

/// <summary>Serves a simulated bench in real time, at the device's end of a link.</summary>
internal static class DeviceServer
{
    private static readonly TimeSpan Idle = TimeSpan.FromMilliseconds(50);

    /// <summary>Answers requests until the link ends or the bench is unplugged, and returns the reason.</summary>
    public static string Run(SimulatedBench bench, ILink host, CancellationToken cancel)
    {
        try
        {
            while (true)
            {
                cancel.ThrowIfCancellationRequested();
                while (bench.NextDue <= host.Now)
                    host.Write(bench.Take(host.Now));
                host.Write(bench.Take(host.Now));
                TimeSpan wait = TimeSpan.FromTicks(Math.Clamp((bench.NextDue - host.Now).Ticks, 0, Idle.Ticks));
                bench.Send(host.Read(wait), host.Now);
            }
        }
        catch (UnavailableException end)
        {
            return end.Message;
        }
    }
}
