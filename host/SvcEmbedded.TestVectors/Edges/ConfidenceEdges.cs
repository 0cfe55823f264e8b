using System.Numerics;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Builds blocks on the edge between two confidences, where the least error in the metric, the total or the division
/// changes the erased stage. A block's margin is 256·metric − threshold·total, and it is erased if that is negative.
/// </summary>
internal sealed class ConfidenceEdges
{
    public const string Name = "erasure-edge";

    private const int ConfidenceScale = 256;

    // With no erasure threshold, a few blocks at this confidence still test the division.
    private const int FallbackThreshold = 200;
    private const int FallbackRounds = 2;

    // A mistake in a square root shows in about half of the blocks on one side, so each side gets this many.
    private const int Rounds = 12;

    private const int AttemptsPerBlock = 3;
    private const int MaxFailuresInARow = 12;
    private const int MaxDescentSteps = 400;
    private const int MaxClimbSteps = 600;
    private const int MaxPeakDraws = 32;

    // Every margin that is possible occurs within this distance of any total.
    private const int MaxReach = 2 * ConfidenceScale;

    // Under blind the climb goes on at its target, so that the fractions which the square roots drop are random.
    private const int BlindStepsOnTarget = 40;

    // A step of the descent moves each value by up to this fraction of the peak.
    private const int DescentDivisor = 8;

    // Small values make perfect squares common. Each peak up to this one gets a search.
    private const int MaxPeakForPerfectSquares = 12;

    private readonly GeneratorContext context;
    private readonly int threshold;

    private ConfidenceEdges(GeneratorContext context, int threshold)
    {
        this.context = context;
        this.threshold = threshold;
    }

    private enum Side
    {
        /// <summary>A margin of 0, at which the division is exact.</summary>
        Exact,

        /// <summary>The least positive margin.</summary>
        Above,

        /// <summary>The negative margin nearest to 0.</summary>
        Below,
    }

    /// <summary>The blocks for one decoder. None is on the edge if the search finds none below it.</summary>
    public static IEnumerable<Stimulus> For(Codebook book, DecoderType kind, CancellationToken cancel)
    {
        bool erases = book.Profile.ErasureThreshold > 0;
        var context = new GeneratorContext(book, kind, VisibleStages.RequiredOnly);
        var edges = new ConfidenceEdges(context, erases ? book.Profile.ErasureThreshold : FallbackThreshold);
        int failuresInARow = 0;
        for (int round = 0; round < (erases ? Rounds : FallbackRounds); round++)
        {
            foreach (Side side in Enum.GetValues<Side>().TakeWhile(_ => failuresInARow < MaxFailuresInARow))
            {
                cancel.ThrowIfCancellationRequested();
                DecodedBlock? block = edges.Build(side, saturates: round % 2 == 0);
                failuresInARow = block is null ? failuresInARow + 1 : 0;
                if (block is not null)
                    yield return Stimulus.Decode(Name, kind, block.InputBlock.Y, block.InputBlock.H);
            }
        }

        // The least metric that is not erased: one sample of 1, with whichever sign the winner has there.
        foreach (int sign in erases ? (int[])[1, -1] : [])
        {
            InputBlock impulse = context.UnitGainBlock([sign, .. new int[context.SiteCount - 1]]);
            yield return Stimulus.Decode(Name, kind, impulse.Y, impulse.H);
        }

        (bool OfMetric, int Error)[] rootFaults = [(true, -1), (false, -1), (true, 1), (false, 1)];
        foreach ((bool ofMetric, int error) in erases && !context.HasChannel ? rootFaults : [])
        {
            cancel.ThrowIfCancellationRequested();
            if (edges.NextToPerfectSquare(ofMetric, error) is DecodedBlock block)
                yield return Stimulus.Decode(Name, kind, block.InputBlock.Y, block.InputBlock.H);
        }
    }

    /// <summary>
    /// A blind block that crosses the edge if the value under the metric's root, or under the total's, has an error of
    /// ±1. It comes from a random walk along the edge, and is null if none is found.
    /// </summary>
    private DecodedBlock? NextToPerfectSquare(bool ofMetric, int error)
    {
        for (int peak = 1; peak <= Math.Min(MaxPeakForPerfectSquares, context.UnitGainLimit); peak++)
        {
            Level level = UnshiftedLevel() with { Peak = peak };
            if (BelowThreshold(level) is not DecodedBlock low)
                continue;
            DecodedBlock block = RaiseToThreshold(low, level);
            for (int step = 0; step < MaxClimbSteps; step++)
            {
                int[] y = [.. block.InputBlock.Y];
                y[context.Random.Next(y.Length)] += context.Random.NextSign();
                DecodedBlock moved = Decode(y, level, block);
                if (IsExposing(moved))
                    return moved;
                if (Math.Abs(Margin(moved)) <= Math.Max(Math.Abs(Margin(block)), 2 * ConfidenceScale))
                    block = moved;
            }
        }

        return null;

        bool IsExposing(DecodedBlock block)
        {
            (int real, int imaginary) = BlindStages.InnerProduct(block.Search.Correlation, block.Search.Winner);
            long energy = ((long)real * real) + ((long)imaginary * imaginary);
            int metric = BlindStages.SquareRoot(Math.Max(0, energy + error));
            int total = BlindStages.SquareRoot(SquaredBlindTotal(block) + error);

            // The other root must stay right, since both may come from one function.
            bool isOtherRight = ofMetric ? total == Total(block) : metric == block.Search.Decision.Metric;
            return isOtherRight && (Margin(metric, total) < 0) != (Margin(block) < 0);
        }
    }

