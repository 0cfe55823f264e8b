using System.Diagnostics;

namespace SvcEmbedded.Radio.Planning;

/// <summary>Adds up the time that a capture takes. It reads the whole process, so nothing else may run.</summary>
internal sealed class CpuMeter
{
    private TimeSpan cpuAtStart;
    private long clockAtStart;

    public double Chips { get; private set; }

    /// <summary>The time of all cores together.</summary>
    public double CpuSeconds { get; private set; }

    public double ElapsedSeconds { get; private set; }

    public void Start() => (cpuAtStart, clockAtStart) = (Environment.CpuUsage.TotalTime, Stopwatch.GetTimestamp());

    public void Stop(double chips)
    {
        Chips += chips;
        CpuSeconds += (Environment.CpuUsage.TotalTime - cpuAtStart).TotalSeconds;
        ElapsedSeconds += Stopwatch.GetElapsedTime(clockAtStart).TotalSeconds;
    }
}
