using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// Finds the wrong ROM bits that change the visible decision of ml or mmp, by running the real search on the changed
/// correlations. A column is skipped if it is too far behind to win and, under mmp, can neither push the winner off a
/// shortlist nor make room for a better message.
/// </summary>
internal sealed class CoherentExposure : Exposure
{
    private const int Never = int.MaxValue;

    private readonly Standings standings;
    private readonly Codebook book;
    private readonly Sight sight;
    private readonly Support winner;
    private readonly int largestChange;

    // For each rail, the magnitude at which another column would push the winner's column off its shortlist.
    private readonly int[] displacingSize = [Never, Never];

    // For each rail, the minimum magnitude of a column in a better message that mmp missed. Any column at least as
    // large may be what keeps that message off the shortlist.
    private readonly int[] blockingSize = [Never, Never];

    public CoherentExposure(Standings standings, Sight sight, bool hasShortlists)
    {
        this.standings = standings;
        this.sight = sight;
        book = standings.Book;
        winner = standings.Winner;
        largestChange = 2 * standings.Soft.Max(value => Math.Abs((int)value));
        if (hasShortlists)
            FindShortlistSizes();
    }

    public override IEnumerable<int> ExposedChips(int column, IEnumerable<int> chips, int? onlyRail = null)
    {
        long leastU = LeastChangeThatMatters(column, Rails.I);
        long leastV = LeastChangeThatMatters(column, Rails.Q);
        return Math.Min(leastU, leastV) > largestChange
            ? []
            : ExposedInDecision(column, chips, onlyRail, leastU, leastV);
    }

    private IEnumerable<int> ExposedInDecision(
        int column,
        IEnumerable<int> chips,
        int? onlyRail,
        long leastU,
        long leastV
    )
    {
        Dictionary<(int, int), bool> known = [];
        foreach (int chip in chips)
        {
            int u = book.Mapping.DrivesI(column) ? Change(standings, chip, column, Rails.I, onlyRail) : 0;
            int v = book.Mapping.DrivesQ(column) ? Change(standings, chip, column, Rails.Q, onlyRail) : 0;
            if (Math.Abs(u) < leastU && Math.Abs(v) < leastV)
                continue;
            if (!known.TryGetValue((u, v), out bool shows))
            {
                shows = sight.TellsApart(standings.Decision, standings.DecisionWith(column, u, v));
                known.Add((u, v), shows);
            }

            if (shows)
                yield return chip;
        }
    }

    /// <summary>A lower bound on the magnitude of a change to this correlation that can alter the decision.</summary>
    private long LeastChangeThatMatters(int column, int rail)
    {
        if (!book.Mapping.Drives(column, rail))
            return Never;
        int size = Math.Abs(standings.ValueOf(column, rail));
        if (column == winner.ColumnOn(rail) || size >= blockingSize[rail])
            return 1;
        long toWin = standings.Slack(column, rail);
        long toDisplace = size <= displacingSize[rail] ? (long)displacingSize[rail] - size : Never;
        return Math.Max(1, Math.Min(toWin, toDisplace));
    }

    private void FindShortlistSizes()
    {
        Mapping mapping = book.Mapping;
        bool missedBetter = mapping.Rule.SearchMl(standings.Correlation).Message != standings.Decision.Message;
        foreach (int rail in Rails.Both)
        {
            int Size(int column) => Math.Abs(standings.ValueOf(column, rail));
            int own = winner.ColumnOn(rail);
            bool IsAhead(int column) => Size(column) > Size(own) || (Size(column) == Size(own) && column < own);
            IEnumerable<int> ranked = rail == Rails.I ? mapping.ColumnsOn(rail) : mapping.QPartners(winner.A).Each();
            if (ranked.Count(IsAhead) == book.Profile.MmpBreadth - 1)
                displacingSize[rail] = Size(own);
            if (missedBetter)
                blockingSize[rail] = mapping
                    .ColumnsOn(rail)
                    .Where(column => standings.Slack(column, rail) <= 0)
                    .Min(Size);
        }
    }
}
