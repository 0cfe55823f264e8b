namespace SvcEmbedded.Radio.Live;

/// <summary>Notices when the receiver takes longer over a live capture than the capture lasts.</summary>
internal sealed class LagMonitor(Action<string> warn)
{
    // Starting up, or a hard collision, may take this many seconds.
    private const double MaxLagSeconds = 3;

    private double lagSeconds;
    private bool hasWarned;

    /// <summary>
    /// Notes that a piece of capture took some time. It warns again only after the receiver has caught up.
    /// </summary>
    public void Add(double captureSeconds, double workSeconds)
    {
        lagSeconds = Math.Max(0, lagSeconds + workSeconds - captureSeconds);
        if (lagSeconds > MaxLagSeconds && !hasWarned)
        {
            warn(
                $"The receiver has fallen {lagSeconds:0} s behind, so a live radio may drop samples. "
                    + "Lower --max-offset or the rates, or record the capture first."
            );
        }

        hasWarned = lagSeconds > MaxLagSeconds || (hasWarned && lagSeconds > 0);
    }
}
