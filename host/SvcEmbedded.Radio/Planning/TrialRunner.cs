using System.Collections.Concurrent;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Radio.Planning;

/// <summary>
/// Cuts trials into captures, and simulates those on all cores. Each capture has its own stream of random numbers, so
/// the number of cores changes nothing but the speed.
/// </summary>
internal sealed class TrialRunner(ulong seed, IProgress<string>? progress, CancellationToken cancel)
{
    // A capture is long enough to make its start a small part of its cost, and for a crowd to build up.
    private const double MinCaptureSeconds = 0.25;
    private const double MinCostOverStart = 4;
    private const int MinCaptureBursts = 8;
    private const int BurstsPerLoad = 30;
    private const int MaxCaptureBursts = 1000;

    private ulong captures;
    private string stage = "";
    private long stageBursts;
    private long doneBursts;

    /// <summary>Names the trials that follow, and about how many bursts they have, for the progress line.</summary>
    public void BeginStage(string name, long bursts) => (stage, stageBursts, doneBursts) = (name, bursts, 0);

    /// <summary>The count of each trial.</summary>
    public LossCount[] Run(SimulatedLink link, IReadOnlyList<(Traffic Traffic, long Bursts)> trials)
    {
        var work = new WorkEstimate(link);
        List<(int Trial, int Bursts, SeededRandom Random)> jobs = [];
        foreach ((int trial, (Traffic traffic, long bursts)) in trials.Index())
        {
            long parts = Math.Max(1, bursts / CaptureBursts(work, traffic.Load));
            for (long part = 0; part < parts; part++)
                jobs.Add((trial, (int)((bursts + part) / parts), new SeededRandom(seed, stream: captures++)));
        }

        var counts = new LossCount[trials.Count];
        Parallel.ForEach(
            Partitioner.Create(jobs, EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount, CancellationToken = cancel },
            job =>
            {
                LossCount count = link.Run(trials[job.Trial].Traffic, job.Bursts, job.Random, cancel);
                lock (counts)
                {
                    counts[job.Trial] += count;
                    doneBursts += count.Bursts;
                    progress?.Report($"{stage}: {doneBursts} of {Math.Max(doneBursts, stageBursts)} bursts");
                }
            }
        );
        return counts;
    }

    private static int CaptureBursts(WorkEstimate work, double load)
    {
        double seconds = Math.Max(MinCaptureSeconds, MinCostOverStart * work.StartSeconds);
        double bursts = Math.Max(seconds / work.BurstSeconds(load), MinCaptureBursts + (BurstsPerLoad * load));
        return (int)Math.Min(MaxCaptureBursts, bursts);
    }
}
