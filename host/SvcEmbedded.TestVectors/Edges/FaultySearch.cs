using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>A rule, correct or faulty, by which mmp builds a shortlist of columns.</summary>
/// <param name="Breadth">The number of columns kept.</param>
/// <param name="LostRank">The rank, from 0, of an entry that is lost, or −1 for none.</param>
/// <param name="LaterWinsTie">Whether the higher column is kept among equals.</param>
/// <param name="RanksBySignedValue">Whether columns are ranked by signed value instead of magnitude.</param>
/// <param name="InvalidColumn">A column that competes for the list even where it leads to no message.</param>
internal sealed record ShortlistRule(
    int Breadth,
    int LostRank = -1,
    bool LaterWinsTie = false,
    bool RanksBySignedValue = false,
    int? InvalidColumn = null
)
{
    public IEnumerable<int> Apply(IEnumerable<int> columns, Func<int, int> value) =>
        InvalidColumn is int invalidColumn
            ? Ranked(columns.Union([invalidColumn]), value).Intersect(columns)
            : Ranked(columns, value);

    private IEnumerable<int> Ranked(IEnumerable<int> columns, Func<int, int> value) =>
        columns
            .OrderByDescending(column => RanksBySignedValue ? value(column) : Math.Abs(value(column)))
            .ThenBy(column => LaterWinsTie ? -column : column)
            .Take(Breadth)
            .Where((_, rank) => rank != LostRank);
}

/// <summary>
/// A fault model of the ml or mmp search, by brute force. Each property that is set replaces one step, and the other
/// steps are correct.
/// </summary>
internal sealed record FaultySearch
{
    public Func<int, int> Metric { get; init; } = correct => correct;

    /// <summary>The faulty rule for the shortlist of I columns.</summary>
    public ShortlistRule? IShortlist { get; init; }

    /// <summary>The faulty rule for each I column's shortlist of Q columns.</summary>
    public ShortlistRule? QShortlist { get; init; }

    /// <summary>Whether the fault-free search evaluates this message's metric at all.</summary>
    public static bool IsEvaluated(SearchState search, Support support)
    {
        Mapping mapping = search.Book.Mapping;
        return CorrectShortlist(search) is not ShortlistRule list
            || (
                list.Apply(mapping.ColumnsOn(IqRails.I), a => search.CorrelationOf(a, IqRails.I)).Contains(support.A)
                && list.Apply(mapping.QPartners(support.A).Enumerate(), b => search.CorrelationOf(b, IqRails.Q))
                    .Contains(support.B)
            );
    }

    /// <summary>The message that the faulty search outputs, or 0 if its shortlists are empty.</summary>
    public int MessageOf(SearchState search)
    {
        Mapping mapping = search.Book.Mapping;
        ShortlistRule? correct = CorrectShortlist(search);
        int U(int column) => search.CorrelationOf(column, IqRails.I);
        int V(int column) => search.CorrelationOf(column, IqRails.Q);
        (int Metric, int Message) best = (int.MinValue, 0);
        foreach (int a in Kept(IShortlist ?? correct, mapping.ColumnsOn(IqRails.I), U))
        {
            int u = U(a);
            foreach (int b in Kept(QShortlist ?? correct, mapping.QPartners(a).Enumerate(), V))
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

    private static ShortlistRule? CorrectShortlist(SearchState search) =>
        search.BackEnd.Kind switch
        {
            DecoderType.Ml or DecoderType.Blind => null,
            DecoderType.Mmp => new ShortlistRule(search.Book.Profile.MmpBreadth),
        };

    private static IEnumerable<int> Kept(ShortlistRule? list, IEnumerable<int> columns, Func<int, int> value) =>
        list?.Apply(columns, value) ?? columns;
}
