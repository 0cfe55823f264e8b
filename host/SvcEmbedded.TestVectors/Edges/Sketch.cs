using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>How a <see cref="Sketch"/> draws each chip's channel gain.</summary>
internal enum Fading
{
    /// <summary>Any gain and phase.</summary>
    Any,

    /// <summary>
    /// A power of two just below 2^shift, on one axis or both, so that many values lie halfway between soft values.
    /// </summary>
    Halves,

    /// <summary>The smallest gains with which y can reach the target magnitude.</summary>
    Faint,
}

/// <summary>
/// Builds blocks on the decision boundary between a pair of messages. It starts from two end blocks under one channel,
/// each favouring one message. The caller pins some values to activate a fault, and bisection then moves the other
/// values to the boundary.
/// </summary>
internal sealed class Sketch
{
    private readonly Workbench bench;
    private readonly short[] h;

    // For each end block, the target matched-filter outputs, and the y that comes nearest to giving them.
    private readonly long[][] aims;
    private readonly short[][] ends;

    // For each rail, the number of pinned values that favour the own message, minus the number that favour the rival.
    private readonly int[] leans = new int[2];

    /// <param name="contest">The two messages.</param>
    /// <param name="shift">The soft values fill their range at this shift, as far as the samples allow.</param>
    /// <param name="fading">The kind of channel.</param>
    public Sketch(Contest contest, int shift, Fading fading)
    {
        Contest = contest;
        bench = contest.Bench;
        h = new short[bench.Sites];
        ends = [new short[bench.Sites], new short[bench.Sites]];
        aims = [new long[bench.Sites], new long[bench.Sites]];
        int size = (int)Math.Min((long)bench.Profile.SoftLimit << shift, bench.LimitOfBothRails);
        for (int site = 0; site < bench.Sites; site++)
        {
            bool differs = contest.DiffersAt(site);
            int least = differs ? Math.Max(1, size / 4) : size - (size / 3);
            aims[0][site] = contest.Sign(site) * bench.Between(least, size);
            aims[1][site] = differs ? -contest.Sign(site) * bench.Between(least, size) : aims[0][site];
        }

        for (int chip = 0; chip < bench.Book.Chips; chip++)
        {
            if (bench.HasChannel)
                DrawChannel(chip, size, shift, fading);
            else
                SetChannel(chip, 1, 0);
        }
    }

    public Contest Contest { get; }

    /// <summary>Sets a chip's channel gain and recomputes its y, which undoes any values pinned at that chip.</summary>
    public void SetChannel(int chip, int real, int imaginary)
    {
        int limit = bench.Profile.SampleLimit;
        int i = 2 * chip;
        h[i] = (short)real;
        h[i + 1] = (short)imaginary;
        long hi = Stages.Saturate(real, limit);
        long hq = Stages.Saturate(imaginary, limit);
        long power = Math.Max(1, (hi * hi) + (hq * hq));
        foreach ((long[] aim, short[] y) in aims.Zip(ends))
        {
            y[i] = (short)Math.Clamp(((hi * aim[i]) - (hq * aim[i + 1])) / power, -limit, limit);
            y[i + 1] = (short)Math.Clamp(((hi * aim[i + 1]) + (hq * aim[i])) / power, -limit, limit);
        }
    }

    /// <summary>Pins one value of y in both end blocks.</summary>
    public void Hold(int site, int value)
    {
        foreach (short[] y in ends)
            y[site] = (short)value;
    }

    /// <summary>Pins a chip's y and h, given as for an output on I. For a site on Q, y is rotated by 90°.</summary>
    public void HoldChip(int site, (int I, int Q) y, (int I, int Q) channel)
    {
        int chip = site / 2;
        bool isOnI = site % 2 == Rails.I;
        SetChannel(chip, channel.I, channel.Q);
        Hold(2 * chip, isOnI ? y.I : -y.Q);
        Hold((2 * chip) + 1, isOnI ? y.Q : y.I);
    }

