using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Two messages for a block to be put between. Only the sites at which their signs differ can part them, so the
/// other sites can be strong, which keeps all other messages out of it.
/// </summary>
internal sealed record Contest(Workbench Bench, Support Own, Support Rival)
{
    private const int MostWeight = 8;

    // Beyond any correlation of weighted signs, and within an int when two are added.
    private const int Unbeatable = 1 << 28;

    /// <summary>
    /// Any message, and one that has the other sign at a site if any has. A far rival tries more sites at once, and
    /// a near one is surer to be the runner-up.
    /// </summary>
    public static Contest Across(Workbench bench, int site)
    {
        Support own = bench.AnySupport();
        short[] soft = Weighted(bench, bench.OneIn(4) ? own : bench.AnySupport());
        soft[site] = (short)(-bench.Sign(own, site) * MostWeight * bench.Sites);
        return new Contest(bench, own, Best(bench, bench.CorrelateForMl(soft)));
    }

    /// <summary>
    /// A message and a near one. That has other columns on the rails given, and the same on any other.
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

    /// <summary>A message and a near one that could not take our column on this rail, as in another group.</summary>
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

    /// <summary>Soft values of full size where the two agree, and elsewhere so many times our own sign.</summary>
    public int[] Leaning(Func<int, int> lean) =>
        [
            .. Enumerable
                .Range(0, Bench.Sites)
                .Select(site => Sign(site) * (DiffersAt(site) ? lean(site) : Bench.PlainLimit)),
        ];

    /// <summary>
    /// A block that our own message wins by the least that it can. Where the two differ, each soft value has size 1
    /// and our sign, but for a few that have the rival's and nearly cancel the rest. Any loss then hands over the win.
    /// </summary>
    /// <param name="reluctance">The sites with the least are the first to take the rival's sign.</param>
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

            // With odd correlations, a lost low bit is a loss too.
            bool isEven = sites.Sum(site => soft[site]) % 2 == 0;
            if (isEven && sites.Where(site => !DiffersAt(site)).OrderBy(reluctance).ToArray() is [int spare, ..])
                soft[spare] -= Sign(spare) * (Bench.PlainLimit > 3 && Bench.OneIn(2) ? 3 : 1);
        }

        return Bench.Run(Bench.Plain(soft));
    }

    /// <summary>A codeword with random weights, so that each call has another nearest rival.</summary>
    private static short[] Weighted(Workbench bench, Support own) =>
        [
            .. Enumerable
                .Range(0, bench.Sites)
                .Select(site => (short)(bench.Sign(own, site) * bench.Between(2, MostWeight))),
        ];

    private static Support Best(Workbench bench, int[] correlation) =>
        bench.Mapping.ToSupport(bench.Mapping.Rule.SearchMl(correlation).Message);

    /// <summary>
    /// For each rail, 1 where a tie would be lost and otherwise 0. A tie on one rail is with the message that has
    /// the rival's column there and ours on the other, if there is such a message.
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
