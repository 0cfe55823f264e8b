using System.Numerics;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Keeps the few parts of a stream in which something as long as a burst stands out most from the rest.
/// </summary>
/// <param name="samplesPerChip">The stream's rate.</param>
/// <param name="chips">The number of chips in a burst.</param>
internal sealed class LoudExcerpts(int samplesPerChip, int chips)
{
    private const int MaxExcerpts = 8;

    // A burst spans this many blocks. An excerpt has this many, and shares some with the next, so none cuts every
    // burst.
    private const int BurstBlocks = 4;
    private const int ExcerptBlocks = 40;
    private const int SharedBlocks = 8;

    // By how many standard deviations of noise the loudest part must pass the quietest.
    private const double MinDeviations = 12;

    private readonly int blockSamples = samplesPerChip * ((chips + BurstBlocks - 1) / BurstBlocks);
    private readonly SampleBuffer recent = new();
    private readonly PriorityQueue<Complex[], double> loudest = new();
    private long nextExcerpt;

    /// <summary>Takes the samples that have been added to a stream since the last call.</summary>
    public void Add(SampleBuffer stream)
    {
        while (recent.End < stream.End)
        {
            recent.Add(stream[recent.End]);
            if (recent.End == nextExcerpt + (ExcerptBlocks * blockSamples))
                TakeExcerpt();
        }
    }

    /// <summary>The excerpts, one after another.</summary>
    public Complex[] Finish()
    {
        TakeExcerpt();
        return [.. loudest.UnorderedItems.SelectMany(item => item.Element)];
    }

    private void TakeExcerpt()
    {
        var samples = new Complex[Math.Max(0, recent.End - nextExcerpt)];
        recent.CopyTo(Math.Min(nextExcerpt, recent.End), samples);
        nextExcerpt += (ExcerptBlocks - SharedBlocks) * blockSamples;
        recent.DiscardBefore(nextExcerpt);

        int burstSamples = BurstBlocks * blockSamples;
        (double min, double max) = (double.PositiveInfinity, 0);
        for (int first = 0; first + burstSamples <= samples.Length; first += blockSamples)
        {
            double energy = Trig.Energy(samples.AsSpan(first, burstSamples));
            (min, max) = (Math.Min(min, energy), Math.Max(max, energy));
        }

        if (max <= min * (1 + (MinDeviations / Math.Sqrt(burstSamples))))
            return;
        loudest.Enqueue(samples, max);
        if (loudest.Count > MaxExcerpts)
            loudest.Dequeue();
    }
}
