using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>How the channel of a <see cref="Sketch"/> is drawn.</summary>
internal enum Fading
{
    /// <summary>Any gain and phase.</summary>
    Any,

    /// <summary>A power of two on one axis, just below the shift's own, so that many values are exact halves.</summary>
    Halves,

    /// <summary>The smallest gains that reach the size.</summary>
    Faint,
}

/// <summary>
/// The two ends of a way from one message of a contest to the other, under one channel. A caller holds some
/// values fixed, to set off a mistake; the rest move until the block is on the edge between two decisions.
/// </summary>
internal sealed class Sketch
{
    private readonly Workbench bench;
    private readonly short[] h;

    // At each end: the matched filter's output that is aimed at, and the y that comes nearest to it.
    private readonly long[][] aims;
    private readonly short[][] ends;

    // For each rail, how many more of the held values favour the first message than the other.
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

    /// <summary>Gives a chip another channel. Values of y that were held there are let go.</summary>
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

    /// <summary>Fixes one value of y.</summary>
    public void Hold(int site, int value)
    {
        foreach (short[] y in ends)
            y[site] = (short)value;
    }

    /// <summary>Fixes a chip, given its y and h for an output on I. On Q, y is turned by a quarter.</summary>
    public void HoldChip(int site, (int I, int Q) y, (int I, int Q) channel)
    {
        int chip = site / 2;
        bool isOnI = site % 2 == Rails.I;
        SetChannel(chip, channel.I, channel.Q);
        Hold(2 * chip, isOnI ? y.I : -y.Q);
        Hold((2 * chip) + 1, isOnI ? y.Q : y.I);
    }

    /// <summary>Fixes a site at the largest output that there is. The chip's other site is then 0.</summary>
    public void HoldLargest(int site, int sign)
    {
        int limit = bench.Profile.SampleLimit;
        HoldChip(site, (sign * limit, sign * limit), (limit, limit));
    }

    /// <summary>A chip and, as a rule, many others: one block can try a mistake at all of them.</summary>
    public int[] Crowd(int chip)
    {
        int eighths = bench.OneIn(8) ? 0 : bench.Between(4, 7);
        return
        [
            .. Enumerable.Range(0, bench.Book.Chips).Where(other => other == chip || bench.Random.Next(8) < eighths),
        ];
    }

    /// <summary>
    /// A sign for a large value that is to be held. Where the messages agree it is theirs. Elsewhere it favours each
    /// as often as the other, so that the values that are free can still tip the block.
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
    /// Under a large gain, one step of y is many steps of a soft value, and so passes the edge by far. Then only the
    /// chips with small gains move on from there.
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
    /// A gain must be large for y to reach the size, and at most 2^shift for y to reach every soft value. Where both
    /// cannot be had, some chips get the one and some the other.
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

    /// <summary>Each width is as likely as any other.</summary>
    private int AnyGain(int least, int most)
    {
        int power = 1 << bench.Between(int.Log2(least), int.Log2(most));
        return Math.Clamp(bench.Between(power, (2 * power) - 1), least, Math.Max(least, most));
    }
}