    /// <summary>The attempt whose margin is nearest to the side's, or null if no attempt gets near the edge.</summary>
    private DecodedBlock? Build(Side side, bool saturates)
    {
        DecodedBlock? best = null;
        for (int attempt = 0; attempt < AttemptsPerBlock; attempt++)
        {
            Level level = saturates ? SaturatingLevel() : UnshiftedLevel();
            if (BelowThreshold(level) is not DecodedBlock low)
                continue;
            DecodedBlock start = RaiseToThreshold(low, level);
            (int Metric, int Total) target = BestTarget(side, Total(start), Math.Min(MaxReach, Total(start) / 3));
            DecodedBlock block = Climb(start, target, level);
            if (SquaredDistance(block, target) == 0)
                return block;
            block = Climb(block, BestTarget(side, Total(block), reach: 1), level);
            if (best is null || Miss(side, Margin(block)) < Miss(side, Margin(best)))
                best = block;
        }

        return best;
    }

    /// <summary>How far a margin is from the side's ideal. Any margin on the wrong side of the edge is worse.</summary>
    private static long Miss(Side side, long margin) =>
        side switch
        {
            Side.Exact => margin >= 0 ? margin : int.MaxValue - margin,
            Side.Above => margin > 0 ? margin : int.MaxValue - margin,
            Side.Below => margin < 0 ? -margin : int.MaxValue + margin,
        };

    /// <summary>A block multiplied by j.</summary>
    private static IEnumerable<int> QuarterTurn(int[] block) =>
        block.Select((_, site) => site % 2 == 0 ? -block[site + 1] : block[site - 1]);

    private Level UnshiftedLevel() =>
        new(Gain: 1, context.UnitGainLimit, PeakSite: context.Random.Next(context.SiteCount), SoftStep: 1);

    /// <summary>A level whose peak is rounded past the soft limit, if the profile allows that.</summary>
    private Level SaturatingLevel()
    {
        Profile profile = context.Profile;
        for (int draw = 0; draw < MaxPeakDraws; draw++)
        {
            int gain = context.HasChannel ? context.RandomBetween(1, profile.SampleLimit) : 1;
            int bits = BitOperations.Log2((uint)(gain * profile.SampleLimit) + 1);
            int peak = ((1 << bits) - 1) / gain;
            int shift = Stages.Shift([peak * gain], profile.SoftBits);
            int half = profile.Rounding == Rounding.Nearest ? (1 << shift) / 2 : 0;
            int sign = profile.Rounding == Rounding.Nearest ? 1 : -1;
            if (Math.Abs(((sign * peak * gain) + half) >> shift) > profile.SoftLimit)
            {
                int step = Math.Max(1, (1 << shift) / gain);
                return new Level(gain, sign * peak, context.Random.Next(context.SiteCount), step);
            }
        }

        return UnshiftedLevel();
    }

    /// <summary>Moves noise away from each winner in turn, until its confidence is below the threshold.</summary>
    private DecodedBlock? BelowThreshold(Level level)
    {
        int[] y = [.. Enumerable.Range(0, context.SiteCount).Select(_ => context.RandomBetween(-level.Max, level.Max))];
        for (int step = 0; step < MaxDescentSteps; step++)
        {
            DecodedBlock block = Decode(y, level, near: null);
            if (Margin(block) < 0)
                return block;
            int[] winner = WinnerDirection(block);
            int size = Math.Max(1, level.Max / (DescentDivisor + (step / DescentDivisor)));

            // Every other value also grows, so that the block does not fade.
            int Moved(int value, int site) =>
                value - (winner[site] * context.RandomBetween(0, size)) + (context.OneIn(2) ? value / size / 2 : 0);
            y = [.. block.InputBlock.Y.Select((value, site) => Moved(value, site))];
        }

        return null;
    }

