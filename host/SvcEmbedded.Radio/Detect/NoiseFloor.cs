using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Detect;

/// <summary>
/// Tracks the noise power per chip in one band, from the mean power of short blocks. It measures the residual, so a
/// crowd of bursts that have been subtracted does not raise the floor.
/// </summary>
internal sealed class NoiseFloor
{
    public const int BlockChips = 16;

    /// <summary>How far past a burst's chips the floor looks.</summary>
    public const int LookAheadChips = 96;

    // The blocks of the recent estimate, which follows a drift, and of the long estimate, which outlasts a crowd.
    private const int RecentBlocks = 24;
    private const int LongBlocks = 64;
    private const float MaxRiseOverLong = 1.25f;

    // A block of noise seldom has more than this multiple of the lower quartile, or less than this fraction of the
    // mean.
    private const float MaxOverQuartile = 2;
    private const float MinOverMean = 0.45f;

    private const double MinSteadyFraction = 0.7;

    // The number of blocks that each of the two estimates serves.
    private const int UpdateBlocks = 4;
    private const int LongUpdateBlocks = 16;

    private readonly int burstBlocks;

    // Rings over the blocks: the power, and the estimate.
    private readonly float[] powers;
    private readonly Level[] estimates;
    private readonly int mask;
    private long measured;
    private long estimated;
    private float longEstimate = float.PositiveInfinity;

    /// <param name="chips">The number of chips in a burst.</param>
    /// <param name="historyChips">How far behind the search the floor is still read.</param>
    public NoiseFloor(int chips, int historyChips)
    {
        burstBlocks = (chips + BlockChips - 1) / BlockChips;
        int size = (int)
            BitOperations.RoundUpToPowerOf2((uint)((2 * LongBlocks) + (historyChips / BlockChips) + burstBlocks));
        (powers, estimates) = (new float[size], new Level[size]);
        mask = size - 1;
    }

    /// <summary>Records a block's mean power: the next block's, or an earlier block's after a subtraction.</summary>
    public void Set(long block, float power)
    {
        powers[block & mask] = power;
        measured = Math.Max(measured, block + 1);
    }

    public float PowerOf(long block) => powers[block & mask];

    /// <summary>Estimates the floor for the bursts that start before a time. Both times are in chips.</summary>
    /// <param name="until">The end of the search so far.</param>
    /// <param name="finishedBefore">The receiver subtracts nothing more before this time.</param>
    public void Advance(long until, long finishedBefore)
    {
        long finished = Math.Clamp(finishedBefore / BlockChips, 0, measured);
        while (estimated * BlockChips < until)
        {
            (float recent, bool isSteady) = TrimmedMean(Math.Max(0, measured - RecentBlocks - burstBlocks), measured);
            if (finished >= RecentBlocks && estimated % LongUpdateBlocks == 0)
                longEstimate = TrimmedMean(Math.Max(0, finished - LongBlocks), finished).Mean;
            var estimate = new Level(recent, Math.Min(recent, MaxRiseOverLong * longEstimate), isSteady);
            for (int count = 0; count < UpdateBlocks; count++)
                estimates[estimated++ & mask] = estimate;
        }
    }

    /// <summary>The estimate at a time in chips. It does not change when a burst is subtracted.</summary>
    public Level LevelAt(double time) => estimates[Math.Clamp((long)time / BlockChips, 0, estimated - 1) & mask];

    /// <summary>The floor for a burst that starts at a time, in chips. It follows a sudden fall at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float At(double time)
    {
        const int NearBlocks = 2;
        long block = Math.Clamp((long)time / BlockChips, 0, estimated - 1);
        float floor = estimates[block & mask].Cautious;
        long end = Math.Min(measured, block + burstBlocks + 1 + NearBlocks);
        for (long near = Math.Max(0, block - NearBlocks); near < end; near++)
            floor = float.MinNative(floor, powers[near & mask] / MinOverMean);
        return floor;
    }

    /// <summary>The mean power of the blocks that are not far above the lower quartile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (float Mean, bool IsSteady) TrimmedMean(long first, long end)
    {
        if (first == end)
            return (0, false);
        Span<float> sorted = stackalloc float[(int)(end - first)];
        for (long block = first; block < end; block++)
            sorted[(int)(block - first)] = powers[block & mask];
        sorted.Sort();
        float limit = MaxOverQuartile * sorted[(sorted.Length - 1) / 4];
        float sum = 0;
        int count = 0;
        while (count < sorted.Length && sorted[count] <= limit)
            sum += sorted[count++];
        return (sum / count, count >= MinSteadyFraction * sorted.Length);
    }

    /// <summary>An estimate of the noise power per chip.</summary>
    /// <param name="Recent">The estimate from the blocks around the time.</param>
    /// <param name="Cautious">The same, but not far above the long estimate.</param>
    /// <param name="IsSteady">Whether most blocks agree. If not, even the quietest blocks may hold bursts.</param>
    public readonly record struct Level(float Recent, float Cautious, bool IsSteady);
}
