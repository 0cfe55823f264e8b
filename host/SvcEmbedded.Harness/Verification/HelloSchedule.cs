using SvcEmbedded.Harness.Links;

namespace SvcEmbedded.Harness.Verification;

/// <summary>
/// Schedules hellos to a device that has not answered yet. Opening a port resets many boards, and the bootloader of an
/// Arduino Mega then starts its program only after 5 s without a byte. So bursts of hellos alternate with silence.
/// </summary>
internal static class HelloSchedule
{
    // The bytes allowed for a hello and its reply.
    private const int RoundTripBytes = 64;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan HelloPhase = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(6.5);
    private static readonly TimeSpan Cycle = HelloPhase + Silence;

    // A silence is skipped unless it leaves at least this time for hellos before the timeout.
    private static readonly TimeSpan MinLastHelloPhase = TimeSpan.FromSeconds(0.5);

    // A device that booted during a silence has heard no hello, so it gets this time even past the timeout.
    private static readonly TimeSpan GraceAfterSilence = TimeSpan.FromSeconds(3);

    /// <summary>How long to wait for the reply to one hello.</summary>
    public static TimeSpan ReplyTimeout(int baud) => Interval + LinkSettings.WireTime(RoundTripBytes, baud);

    public static bool IsSilentAt(TimeSpan sinceStart, TimeSpan timeout)
    {
        bool isPastHellos = IntoCycle(sinceStart) >= HelloPhase;
        return isPastHellos && CycleEnd(sinceStart) + MinLastHelloPhase <= timeout;
    }

    /// <summary>
    /// The earliest time to give up, for a caller that is in a silence. Both times are measured from the first hello.
    /// </summary>
    public static TimeSpan MinTimeout(TimeSpan sinceStart) => CycleEnd(sinceStart) + GraceAfterSilence;

    private static TimeSpan IntoCycle(TimeSpan sinceStart) => TimeSpan.FromTicks(sinceStart.Ticks % Cycle.Ticks);

    private static TimeSpan CycleEnd(TimeSpan sinceStart) => sinceStart - IntoCycle(sinceStart) + Cycle;
}