    /// <summary>Bisects between a block below the threshold and the clean codeword of its winner.</summary>
    private DecodedBlock RaiseToThreshold(DecodedBlock low, Level level)
    {
        int[] signs = WinnerDirection(low);
        int amplitude = context.RandomBetween(level.Max * 3 / 4, level.Max);

        // Under blind a codeword's sign is free, so it can agree with the peak.
        if (!context.HasChannel && signs[level.PeakSite] * level.Peak < 0)
            amplitude = -amplitude;

        // Its phase is free too. Without some phase, the energy would be nearly a perfect square.
        int quadrature = context.HasChannel ? 0 : context.RandomBetween(0, level.Max / 4);
        int[] clean = [.. signs.Zip(QuarterTurn(signs), (sign, turned) => (sign * amplitude) + (turned * quadrature))];
        DecodedBlock high = Decode(clean, level, near: null);
        while (GeneratorContext.Midpoint(low.InputBlock.Y, high.InputBlock.Y) is short[] y)
        {
            DecodedBlock middle = context.Decode(low.InputBlock with { Y = y }, low);
            if (Margin(middle) < 0)
                low = middle;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>The metric and total with the best margin for the side, among the totals within reach of one.</summary>
    private (int Metric, int Total) BestTarget(Side side, int near, int reach)
    {
        int maxTotal = context.SiteCount * context.Profile.SoftLimit;
        IEnumerable<(int Metric, int Total)> candidates =
            from total in Enumerable.Range(near - reach, (2 * reach) + 1)
            where total > 0 && (total <= near || total <= maxTotal)
            let floor = (int)((long)threshold * total / ConfidenceScale)
            from metric in Enumerable.Range(floor - 2, 5)
            // A coherent metric and its total are sums of the same values, so they are both even or both odd.
            where metric <= total && (!context.HasChannel || (total - metric) % 2 == 0)
            select (metric, total);
        return candidates
            .DefaultIfEmpty((0, near))
            .MinBy(each => (Miss(side, Margin(each.Item1, each.Item2)), Math.Abs(each.Item2 - near)));
    }

    /// <summary>Changes one value at a time, and keeps each change that leads no further from the target.</summary>
    private DecodedBlock Climb(DecodedBlock block, (int Metric, int Total) target, Level level)
    {
        long distance = SquaredDistance(block, target);
        int stepsOnTarget = context.HasChannel ? 1 : BlindStepsOnTarget;
        for (int step = 0; step < MaxClimbSteps; step++)
        {
            if (distance == 0 && --stepsOnTarget == 0)
                break;
            int[] y = [.. block.InputBlock.Y];
            int size = (int)Math.Min(level.Max, (long)BlindStages.SquareRoot(distance + 1) * level.SoftStep);
            y[context.Random.Next(y.Length)] += context.Random.NextSign() * context.RandomBetween(1, 2 * size);
            DecodedBlock moved = Decode(y, level, block);
            if (SquaredDistance(moved, target) is long nearer && nearer <= distance)
                (block, distance) = (moved, nearer);
        }

        return block;
    }

    /// <summary>The signs of the winner's codeword. Under blind it is turned to the block's nearest quarter.</summary>
    private int[] WinnerDirection(DecodedBlock block)
    {
        int[] signs = context.Codeword(block.Search.Winner);
        if (context.HasChannel)
            return signs;
        (int real, int imaginary) = BlindStages.InnerProduct(block.Search.Correlation, block.Search.Winner);
        return Math.Abs(real) >= Math.Abs(imaginary)
            ? [.. signs.Select(sign => real < 0 ? -sign : sign)]
            : [.. QuarterTurn(signs).Select(sign => imaginary < 0 ? -sign : sign)];
    }

    /// <summary>Decodes values that are first limited to the level, with its peak in place.</summary>
    private DecodedBlock Decode(int[] values, Level level, DecodedBlock? near)
    {
        short[] y = Array.ConvertAll(values, value => (short)Stages.Saturate(value, level.Max));
        y[level.PeakSite] = (short)level.Peak;
        short[] h = [.. y.Select((_, site) => (short)(site % 2 == 0 ? level.Gain : 0))];
        return context.Decode(new InputBlock(y, h), near);
    }

    private int Total(DecodedBlock block) =>
        context.HasChannel
            ? block.Search.Soft.Sum(value => Math.Abs((int)value))
            : BlindStages.SquareRoot(SquaredBlindTotal(block));

    private long SquaredBlindTotal(DecodedBlock block) =>
        context.SiteCount * block.Search.Soft.Sum(value => (long)value * value);

    private long Margin(DecodedBlock block) => Margin(block.Search.Decision.Metric, Total(block));

    private long Margin(int metric, int total) => ((long)ConfidenceScale * metric) - ((long)threshold * total);

    private long SquaredDistance(DecodedBlock block, (int Metric, int Total) target)
    {
        long metricError = block.Search.Decision.Metric - target.Metric;
        long totalError = Total(block) - target.Total;
        return (metricError * metricError) + (totalError * totalError);
    }

    /// <summary>A flat channel and a fixed peak, which together fix a block's shift.</summary>
    /// <param name="Gain">The channel's real gain.</param>
    /// <param name="Peak">The value of y at the peak. No other value has a greater magnitude.</param>
    /// <param name="PeakSite">The site of the peak.</param>
    /// <param name="SoftStep">The change in y that moves a soft value by about 1.</param>
    private sealed record Level(int Gain, int Peak, int PeakSite, int SoftStep)
    {
        public int Max => Math.Abs(Peak);
    }
}
