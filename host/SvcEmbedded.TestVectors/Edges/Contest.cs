using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Two messages, own and rival, on whose decision boundary a block is to lie. Only the sites at which their codewords
/// differ can separate them. So the other sites can be at full scale, which keeps all other messages from winning.
/// </summary>
internal sealed record Contest(Workbench Bench, Support Own, Support Rival)
{
    private const int MostWeight = 8;

    // Larger than any correlation of a weighted codeword, yet small enough that sums with it fit an int.
    private const int Unbeatable = 1 << 28;

    /// <summary>
    /// A random message, and a rival with the opposite sign at this site if such a message exists. A distant rival
    /// tests more sites at once, and a near rival is more likely to be the runner-up, so both kinds are drawn.
    /// </summary>
    public static Contest Across(Workbench bench, int site)
    {
        Support own = bench.AnySupport();
        short[] soft = Weighted(bench, bench.OneIn(4) ? own : bench.AnySupport());
        soft[site] = (short)(-bench.Sign(own, site) * MostWeight * bench.Sites);
        return new Contest(bench, own, Best(bench, bench.CorrelateForMl(soft)));
    }

    /// <summary>
    /// Pairs a message with a near rival that has different columns on the given rails, and the same on any other rail.
    /// </summary>
    public static Contest Near(Workbench bench, Support own, params IReadOnlyList<int> rails)
    {
        int[] correlation = bench.CorrelateForMl(Weighted(bench, own));
        foreach (int rail in Rails.Both)
        {
            int index = bench.Mapping.CorrelationIndex(own.ColumnOn(rail), rail);
            correlation[index] = rails.Contains(rail) ? -2 * Unbeatable : Unbeatable;
        }

        return new Contest(bench, own, Best(bench, correlation));
    }

    /// <summary>
    /// Pairs a message with a near rival whose column on the other rail is not a partner of the own column on this
    /// rail, such as a rival in another group.
    /// </summary>
    public static Contest Apart(Workbench bench, Support own, int rail)
    {
        int[] correlation = bench.CorrelateForMl(Weighted(bench, own));
        foreach (int partner in bench.Mapping.Partners(own.ColumnOn(rail), rail).Each())
            correlation[bench.Mapping.CorrelationIndex(partner, Rails.Other(rail))] = -Unbeatable;
        return new Contest(bench, own, Best(bench, correlation));
    }

    public Contest Reversed() => new(Bench, Rival, Own);

    public int Sign(int site) => Bench.Sign(Own, site);

    public bool DiffersAt(int site) => Bench.Sign(Own, site) != Bench.Sign(Rival, site);

    /// <summary>
    /// Soft values that are full scale where the two codewords agree. Elsewhere they are the own message's sign times
    /// the given weight, so a negative weight favours the rival.
    /// </summary>
    public int[] Leaning(Func<int, int> lean) =>
        [
            .. Enumerable
                .Range(0, Bench.Sites)
                .Select(site => Sign(site) * (DiffersAt(site) ? lean(site) : Bench.PlainLimit)),
        ];

    /// <summary>
    /// A block that the own message wins by the minimum margin. Where the codewords differ, each soft value has
    /// magnitude 1 and the own sign, except for a few that have the rival's sign and nearly cancel the rest. Any drop
    /// in the own message's metric then lets the rival win.
    /// </summary>
    /// <param name="reluctance">Sites with the lowest key are the first to take the rival's sign.</param>
    public Trial Balanced(Func<int, int> reluctance)
    {
        int[] soft = Leaning(_ => 1);
        int[] leads = Leads();
        foreach (int rail in Rails.Both)
        {
            int[] sites = [.. Enumerable.Range(0, Bench.Book.Chips).Select(chip => (2 * chip) + rail)];
            Bench.Random.Shuffle(sites.AsSpan());
            int excess = sites.Count(DiffersAt) - leads[rail];
            foreach (int site in sites.Where(DiffersAt).OrderBy(reluctance).TakeWhile(_ => excess > 0))
            {
                int taken = Math.Min(excess, Bench.PlainLimit + 1);
                soft[site] -= Sign(site) * taken;
                excess -= taken;
            }

            // Make the correlations odd, so that losing the low bit also lowers the metric.
            bool isEven = sites.Sum(site => soft[site]) % 2 == 0;
            if (isEven && sites.Where(site => !DiffersAt(site)).OrderBy(reluctance).ToArray() is [int spare, ..])
                soft[spare] -= Sign(spare) * (Bench.PlainLimit > 3 && Bench.OneIn(2) ? 3 : 1);
        }

        return Bench.Run(Bench.Plain(soft));
    }

    /// <summary>A codeword with random weights, so that the nearest rival varies from call to call.</summary>
    private static short[] Weighted(Workbench bench, Support own) =>
        [
            .. Enumerable
                .Range(0, bench.Sites)
                .Select(site => (short)(bench.Sign(own, site) * bench.Between(2, MostWeight))),
        ];

    private static Support Best(Workbench bench, int[] correlation) =>
        bench.Mapping.ToSupport(bench.Mapping.Rule.SearchMl(correlation).Message);

    /// <summary>
    /// The lead that the own message needs on each rail: 1 where it would lose a tie, and otherwise 0. A tie on one
    /// rail is with the message, if any, that has the rival's column on that rail and the own column on the other.
    /// </summary>
    private int[] Leads()
    {
        int own = Bench.Mapping.Rule.ToMessage(Own);
        int Lead(Support other) => Bench.Mapping.TryToMessage(other, out int message) && message < own ? 1 : 0;
        int[] leads = [Lead(Own with { A = Rival.A }), Lead(Own with { B = Rival.B })];
        if (leads.Sum() < Lead(Rival))
        {
            bool differsOnI = Bench.Book.Matrix.InnerProduct(Own.A, Rival.A) < Bench.Book.Chips;
            leads[differsOnI ? Rails.I : Rails.Q] = 1;
        }

        return leads;
    }
}
