using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Radio.Live;

/// <summary>Notices an SDR that has hung: it gives no samples, or the same sample over and over.</summary>
/// <param name="warn">Takes warnings.</param>
/// <param name="timeoutSeconds">A silence of this length ends the run. Null for no limit.</param>
/// <param name="time">The clock.</param>
internal sealed class SilenceMonitor(Action<string> warn, double? timeoutSeconds, TimeProvider time)
{
    private const double WarningSeconds = 5;

    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(0.5);

    private long lastSignal = time.GetTimestamp();
    private bool hasWarned;

    private double SilentSeconds => time.GetElapsedTime(lastSignal).TotalSeconds;

    /// <summary>Takes the I and Q that have come since the last call, if any. Throws at the timeout.</summary>
    public void Add(ReadOnlySpan<double> values)
    {
        bool isChanging = !values.IsEmpty && !values[2..].SequenceEqual(values[..^2]);
        if (isChanging)
        {
            if (hasWarned)
                warn($"It is back, after {SilentSeconds:0} s of silence.");
            hasWarned = false;
            lastSignal = time.GetTimestamp();
            return;
        }

        string symptom = values.IsEmpty ? "no samples have come" : "all samples have been the same";
        if (SilentSeconds >= timeoutSeconds)
            throw new UnavailableException($"the input is silent: {symptom} for the --timeout of {timeoutSeconds} s");
        if (SilentSeconds >= WarningSeconds && !hasWarned)
        {
            warn($"It is silent: {symptom} for {WarningSeconds} s. Has the SDR hung, or been unplugged?");
            hasWarned = true;
        }
    }

    /// <summary>Runs work that waits for the input's first bytes. A stop leaves it behind on its own thread.</summary>
    public T WaitFor<T>(Func<T> work, CancellationToken stop)
    {
        Task<T> task = Task.Run(work, stop);
        while (Task.WaitAny([task], (int)CheckInterval.TotalMilliseconds, stop) < 0)
            Add([]);
        return task.GetAwaiter().GetResult();
    }
}
