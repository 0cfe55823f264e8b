using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>Target faults of ml or mmp at one column on one rail: in its correlation, or in its tie-break.</summary>
internal sealed class ColumnGoals(Workbench bench)
{
    // A block tests two columns of the winner and two of the rival, so prefer columns that are still untested.
    private readonly HashSet<(int Column, int Rail)> testedAsWinner = [];
    private readonly HashSet<(int Column, int Rail)> testedAsLoser = [];

    private Mapping Mapping => bench.Mapping;

    private IEnumerable<(int Column, int Rail)> Lanes =>
        Rails.Both.SelectMany(rail => Mapping.ColumnsOn(rail).Select(column => (column, rail)));

    /// <summary>Faults in which one column wins a tie that a lower message should win.</summary>
    public IEnumerable<Goal> TieWon() =>
        Lanes.Select(lane => new Goal(trial => WouldWinTie(trial.Standings, lane), () => [Tie(lane, asWinner: false)]));

    public IEnumerable<Goal> LowBitsLost() =>
        from mask in (int[])[1, 3]
        from lane in Lanes
        let goal = SumGoal(lane, value => value & ~mask, () => [mask == 1 ? Tie(lane, asWinner: true) : Narrowly(lane)])
        select goal with
        {
            IsMetBy = trial => Noting(testedAsWinner, lane, goal.IsMetBy(trial)),
        };

    /// <summary>
    /// Faults in which one column's sum saturates, at the two largest widths that it can overflow. The narrower width
    /// is for columns at which the wider cannot be exposed.
    /// </summary>
    public IEnumerable<Goal> SumSaturates()
    {
        int topBit = int.Log2(bench.Book.Chips * bench.PlainLimit);
        return from bits in (int[])[topBit, topBit - 1]
            where bits > 0
            from lane in Lanes
            select SumGoal(lane, value => Math.Min(value, (1 << bits) - 1), () => Large(lane));
    }

    private static bool Noting(HashSet<(int, int)> tested, (int, int) lane, bool isMet)
    {
        if (isMet)
            tested.Add(lane);
        return isMet;
    }

    private Goal SumGoal((int Column, int Rail) lane, Func<int, int> wrong, Func<IEnumerable<Trial>> attempt)
    {
        return new Goal(trial => Shows(trial.Standings), attempt);

        bool Shows(Standings standings)
        {
            int right = standings.ValueOf(lane.Column, lane.Rail);
            int change = wrong(right) - right;
            if (change == 0 || bench.Sight.Shows(Stage.Correlation))
                return change != 0;
            return standings.Winner.ColumnOn(lane.Rail) == lane.Column
                && bench.Sight.TellsApart(
                    standings.Decision,
                    standings.DecisionWithRail(lane.Column, lane.Rail, change)
                );
        }
    }

    /// <summary>
    /// Whether the block exposes a wrong tie-break at this column. A search compares a column with the other columns
    /// that have the same partner, so the tie must be with one of them. The first such column is compared with none,
    /// and stands for the comparison between groups.
    /// </summary>
    private bool WouldWinTie(Standings standings, (int Column, int Rail) lane)
    {
        (int column, int rail) = lane;
        Support winner = standings.Winner;
        if (winner.ColumnOn(rail) == column || standings.Slack(column, rail) != 0)
            return false;
        Support wrong = Mapping.ToSupport(standings.DecisionWithRail(column, rail, change: 1).Message);
        int partner = wrong.ColumnOn(Rails.Other(rail));
        bool isDirect =
            partner == winner.ColumnOn(Rails.Other(rail))
            || Mapping.Partners(partner, Rails.Other(rail)).First == column;
        return Noting(
            testedAsLoser,
            lane,
            wrong.ColumnOn(rail) == column && isDirect && SearchMistake.Reaches(standings, wrong)
        );
    }

    /// <summary>An exact tie between a message with this column and a higher (as winner) or lower message.</summary>
    private Trial Tie((int Column, int Rail) lane, bool asWinner)
    {
        (int column, int rail) = lane;
        int otherRail = Rails.Other(rail);
        HashSet<(int, int)> ownTested = asWinner ? testedAsWinner : testedAsLoser;
        HashSet<(int, int)> rivalTested = asWinner ? testedAsLoser : testedAsWinner;
        int partner = Untested(Mapping.Partners(column, rail).Each(), otherRail, ownTested)!.Value;
        Support own = Rails.Pair(rail, column, partner);

        // The rival's columns are both above or both below the own columns, so both rails break the tie the same way.
        IEnumerable<int> Beside(int ours, ColumnRun run) =>
            run.Each().Where(other => asWinner ? other > ours : other < ours);
        Support rival;
        if (Untested(Beside(column, Mapping.Partners(partner, otherRail)), rail, rivalTested) is int rivalColumn)
        {
            IEnumerable<int> partners = Beside(partner, Mapping.Partners(rivalColumn, rail));
            int? rivalPartner = bench.OneIn(4) ? null : Untested(partners, otherRail, rivalTested);
            rival = Rails.Pair(rail, rivalColumn, rivalPartner ?? partner);
        }
        else
        {
            int message = Mapping.Rule.ToMessage(own);
            int other = asWinner ? bench.Between(message + 1, Mapping.Messages - 1) : bench.Between(0, message - 1);
            rival = Mapping.ToSupport(Math.Min(other, Mapping.Messages - 1));
        }

        var contest = new Contest(bench, own, rival);
        return (asWinner ? contest : contest.Reversed()).Balanced(_ => 0);
    }

    /// <summary>A random column from those given, usually an untested column. Null if none is given.</summary>
    private int? Untested(IEnumerable<int> columns, int rail, HashSet<(int, int)> tested)
    {
        int[] all = [.. columns];
        int[] untested = [.. all.Where(column => !tested.Contains((column, rail)))];
        if (all.Length == 0)
            return null;
        return bench.AnyOf(untested.Length == 0 || bench.OneIn(4) ? all : untested);
    }

    private Support AnySupportWith((int Column, int Rail) lane)
    {
        ColumnRun partners = Mapping.Partners(lane.Column, lane.Rail);
        return Rails.Pair(lane.Rail, lane.Column, bench.Between(partners.First, partners.End - 1));
    }

    private Trial Narrowly((int Column, int Rail) lane) =>
        Contest.Near(bench, AnySupportWith(lane), lane.Rail).Balanced(_ => 0);

    /// <summary>
    /// Blocks in which the column's correlation is large, yet its message only just wins. Either the rival has the
    /// nearest column on the same rail, or the rival makes up the difference on the other rail.
    /// </summary>
    private Trial[] Large((int Column, int Rail) lane)
    {
        if (bench.OneIn(4))
            return [Narrowly(lane)];
        int limit = bench.PlainLimit;
        Contest contest = Contest.Apart(bench, AnySupportWith(lane), lane.Rail);
        int lead = bench.OneIn(2) ? limit : bench.Between(limit / 4, limit);
        int[] from = contest.Leaning(site => site % 2 == lane.Rail ? lead : limit);
        int[] to = contest.Leaning(site => site % 2 == lane.Rail ? lead : -limit);
        return bench.Edge(from, to);
    }
}
