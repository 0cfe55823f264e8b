using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>Target faults of ml or mmp at one column on one rail: in its correlation, or in its tie-break.</summary>
internal sealed class ColumnFaults(GeneratorContext context)
{
    // A block tests two columns of the winner and two of the rival, so prefer columns that are still untested.
    private readonly HashSet<(int Column, int Rail)> testedAsWinner = [];
    private readonly HashSet<(int Column, int Rail)> testedAsLoser = [];

    private Mapping Mapping => context.Mapping;

    private IEnumerable<(int Column, int Rail)> ColumnRails =>
        IqRails.Both.SelectMany(rail => Mapping.ColumnsOn(rail).Select(column => (column, rail)));

    /// <summary>Faults in which one column wins a tie that a lower message should win.</summary>
    public IEnumerable<TargetFault> WrongTieBreaks() =>
        ColumnRails.Select(columnRail => new TargetFault(
            decoded => WouldWinTie(decoded.Search, columnRail),
            () => [TieBlock(columnRail, asWinner: false)]
        ));

    public IEnumerable<TargetFault> LowBitsLost() =>
        from mask in (int[])[1, 3]
        from columnRail in ColumnRails
        let fault = CorrelationFault(
            columnRail,
            value => value & ~mask,
            () => [mask == 1 ? TieBlock(columnRail, asWinner: true) : MinMarginBlock(columnRail)]
        )
        select fault with
        {
            IsExposedBy = decoded => RecordIfExposed(testedAsWinner, columnRail, fault.IsExposedBy(decoded)),
        };

    /// <summary>
    /// Faults in which one column's sum saturates, at the two largest widths that it can overflow. The narrower width
    /// is for columns at which the wider cannot be exposed.
    /// </summary>
    public IEnumerable<TargetFault> SumSaturates()
    {
        int topBit = int.Log2(context.Book.Chips * context.UnitGainLimit);
        return from bits in (int[])[topBit, topBit - 1]
            where bits > 0
            from columnRail in ColumnRails
            select CorrelationFault(
                columnRail,
                value => Math.Min(value, (1 << bits) - 1),
                () => LargeSumBlocks(columnRail)
            );
    }

    private static bool RecordIfExposed(HashSet<(int, int)> tested, (int, int) columnRail, bool isExposed)
    {
        if (isExposed)
            tested.Add(columnRail);
        return isExposed;
    }

    private TargetFault CorrelationFault(
        (int Column, int Rail) columnRail,
        Func<int, int> wrong,
        Func<IEnumerable<DecodedBlock>> drawBlocks
    )
    {
        return new TargetFault(decoded => IsExposed(decoded.Search), drawBlocks);

        bool IsExposed(SearchState search)
        {
            int correct = search.CorrelationOf(columnRail.Column, columnRail.Rail);
            int change = wrong(correct) - correct;
            if (change == 0 || context.Visible.Shows(Stage.Correlation))
                return change != 0;
            return search.Winner.ColumnOn(columnRail.Rail) == columnRail.Column
                && context.Visible.Distinguishes(
                    search.Decision,
                    search.DecisionWithRailChange(columnRail.Column, columnRail.Rail, change)
                );
        }
    }

    /// <summary>
    /// Whether the block exposes a wrong tie-break at this column. A search compares a column with the other columns
    /// that have the same partner, so the tie must be with one of them. The first such column is compared with none,
    /// and stands for the comparison between groups.
    /// </summary>
    private bool WouldWinTie(SearchState search, (int Column, int Rail) columnRail)
    {
        (int column, int rail) = columnRail;
        Support winner = search.Winner;
        if (winner.ColumnOn(rail) == column || search.MetricDeficit(column, rail) != 0)
            return false;
        Support wrong = Mapping.ToSupport(search.DecisionWithRailChange(column, rail, change: 1).Message);
        int partner = wrong.ColumnOn(IqRails.Other(rail));
        bool isDirect =
            partner == winner.ColumnOn(IqRails.Other(rail))
            || Mapping.Partners(partner, IqRails.Other(rail)).First == column;
        return RecordIfExposed(
            testedAsLoser,
            columnRail,
            wrong.ColumnOn(rail) == column && isDirect && FaultySearch.IsEvaluated(search, wrong)
        );
    }

