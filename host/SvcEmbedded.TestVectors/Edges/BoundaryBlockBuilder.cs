using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>How a <see cref="BoundaryBlockBuilder"/> draws each chip's channel gain.</summary>
internal enum GainPattern
{
    /// <summary>Any gain and phase.</summary>
    Any,

    /// <summary>
    /// A power of two just below 2^shift, on one axis or both, so that many values lie halfway between soft values.
    /// </summary>
    PowerOfTwo,

    /// <summary>The smallest gains with which y can reach the target magnitude.</summary>
    Smallest,
}

/// <summary>
/// Builds blocks on the decision boundary between a pair of messages. It starts from two end blocks under one channel,
/// each favouring one message. The caller pins some values to activate a fault, and bisection then moves the other
/// values to the boundary.
/// </summary>
internal sealed class BoundaryBlockBuilder
{
    private readonly GeneratorContext context;
    private readonly short[] h;

    // For each end block, the target matched-filter outputs, and the y that comes nearest to giving them.
    private readonly long[][] targets;
    private readonly short[][] ends;

    // For each rail, the number of pinned values that favour the own message, minus the number that favour the rival.
    private readonly int[] pinnedBalance = new int[2];

    /// <param name="pair">The two messages.</param>
    /// <param name="shift">The soft values fill their range at this shift, as far as the samples allow.</param>
    /// <param name="gainPattern">The kind of channel.</param>
    public BoundaryBlockBuilder(MessagePair pair, int shift, GainPattern gainPattern)
    {
        Pair = pair;
        context = pair.Context;
        h = new short[context.SiteCount];
        ends = [new short[context.SiteCount], new short[context.SiteCount]];
        targets = [new long[context.SiteCount], new long[context.SiteCount]];
        int magnitude = (int)Math.Min((long)context.Profile.SoftLimit << shift, context.MatchedLimitOnBothRails);
        for (int site = 0; site < context.SiteCount; site++)
        {
            bool differs = pair.DiffersAt(site);
            int min = differs ? Math.Max(1, magnitude / 4) : magnitude - (magnitude / 3);
            targets[0][site] = pair.OwnSign(site) * context.RandomBetween(min, magnitude);
            targets[1][site] = differs ? -pair.OwnSign(site) * context.RandomBetween(min, magnitude) : targets[0][site];
        }

        for (int chip = 0; chip < context.Book.Chips; chip++)
        {
            if (context.HasChannel)
                DrawChannel(chip, magnitude, shift, gainPattern);
            else
                SetChannel(chip, 1, 0);
        }
    }

    public MessagePair Pair { get; }

    /// <summary>Sets a chip's channel gain and recomputes its y, which undoes any values pinned at that chip.</summary>
    public void SetChannel(int chip, int real, int imaginary)
    {
        int limit = context.Profile.SampleLimit;
        int i = 2 * chip;
        h[i] = (short)real;
        h[i + 1] = (short)imaginary;
        long hi = Stages.Saturate(real, limit);
        long hq = Stages.Saturate(imaginary, limit);
        long power = Math.Max(1, (hi * hi) + (hq * hq));
        foreach ((long[] target, short[] y) in targets.Zip(ends))
        {
            y[i] = (short)Math.Clamp(((hi * target[i]) - (hq * target[i + 1])) / power, -limit, limit);
            y[i + 1] = (short)Math.Clamp(((hi * target[i + 1]) + (hq * target[i])) / power, -limit, limit);
        }
    }

    /// <summary>Pins one value of y in both end blocks.</summary>
    public void Pin(int site, int value)
    {
        foreach (short[] y in ends)
            y[site] = (short)value;
    }

    /// <summary>Pins a chip's y and h, given as for an output on I. For a site on Q, y is rotated by 90°.</summary>
    public void PinChip(int site, (int I, int Q) y, (int I, int Q) channel)
    {
        int chip = site / 2;
        bool isOnI = site % 2 == IqRails.I;
        SetChannel(chip, channel.I, channel.Q);
        Pin(2 * chip, isOnI ? y.I : -y.Q);
        Pin((2 * chip) + 1, isOnI ? y.Q : y.I);
    }

