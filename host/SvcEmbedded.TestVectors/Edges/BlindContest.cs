using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Blocks between two messages for the blind decoder. Its metric is not linear in the soft values, so an edge cannot
/// be written down, and is found by halving. That looks only at the two messages, which is far quicker than decoding.
/// </summary>
internal sealed class BlindContest(Contest contest)
{
    // A site that leans is this many times smaller than one that opposes.
    private const int LeanRatio = 8;
    private const int GainScale = 256;

    private readonly Workbench bench = contest.Bench;
    private readonly int limit = contest.Bench.PlainLimit;
    private readonly int[] own = contest.Bench.Codeword(contest.Own);
    private readonly int[] rival = contest.Bench.Codeword(contest.Rival);

    /// <summary>Times j, so many times.</summary>
    public static int[] Turned(int[] soft, int quarters) =>
        (quarters % 4) switch
        {
            0 => soft,
            1 => Times(soft, 0, 1),
            2 => Times(soft, -1, 0),
            _ => Times(soft, 0, -1),
        };

    /// <summary>
    /// An edge on which nearly every site has our own sign, so that nearly any wrong bit in our columns loses. Where
    /// the two differ the values are small, but for a few that grow toward the rival.
    /// </summary>
    /// <param name="reluctance">The sites with the least are the first to take the rival's sign.</param>
    public Trial[] Leaning(Func<int, int> reluctance)
    {
        int lean = Math.Max(1, limit / LeanRatio);
        int[] from = contest.Leaning(_ => lean);
        int[] to = [.. from];
        int[] differing = [.. Enumerable.Range(0, bench.Sites).Where(contest.DiffersAt)];
        bench.Random.Shuffle(differing.AsSpan());
        int opposing = 2 + (differing.Length * lean / (limit + lean));
        foreach (int site in differing.OrderBy(reluctance).Take(opposing))
            to[site] = limit * rival[site];
        return Edge(from, to, quarters: bench.Random.Next(4));
    }

    /// <summary>An edge with large sums. On one rail our lead may stay whole, as the other makes up for it.</summary>
    public Trial[] Strong(int? rail, int quarters)
    {
        int lead = bench.OneIn(2) ? limit : bench.Between(0, limit);
        int Size() => bench.Between(limit - (limit / 4), limit);
        int[] from = contest.Leaning(site => site % 2 == rail ? lead : Size());
        int[] to = contest.Leaning(site => site % 2 == rail ? lead : -Size());
        return Edge(from, to, quarters);
    }

    /// <summary>An edge between the two codewords, each at a phase of its own or both at one.</summary>
    public Trial[] AtAnyPhase()
    {
        (int, int) AnyGain()
        {
            int real = bench.Between(0, GainScale);
            return (bench.Random.NextSign() * real, bench.Random.NextSign() * (GainScale - real));
        }

        int[] Faded(int[] codeword, (int Real, int Imaginary) gain) =>
            Array.ConvertAll(Times(codeword, gain.Real, gain.Imaginary), value => value * limit / GainScale);

        (int, int) first = AnyGain();
        return Edge(Faded(own, first), Faded(rival, bench.OneIn(2) ? first : AnyGain()), quarters: 0);
    }

    /// <summary>
    /// The sum of the two codewords, which gives them the same energy however either is turned. A few values that are
    /// then moved by 1 may part them by far less than one step of the metric.
    /// </summary>
    public Trial Tie(int nudges = 0)
    {
        int size = Math.Max(1, limit / 2);
        int[] other = Turned(rival, bench.OneIn(2) ? 0 : bench.Random.Next(4));
        int[] soft = [.. own.Zip(other, (x, y) => size * (x + y) / (limit > 1 ? 1 : 2))];
        for (int nudge = 0; nudge < nudges; nudge++)
        {
            int site = bench.Random.Next(soft.Length);
            soft[site] = Stages.Saturate(soft[site] + bench.Random.NextSign(), limit);
        }

        return bench.Run(bench.Plain(Turned(soft, bench.Random.Next(4))));
    }

    private static int[] Times(int[] soft, int real, int imaginary)
    {
        var product = new int[soft.Length];
        for (int i = 0; i < soft.Length; i += 2)
        {
            product[i] = (real * soft[i]) - (imaginary * soft[i + 1]);
            product[i + 1] = (real * soft[i + 1]) + (imaginary * soft[i]);
        }

        return product;
    }

    private static long Energy(short[] soft, int[] codeword)
    {
        long real = 0;
        long imaginary = 0;
        for (int i = 0; i < soft.Length; i += 2)
        {
            real += (codeword[i] * soft[i]) + (codeword[i + 1] * soft[i + 1]);
            imaginary += (codeword[i] * soft[i + 1]) - (codeword[i + 1] * soft[i]);
        }

        return (real * real) + (imaginary * imaginary);
    }

    /// <summary>If a third message wins where the two are level, it gives the first edge on the way there.</summary>
    private Trial[] Edge(int[] from, int[] to, int quarters)
    {
        Block start = bench.Plain(Turned(from, quarters));
        short[] near = start.Y;
        short[] far = bench.Plain(Turned(to, quarters)).Y;
        int message = bench.Mapping.Rule.ToMessage(contest.Own);
        int leastLead = message < bench.Mapping.Rule.ToMessage(contest.Rival) ? 0 : 1;
        while (Workbench.Halfway(near, far) is short[] middle)
        {
            if (Energy(middle, own) - Energy(middle, rival) >= leastLead)
                near = middle;
            else
                far = middle;
        }

        Trial[] edge = bench.Edge(start with { Y = near }, start with { Y = far });
        return edge[0].Message == message ? edge : bench.Edge(start, edge[0].Block);
    }
}
