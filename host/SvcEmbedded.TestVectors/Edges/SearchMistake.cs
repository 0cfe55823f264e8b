using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>How mmp draws up one of its shortlists.</summary>
/// <param name="Breadth">How many it keeps.</param>
/// <param name="LostPlace">A place on the list, from 0, whose entry is lost.</param>
/// <param name="LaterWinsTie">Whether the higher column is kept among equals.</param>
/// <param name="KeepsSign">Whether it ranks by value and not by size.</param>
/// <param name="Intruder">A column that takes a place on the list even where it leads to no message.</param>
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

/// <summary>The search by brute force, with a mistake in one step. A step that is not given is right.</summary>
internal sealed record SearchMistake
{
    public Func<int, int> Metric { get; init; } = right => right;

    public Shortlisting? Parents { get; init; }

    public Shortlisting? Children { get; init; }

    /// <summary>Whether a search without a mistake compares this message's metric at all.</summary>
    public static bool Reaches(Standings standings, Support support)
    {
        Mapping mapping = standings.Book.Mapping;
        return RightList(standings) is not Shortlisting list
            || (
                list.Of(mapping.ColumnsOn(Rails.I), a => standings.ValueOf(a, Rails.I)).Contains(support.A)
                && list.Of(mapping.QPartners(support.A).Each(), b => standings.ValueOf(b, Rails.Q)).Contains(support.B)
            );
    }

    /// <summary>The message that a device with this mistake would give, or 0 if its shortlists are empty.</summary>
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
