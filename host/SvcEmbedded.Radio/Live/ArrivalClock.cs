namespace SvcEmbedded.Radio.Live;

/// <summary>
/// Tells when a sample of a live capture was taken, from when that sample and later ones arrived. A sample was taken no
/// later than any later sample's arrival, less the capture's length between the two. The least of these bounds is free
/// of buffering. Only the last moments count, so neither drift nor dropped samples add up.
/// </summary>
/// <param name="sampleRate">In samples per second.</param>
/// <param name="time">The clocks.</param>
/// <param name="age">How long ago the input began. A pipe that runs faster than its rate gives no earlier time.</param>
internal sealed class ArrivalClock(double sampleRate, TimeProvider time, TimeSpan age)
{
    private readonly long origin = time.GetTimestamp();
    private readonly Lock gate = new();

    // For each arrival: the samples so far, and the time that it implies for sample 0, in seconds from the origin. An
    // arrival is dropped when a later one implies an earlier time, so both values ascend.
    private readonly List<(long Samples, double Start)> bounds = [];
    private long received;
    private double lastAnswer = -age.TotalSeconds;

    private double Now => time.GetElapsedTime(origin).TotalSeconds;

    /// <summary>Notes that more samples have just arrived. It may be called from another thread.</summary>
    public void Add(int samples)
    {
        lock (gate)
        {
            received += samples;
            double start = Now - (received / sampleRate);
            while (bounds.Count > 0 && bounds[^1].Start >= start)
                bounds.RemoveAt(bounds.Count - 1);
            bounds.Add((received, start));
        }
    }

    /// <summary>The time of a sample that has arrived. Times do not go back, unless the system's clock does.</summary>
    public DateTimeOffset TimeOf(long sample)
    {
        lock (gate)
        {
            double start = bounds.FirstOrDefault(bound => bound.Samples > sample, bounds[^1]).Start;
            lastAnswer = Math.Max(lastAnswer, start + (sample / sampleRate));
            return time.GetUtcNow().AddSeconds(lastAnswer - Now);
        }
    }

    public void ForgetBefore(long sample)
    {
        lock (gate)
        {
            int old = bounds.FindIndex(bound => bound.Samples > sample);
            bounds.RemoveRange(0, Math.Max(0, old));
        }
    }
}