    /// <summary>Pins a site at the maximum matched-filter output. The chip's other output is then 0.</summary>
    public void HoldLargest(int site, int sign)
    {
        int limit = bench.Profile.SampleLimit;
        HoldChip(site, (sign * limit, sign * limit), (limit, limit));
    }

    /// <summary>
    /// The given chip and usually many random others, so that one block can activate a fault at all of them.
    /// </summary>
    public int[] Crowd(int chip)
    {
        int eighths = bench.OneIn(8) ? 0 : bench.Between(4, 7);
        return
        [
            .. Enumerable.Range(0, bench.Book.Chips).Where(other => other == chip || bench.Random.Next(8) < eighths),
        ];
    }

    /// <summary>
    /// Chooses the sign of a large value that is to be pinned. Where the two codewords agree, it is their sign.
    /// Elsewhere it favours each message equally often, so that the free values can still change the decision.
    /// </summary>
    public int FairSign(int site)
    {
        if (!Contest.DiffersAt(site))
            return Contest.Sign(site);
        int rail = site % 2;
        int favour = leans[rail] == 0 ? bench.Random.NextSign() : -leans[rail];
        leans[rail] += favour;
        return favour * Contest.Sign(site);
    }

    /// <summary>
    /// Returns the blocks on each side of the boundary. Under a large gain, one step of y is many steps of a soft value
    /// and overshoots the boundary, so a second bisection then moves only the chips with small gains.
    /// </summary>
    public Trial[] Edge()
    {
        Trial[] edge = bench.Edge(new Block(ends[0], h), new Block(ends[1], h));
        Trial near = edge[0];
        int step = near.Standings.Soft.Zip(edge[1].Standings.Soft, (x, y) => Math.Abs(x - y)).Sum();
        if (step <= 1 || near.Message == edge[1].Message)
            return edge;
        bool IsFine(int site) => Math.Max(Math.Abs((int)h[site]), Math.Abs((int)h[site ^ 1])) <= 1 << near.Shift;
        short[] onward = [.. near.Block.Y.Select((value, site) => IsFine(site) ? ends[1][site] : value)];
        Trial[] finer = bench.Edge(near.Block, new Block(onward, h));
        return finer[0].Message == finer[1].Message ? edge : finer;
    }

    /// <summary>
    /// Draws a chip's channel gain. The gain must be large for y to reach the target magnitude, and at most 2^shift for
    /// y to reach every soft value. If no gain does both, some chips get a large gain and the others a small gain.
    /// </summary>
    private void DrawChannel(int chip, int size, int shift, Fading fading)
    {
        int limit = bench.Profile.SampleLimit;
        int mostBits = bench.Profile.SampleBits - 2;
        int reachingGain = Math.Min(limit, (size + limit - 1) / limit);
        int fineBits = Math.Min(mostBits, shift);
        bool canHaveBoth = reachingGain <= 1 << Math.Max(0, fineBits - 1);
        int main = fading switch
        {
            Fading.Any => AnyGain(canHaveBoth ? reachingGain : 1, Math.Min(limit, 1 << shift)),
            Fading.Halves => 1 << Math.Clamp(shift - bench.Between(1, 2), 0, mostBits),
            Fading.Faint => canHaveBoth ? reachingGain : 1 << bench.Between(0, fineBits),
        };
        if (!canHaveBoth && bench.OneIn(3))
            main = bench.Between(reachingGain, Math.Min(limit, 2 * reachingGain));
        int cross = fading == Fading.Halves ? main * bench.Random.Next(2) : bench.Between(0, main);
        main *= bench.Random.NextSign();
        cross *= bench.Random.NextSign();
        if (bench.OneIn(2))
            SetChannel(chip, main, cross);
        else
            SetChannel(chip, cross, main);
    }

    /// <summary>A random gain in this range, with each bit width equally likely.</summary>
    private int AnyGain(int least, int most)
    {
        int power = 1 << bench.Between(int.Log2(least), int.Log2(most));
        return Math.Clamp(bench.Between(power, (2 * power) - 1), least, Math.Max(least, most));
    }
}
