using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Makes blocks on the blind decoder's decision boundary between two messages. The blind metric is not linear in the
/// soft values, so the boundary has no closed form and is found by bisection. The bisection compares only the two
/// messages' energies, which is far faster than decoding.
/// </summary>
internal sealed class BlindMessagePair(MessagePair pair)
{
    // The magnitude of a value that opposes the own message, over that of a value that weakly favours it.
    private const int StrongToWeakRatio = 8;
    private const int GainScale = 256;

    private readonly GeneratorContext context = pair.Context;
    private readonly int limit = pair.Context.UnitGainLimit;
    private readonly int[] own = pair.Context.Codeword(pair.Own);
    private readonly int[] rival = pair.Context.Codeword(pair.Rival);

    /// <summary>Rotates the soft values by this many quarter turns: a multiplication by j for each.</summary>
    public static int[] Rotate(int[] soft, int quarters) =>
        (quarters % 4) switch
        {
            0 => soft,
            1 => Multiply(soft, 0, 1),
            2 => Multiply(soft, -1, 0),
            _ => Multiply(soft, 0, -1),
        };

    /// <summary>
    /// A boundary at which nearly every site has the own message's sign, so that nearly any wrong bit in that message's
    /// columns makes it lose. Where the codewords differ the values are small, except for a few with the rival's sign.
    /// </summary>
    /// <param name="flipOrder">Sites with the lowest key are the first to take the rival's sign.</param>
    public DecodedBlock[] MinMarginBoundary(Func<int, int> flipOrder)
    {
        int weak = Math.Max(1, limit / StrongToWeakRatio);
        int[] from = pair.SoftValues(_ => weak);
        int[] to = [.. from];
        int[] differing = [.. Enumerable.Range(0, context.SiteCount).Where(pair.DiffersAt)];
        context.Random.Shuffle(differing.AsSpan());
        int opposing = 2 + (differing.Length * weak / (limit + weak));
        foreach (int site in differing.OrderBy(flipOrder).Take(opposing))
            to[site] = limit * rival[site];
        return FindBoundary(from, to, quarters: context.Random.Next(4));
    }

    /// <summary>
    /// A boundary with large correlations. If a rail is given, the own message keeps its lead on that rail, and only
    /// the other rail moves toward the rival.
    /// </summary>
    public DecodedBlock[] LargeSumBoundary(int? rail, int quarters)
    {
        int lead = context.OneIn(2) ? limit : context.RandomBetween(0, limit);
        int RandomMagnitude() => context.RandomBetween(limit - (limit / 4), limit);
        int[] from = pair.SoftValues(site => site % 2 == rail ? lead : RandomMagnitude());
        int[] to = pair.SoftValues(site => site % 2 == rail ? lead : -RandomMagnitude());
        return FindBoundary(from, to, quarters);
    }

    /// <summary>A boundary between the two codewords, at one random phase or at a random phase each.</summary>
    public DecodedBlock[] RandomPhaseBoundary()
    {
        (int, int) RandomGain()
        {
            int real = context.RandomBetween(0, GainScale);
            return (context.Random.NextSign() * real, context.Random.NextSign() * (GainScale - real));
        }

        int[] Faded(int[] codeword, (int Real, int Imaginary) gain) =>
            Array.ConvertAll(Multiply(codeword, gain.Real, gain.Imaginary), value => value * limit / GainScale);

        (int, int) first = RandomGain();
        return FindBoundary(Faded(own, first), Faded(rival, context.OneIn(2) ? first : RandomGain()), quarters: 0);
    }

    /// <summary>
    /// An exact or near tie. The sum of the two codewords gives both the same energy, however either is rotated. Each
    /// nudge then moves a random value by 1, which may separate the two by far less than one step of the metric.
    /// </summary>
    public DecodedBlock Tie(int nudges = 0)
    {
        int amplitude = Math.Max(1, limit / 2);
        int[] other = Rotate(rival, context.OneIn(2) ? 0 : context.Random.Next(4));
        int[] soft = [.. own.Zip(other, (x, y) => amplitude * (x + y) / (limit > 1 ? 1 : 2))];
        for (int nudge = 0; nudge < nudges; nudge++)
        {
            int site = context.Random.Next(soft.Length);
            soft[site] = Stages.Saturate(soft[site] + context.Random.NextSign(), limit);
        }

        return context.Decode(context.UnitGainBlock(Rotate(soft, context.Random.Next(4))));
    }

    private static int[] Multiply(int[] soft, int real, int imaginary)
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
    private DecodedBlock[] FindBoundary(int[] from, int[] to, int quarters)
    {
        InputBlock start = context.UnitGainBlock(Rotate(from, quarters));
        short[] near = start.Y;
        short[] far = context.UnitGainBlock(Rotate(to, quarters)).Y;
        int message = context.Mapping.Rule.ToMessage(pair.Own);
        int minLead = message < context.Mapping.Rule.ToMessage(pair.Rival) ? 0 : 1;
        while (GeneratorContext.Midpoint(near, far) is short[] middle)
        {
            if (Energy(middle, own) - Energy(middle, rival) >= minLead)
                near = middle;
            else
                far = middle;
        }

        DecodedBlock[] boundary = context.FindBoundary(start with { Y = near }, start with { Y = far });
        return boundary[0].Message == message ? boundary : context.FindBoundary(start, boundary[0].InputBlock);
    }
}
