using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>A rule, correct or faulty, by which mmp builds a shortlist of columns.</summary>
/// <param name="Breadth">The number of columns kept.</param>
/// <param name="LostPlace">The rank, from 0, of an entry that is lost, or −1 for none.</param>
/// <param name="LaterWinsTie">Whether the higher column is kept among equals.</param>
/// <param name="KeepsSign">Whether columns are ranked by signed value instead of magnitude.</param>
/// <param name="Intruder">A column that competes for the list even where it leads to no message.</param>
internal sealed record Shortlisting(
    int Breadth,
    int LostPlace = -1,
    bool LaterWinsTie = false,
    bool KeepsSign = false,
    int? Intruder = null
)
{
    public IEnumerable<int> Of(IEnumerable<int> columns, Func<int, int> value) =>
        Intruder is int intruder ? Ranked(columns.Union([intruder]), value).Intersect(columns) : Ranked(columns, value);

    private IEnumerable<int> Ranked(IEnumerable<int> columns, Func<int, int> value) =>
        columns
            .OrderByDescending(column => KeepsSign ? value(column) : Math.Abs(value(column)))
            .ThenBy(column => LaterWinsTie ? -column : column)
            .Take(Breadth)
            .Where((_, place) => place != LostPlace);
}

/// <summary>
/// A fault model of the ml or mmp search, by brute force. Each property that is set replaces one step, and the other
/// steps are correct.
/// </summary>
internal sealed record SearchMistake
{
    public Func<int, int> Metric { get; init; } = right => right;

    /// <summary>The faulty rule for the shortlist of I columns.</summary>
    public Shortlisting? Parents { get; init; }

    /// <summary>The faulty rule for each I column's shortlist of Q columns.</summary>
    public Shortlisting? Children { get; init; }

    /// <summary>Whether the fault-free search evaluates this message's metric at all.</summary>
    public static bool Reaches(Standings standings, Support support)
    {
        Mapping mapping = standings.Book.Mapping;
        return RightList(standings) is not Shortlisting list
            || (
                list.Of(mapping.ColumnsOn(Rails.I), a => standings.ValueOf(a, Rails.I)).Contains(support.A)
                && list.Of(mapping.QPartners(support.A).Each(), b => standings.ValueOf(b, Rails.Q)).Contains(support.B)
            );
    }

    /// <summary>The message that the faulty search outputs, or 0 if its shortlists are empty.</summary>
    public int MessageOf(Standings standings)
    {
        Mapping mapping = standings.Book.Mapping;
        Shortlisting? right = RightList(standings);
        int U(int column) => standings.ValueOf(column, Rails.I);
        int V(int column) => standings.ValueOf(column, Rails.Q);
        (int Metric, int Message) best = (int.MinValue, 0);
        foreach (int a in Kept(Parents ?? right, mapping.ColumnsOn(Rails.I), U))
        {
            int u = U(a);
            foreach (int b in Kept(Children ?? right, mapping.QPartners(a).Each(), V))
            {
                int metric = Metric(u + V(b));
                if (metric < best.Metric)
                    continue;
                int message = mapping.Rule.ToMessage(new Support(a, b));
                if (metric > best.Metric || message < best.Message)
                    best = (metric, message);
            }
        }

        return best.Message;
    }

    private static Shortlisting? RightList(Standings standings) =>
        standings.Searcher.Kind switch
        {
            DecoderType.Ml or DecoderType.Blind => null,
            DecoderType.Mmp => new Shortlisting(standings.Book.Profile.MmpBreadth),
        };

    private static IEnumerable<int> Kept(Shortlisting? list, IEnumerable<int> columns, Func<int, int> value) =>
        list?.Of(columns, value) ?? columns;
}