    /// <summary>Pins a site at the maximum matched-filter output. The chip's other output is then 0.</summary>
    public void PinFullScale(int site, int sign)
    {
        int limit = context.Profile.SampleLimit;
        PinChip(site, (sign * limit, sign * limit), (limit, limit));
    }

    /// <summary>
    /// The given chip and usually many random others, so that one block can activate a fault at all of them.
    /// </summary>
    public int[] RandomChipsIncluding(int chip)
    {
        int eighths = context.OneIn(8) ? 0 : context.RandomBetween(4, 7);
        return
        [
            .. Enumerable
                .Range(0, context.Book.Chips)
                .Where(other => other == chip || context.Random.Next(8) < eighths),
        ];
    }

    /// <summary>
    /// Chooses the sign of a large value that is to be pinned. Where the two codewords agree, it is their sign.
    /// Elsewhere it favours each message equally often, so that the free values can still change the decision.
    /// </summary>
    public int NextBalancedSign(int site)
    {
        if (!Pair.DiffersAt(site))
            return Pair.OwnSign(site);
        int rail = site % 2;
        int favour = pinnedBalance[rail] == 0 ? context.Random.NextSign() : -pinnedBalance[rail];
        pinnedBalance[rail] += favour;
        return favour * Pair.OwnSign(site);
    }

    /// <summary>
    /// Returns the blocks on each side of the boundary. Under a large gain, one step of y is many steps of a soft value
    /// and overshoots the boundary, so a second bisection then moves only the chips with small gains.
    /// </summary>
    public DecodedBlock[] FindBoundary()
    {
        DecodedBlock[] boundary = context.FindBoundary(new InputBlock(ends[0], h), new InputBlock(ends[1], h));
        DecodedBlock near = boundary[0];
        int step = near.Search.Soft.Zip(boundary[1].Search.Soft, (x, y) => Math.Abs(x - y)).Sum();
        if (step <= 1 || near.Message == boundary[1].Message)
            return boundary;
        bool HasSmallGain(int site) => Math.Max(Math.Abs((int)h[site]), Math.Abs((int)h[site ^ 1])) <= 1 << near.Shift;
        short[] onward = [.. near.InputBlock.Y.Select((value, site) => HasSmallGain(site) ? ends[1][site] : value)];
        DecodedBlock[] finer = context.FindBoundary(near.InputBlock, new InputBlock(onward, h));
        return finer[0].Message == finer[1].Message ? boundary : finer;
    }

    /// <summary>
    /// Draws a chip's channel gain. The gain must be large for y to reach the target magnitude, and at most 2^shift for
    /// y to reach every soft value. If no gain does both, some chips get a large gain and the others a small gain.
    /// </summary>
    private void DrawChannel(int chip, int magnitude, int shift, GainPattern gainPattern)
    {
        int limit = context.Profile.SampleLimit;
        int maxBits = context.Profile.SampleBits - 2;
        int reachingGain = Math.Min(limit, (magnitude + limit - 1) / limit);
        int fineBits = Math.Min(maxBits, shift);
        bool canHaveBoth = reachingGain <= 1 << Math.Max(0, fineBits - 1);
        int main = gainPattern switch
        {
            GainPattern.Any => RandomGain(canHaveBoth ? reachingGain : 1, Math.Min(limit, 1 << shift)),
            GainPattern.PowerOfTwo => 1 << Math.Clamp(shift - context.RandomBetween(1, 2), 0, maxBits),
            GainPattern.Smallest => canHaveBoth ? reachingGain : 1 << context.RandomBetween(0, fineBits),
        };
        if (!canHaveBoth && context.OneIn(3))
            main = context.RandomBetween(reachingGain, Math.Min(limit, 2 * reachingGain));
        int cross =
            gainPattern == GainPattern.PowerOfTwo ? main * context.Random.Next(2) : context.RandomBetween(0, main);
        main *= context.Random.NextSign();
        cross *= context.Random.NextSign();
        if (context.OneIn(2))
            SetChannel(chip, main, cross);
        else
            SetChannel(chip, cross, main);
    }

    /// <summary>A random gain in this range, with each bit width equally likely.</summary>
    private int RandomGain(int min, int max)
    {
        int power = 1 << context.RandomBetween(int.Log2(min), int.Log2(max));
        return Math.Clamp(context.RandomBetween(power, (2 * power) - 1), min, Math.Max(min, max));
    }
}
