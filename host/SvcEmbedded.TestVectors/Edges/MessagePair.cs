using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Two messages, own and rival, on whose decision boundary a block is to lie. Only the sites at which their codewords
/// differ can separate them. So the other sites can be at full scale, which keeps all other messages from winning.
/// </summary>
internal sealed record MessagePair(GeneratorContext Context, Support Own, Support Rival)
{
    private const int MaxWeight = 8;

    // Larger than any correlation of a weighted codeword, yet small enough that sums with it fit an int.
    private const int HugeCorrelation = 1 << 28;

    /// <summary>
    /// A random message, and a rival with the opposite sign at this site if such a message exists. A distant rival
    /// tests more sites at once, and a near rival is more likely to be the runner-up, so both kinds are drawn.
    /// </summary>
    public static MessagePair DifferingAt(GeneratorContext context, int site)
    {
        Support own = context.RandomSupport();
        short[] soft = WeightedCodeword(context, context.OneIn(4) ? own : context.RandomSupport());
        soft[site] = (short)(-context.Sign(own, site) * MaxWeight * context.SiteCount);
        return new MessagePair(context, own, BestSupport(context, context.CorrelateForMl(soft)));
    }

    /// <summary>
    /// Pairs a message with a near rival that has different columns on the given rails, and the same on any other rail.
    /// </summary>
    public static MessagePair WithNearRival(GeneratorContext context, Support own, params IReadOnlyList<int> rails)
    {
        int[] correlation = context.CorrelateForMl(WeightedCodeword(context, own));
        foreach (int rail in IqRails.Both)
        {
            int index = context.Mapping.CorrelationIndex(own.ColumnOn(rail), rail);
            correlation[index] = rails.Contains(rail) ? -2 * HugeCorrelation : HugeCorrelation;
        }

        return new MessagePair(context, own, BestSupport(context, correlation));
    }

    /// <summary>
    /// Pairs a message with a near rival whose column on the other rail is not a partner of the own column on this
    /// rail, such as a rival in another group.
    /// </summary>
    public static MessagePair WithRivalInOtherGroup(GeneratorContext context, Support own, int rail)
    {
        int[] correlation = context.CorrelateForMl(WeightedCodeword(context, own));
        foreach (int partner in context.Mapping.Partners(own.ColumnOn(rail), rail).Enumerate())
            correlation[context.Mapping.CorrelationIndex(partner, IqRails.Other(rail))] = -HugeCorrelation;
        return new MessagePair(context, own, BestSupport(context, correlation));
    }

    public MessagePair Reversed() => new(Context, Rival, Own);

    public int OwnSign(int site) => Context.Sign(Own, site);

    public bool DiffersAt(int site) => Context.Sign(Own, site) != Context.Sign(Rival, site);

    /// <summary>
    /// Soft values that are full scale where the two codewords agree. Elsewhere they are the own message's sign times
    /// the given weight, so a negative weight favours the rival.
    /// </summary>
    public int[] SoftValues(Func<int, int> weight) =>
        [
            .. Enumerable
                .Range(0, Context.SiteCount)
                .Select(site => OwnSign(site) * (DiffersAt(site) ? weight(site) : Context.UnitGainLimit)),
        ];

    /// <summary>
    /// A block that the own message wins by the minimum margin. Where the codewords differ, each soft value has
    /// magnitude 1 and the own sign, except for a few that have the rival's sign and nearly cancel the rest. Any drop
    /// in the own message's metric then lets the rival win.
    /// </summary>
    /// <param name="flipOrder">Sites with the lowest key are the first to take the rival's sign.</param>
    public DecodedBlock MinMarginBlock(Func<int, int> flipOrder)
    {
        int[] soft = SoftValues(_ => 1);
        int[] leads = RequiredLeads();
        foreach (int rail in IqRails.Both)
        {
            int[] sites = [.. Enumerable.Range(0, Context.Book.Chips).Select(chip => (2 * chip) + rail)];
            Context.Random.Shuffle(sites.AsSpan());
            int excess = sites.Count(DiffersAt) - leads[rail];
            foreach (int site in sites.Where(DiffersAt).OrderBy(flipOrder).TakeWhile(_ => excess > 0))
            {
                int taken = Math.Min(excess, Context.UnitGainLimit + 1);
                soft[site] -= OwnSign(site) * taken;
                excess -= taken;
            }

            // Make the correlations odd, so that losing the low bit also lowers the metric.
            bool isEven = sites.Sum(site => soft[site]) % 2 == 0;
            if (isEven && sites.Where(site => !DiffersAt(site)).OrderBy(flipOrder).ToArray() is [int spare, ..])
                soft[spare] -= OwnSign(spare) * (Context.UnitGainLimit > 3 && Context.OneIn(2) ? 3 : 1);
        }

        return Context.Decode(Context.UnitGainBlock(soft));
    }

    /// <summary>A codeword with random weights, so that the nearest rival varies from call to call.</summary>
    private static short[] WeightedCodeword(GeneratorContext context, Support own) =>
        [
            .. Enumerable
                .Range(0, context.SiteCount)
                .Select(site => (short)(context.Sign(own, site) * context.RandomBetween(2, MaxWeight))),
        ];

    private static Support BestSupport(GeneratorContext context, int[] correlation) =>
        context.Mapping.ToSupport(context.Mapping.Rule.SearchMl(correlation).Message);

    /// <summary>
    /// The lead that the own message needs on each rail: 1 where it would lose a tie, and otherwise 0. A tie on one
    /// rail is with the message, if any, that has the rival's column on that rail and the own column on the other.
    /// </summary>
    private int[] RequiredLeads()
    {
        int own = Context.Mapping.Rule.ToMessage(Own);
        int Lead(Support other) => Context.Mapping.TryToMessage(other, out int message) && message < own ? 1 : 0;
        int[] leads = [Lead(Own with { A = Rival.A }), Lead(Own with { B = Rival.B })];
        if (leads.Sum() < Lead(Rival))
        {
            bool differsOnI = Context.Book.Matrix.InnerProduct(Own.A, Rival.A) < Context.Book.Chips;
            leads[differsOnI ? IqRails.I : IqRails.Q] = 1;
        }

        return leads;
    }
}
