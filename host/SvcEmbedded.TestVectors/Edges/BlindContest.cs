using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Makes blocks on the blind decoder's decision boundary between two messages. The blind metric is not linear in the
/// soft values, so the boundary has no closed form and is found by bisection. The bisection compares only the two
/// messages' energies, which is far faster than decoding.
/// </summary>
internal sealed class BlindContest(Contest contest)
{
    // The magnitude of a value that opposes the own message, over that of a value that weakly favours it.
    private const int LeanRatio = 8;
    private const int GainScale = 256;

    private readonly Workbench bench = contest.Bench;
    private readonly int limit = contest.Bench.PlainLimit;
    private readonly int[] own = contest.Bench.Codeword(contest.Own);
    private readonly int[] rival = contest.Bench.Codeword(contest.Rival);

    /// <summary>Rotates the soft values by this many quarter turns: a multiplication by j for each.</summary>
    public static int[] Turned(int[] soft, int quarters) =>
        (quarters % 4) switch
        {
            0 => soft,
            1 => Times(soft, 0, 1),
            2 => Times(soft, -1, 0),
            _ => Times(soft, 0, -1),
        };

    /// <summary>
    /// A boundary at which nearly every site has the own message's sign, so that nearly any wrong bit in that message's
    /// columns makes it lose. Where the codewords differ the values are small, except for a few with the rival's sign.
    /// </summary>
    /// <param name="reluctance">Sites with the lowest key are the first to take the rival's sign.</param>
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

    /// <summary>
    /// A boundary with large correlations. If a rail is given, the own message keeps its lead on that rail, and only
    /// the other rail moves toward the rival.
    /// </summary>
    public Trial[] Strong(int? rail, int quarters)
    {
        int lead = bench.OneIn(2) ? limit : bench.Between(0, limit);
        int Size() => bench.Between(limit - (limit / 4), limit);
        int[] from = contest.Leaning(site => site % 2 == rail ? lead : Size());
        int[] to = contest.Leaning(site => site % 2 == rail ? lead : -Size());
        return Edge(from, to, quarters);
    }

    /// <summary>A boundary between the two codewords, at one random phase or at a random phase each.</summary>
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
    /// An exact or near tie. The sum of the two codewords gives both the same energy, however either is rotated. Each
    /// nudge then moves a random value by 1, which may separate the two by far less than one step of the metric.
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

    /// <summary>
    /// Bisects to where the two energies are equal. If a third message wins there, this returns a boundary between that
    /// point and the start.
    /// </summary>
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