    /// <summary>An exact tie between a message with this column and a higher (as winner) or lower message.</summary>
    private DecodedBlock TieBlock((int Column, int Rail) columnRail, bool asWinner)
    {
        (int column, int rail) = columnRail;
        int otherRail = IqRails.Other(rail);
        HashSet<(int, int)> ownTested = asWinner ? testedAsWinner : testedAsLoser;
        HashSet<(int, int)> rivalTested = asWinner ? testedAsLoser : testedAsWinner;
        int partner = PickUntested(Mapping.Partners(column, rail).Enumerate(), otherRail, ownTested)!.Value;
        Support own = IqRails.MakeSupport(rail, column, partner);

        // The rival's columns are both above or both below the own columns, so both rails break the tie the same way.
        IEnumerable<int> Beside(int ours, ColumnRange run) =>
            run.Enumerate().Where(other => asWinner ? other > ours : other < ours);
        Support rival;
        if (PickUntested(Beside(column, Mapping.Partners(partner, otherRail)), rail, rivalTested) is int rivalColumn)
        {
            IEnumerable<int> partners = Beside(partner, Mapping.Partners(rivalColumn, rail));
            int? rivalPartner = context.OneIn(4) ? null : PickUntested(partners, otherRail, rivalTested);
            rival = IqRails.MakeSupport(rail, rivalColumn, rivalPartner ?? partner);
        }
        else
        {
            int message = Mapping.Rule.ToMessage(own);
            int other = asWinner
                ? context.RandomBetween(message + 1, Mapping.Messages - 1)
                : context.RandomBetween(0, message - 1);
            rival = Mapping.ToSupport(Math.Min(other, Mapping.Messages - 1));
        }

        var pair = new MessagePair(context, own, rival);
        return (asWinner ? pair : pair.Reversed()).MinMarginBlock(_ => 0);
    }

    /// <summary>A random column from those given, usually an untested column. Null if none is given.</summary>
    private int? PickUntested(IEnumerable<int> columns, int rail, HashSet<(int, int)> tested)
    {
        int[] all = [.. columns];
        int[] untested = [.. all.Where(column => !tested.Contains((column, rail)))];
        if (all.Length == 0)
            return null;
        return context.RandomItem(untested.Length == 0 || context.OneIn(4) ? all : untested);
    }

    private Support RandomSupportWith((int Column, int Rail) columnRail)
    {
        ColumnRange partners = Mapping.Partners(columnRail.Column, columnRail.Rail);
        return IqRails.MakeSupport(
            columnRail.Rail,
            columnRail.Column,
            context.RandomBetween(partners.First, partners.End - 1)
        );
    }

    private DecodedBlock MinMarginBlock((int Column, int Rail) columnRail) =>
        MessagePair.WithNearRival(context, RandomSupportWith(columnRail), columnRail.Rail).MinMarginBlock(_ => 0);

    /// <summary>
    /// Blocks in which the column's correlation is large, yet its message only just wins. Either the rival has the
    /// nearest column on the same rail, or the rival makes up the difference on the other rail.
    /// </summary>
    private DecodedBlock[] LargeSumBlocks((int Column, int Rail) columnRail)
    {
        if (context.OneIn(4))
            return [MinMarginBlock(columnRail)];
        int limit = context.UnitGainLimit;
        MessagePair pair = MessagePair.WithRivalInOtherGroup(context, RandomSupportWith(columnRail), columnRail.Rail);
        int lead = context.OneIn(2) ? limit : context.RandomBetween(limit / 4, limit);
        int[] from = pair.SoftValues(site => site % 2 == columnRail.Rail ? lead : limit);
        int[] to = pair.SoftValues(site => site % 2 == columnRail.Rail ? lead : -limit);
        return context.FindBoundary(from, to);
    }
}
