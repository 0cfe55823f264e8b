using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// Finds the wrong ROM bits that change the visible decision of ml or mmp, by running the real search on the changed
/// correlations. A column is skipped if it is too far behind to win and, under mmp, can neither push the winner off a
/// shortlist nor make room for a better message.
/// </summary>
internal sealed class CoherentRomFaultSimulator : RomFaultSimulator
{
    private const int Never = int.MaxValue;

    private readonly SearchState search;
    private readonly Codebook book;
    private readonly VisibleStages visible;
    private readonly Support winner;
    private readonly int maxChange;

    // For each rail, the magnitude at which another column would push the winner's column off its shortlist.
    private readonly int[] displacingMagnitude = [Never, Never];

    // For each rail, the minimum magnitude of a column in a better message that mmp missed. Any column at least as
    // large may be what keeps that message off the shortlist.
    private readonly int[] blockingMagnitude = [Never, Never];

    public CoherentRomFaultSimulator(SearchState search, VisibleStages visible, bool hasShortlists)
    {
        this.search = search;
        this.visible = visible;
        book = search.Book;
        winner = search.Winner;
        maxChange = 2 * search.Soft.Max(value => Math.Abs((int)value));
        if (hasShortlists)
            FindShortlistThresholds();
    }

    public override IEnumerable<int> ExposedChips(int column, IEnumerable<int> chips, int? onlyRail = null)
    {
        long minU = MinChangeThatMatters(column, IqRails.I);
        long minV = MinChangeThatMatters(column, IqRails.Q);
        return Math.Min(minU, minV) > maxChange ? [] : ExposedInDecision(column, chips, onlyRail, minU, minV);
    }

    private IEnumerable<int> ExposedInDecision(int column, IEnumerable<int> chips, int? onlyRail, long minU, long minV)
    {
        Dictionary<(int, int), bool> known = [];
        foreach (int chip in chips)
        {
            int u = book.Mapping.DrivesI(column) ? CorrelationChange(search, chip, column, IqRails.I, onlyRail) : 0;
            int v = book.Mapping.DrivesQ(column) ? CorrelationChange(search, chip, column, IqRails.Q, onlyRail) : 0;
            if (Math.Abs(u) < minU && Math.Abs(v) < minV)
                continue;
            if (!known.TryGetValue((u, v), out bool isExposed))
            {
                isExposed = visible.Distinguishes(search.Decision, search.DecisionWithChange(column, u, v));
                known.Add((u, v), isExposed);
            }

            if (isExposed)
                yield return chip;
        }
    }

    /// <summary>A lower bound on the magnitude of a change to this correlation that can alter the decision.</summary>
    private long MinChangeThatMatters(int column, int rail)
    {
        if (!book.Mapping.Drives(column, rail))
            return Never;
        int magnitude = Math.Abs(search.CorrelationOf(column, rail));
        if (column == winner.ColumnOn(rail) || magnitude >= blockingMagnitude[rail])
            return 1;
        long toWin = search.MetricDeficit(column, rail);
        long toDisplace = magnitude <= displacingMagnitude[rail] ? (long)displacingMagnitude[rail] - magnitude : Never;
        return Math.Max(1, Math.Min(toWin, toDisplace));
    }

    private void FindShortlistThresholds()
    {
        Mapping mapping = book.Mapping;
        bool missedBetter = mapping.Rule.SearchMl(search.Correlation).Message != search.Decision.Message;
        foreach (int rail in IqRails.Both)
        {
            int Magnitude(int column) => Math.Abs(search.CorrelationOf(column, rail));
            int own = winner.ColumnOn(rail);
            bool IsAhead(int column) =>
                Magnitude(column) > Magnitude(own) || (Magnitude(column) == Magnitude(own) && column < own);
            IEnumerable<int> ranked =
                rail == IqRails.I ? mapping.ColumnsOn(rail) : mapping.QPartners(winner.A).Enumerate();
            if (ranked.Count(IsAhead) == book.Profile.MmpBreadth - 1)
                displacingMagnitude[rail] = Magnitude(own);
            if (missedBetter)
                blockingMagnitude[rail] = mapping
                    .ColumnsOn(rail)
                    .Where(column => search.MetricDeficit(column, rail) <= 0)
                    .Min(Magnitude);
        }
    }
}
