using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Generates blocks for the ROM bits that are not yet exposed. A message that wins by the minimum margin loses if
/// almost any bit of its two columns is wrong. For the few bits that remain, the generator tries other rivals, and then
/// random decision boundaries.
/// </summary>
internal sealed class RomEdges
{
    // A column is given up after this many attempts in a row that expose none of its bits.
    private const int Patience = 600;
    private const int BalancedAttemptsFirst = 12;

    // Once this many columns have been given up, as when mmp cannot reach them, the rest get fewer attempts.
    private const int ColumnsGivenUpInFull = 32;
    private const int ShortPatience = 40;

    private readonly Workbench bench;

    // A device may hold one ROM for both rails, or one for each.
    private readonly (int? OnlyRail, RomCoverage Coverage)[] roms;
    private int columnsGivenUp;

    public RomEdges(Workbench bench)
    {
        this.bench = bench;
        bool mayHaveCopies = bench.HasChannel && bench.Mapping.Rule.CorrelatesBothRails;
        int?[] copies = mayHaveCopies ? [Rails.I, Rails.Q, null] : [null];
        Operation operation = OperationSpec.Running(bench.Kind);
        roms = [.. copies.Select(rail => (rail, new RomCoverage(bench.Book, operation, bench.Sight, rail)))];
    }

    private Mapping Mapping => bench.Mapping;

    /// <summary>
    /// The blocks on each side of a random decision boundary near a message with this column. Their soft value at this
    /// chip is not zero.
    /// </summary>
    public static Trial[] AnyEdge(Workbench bench, int chip, int column, int? onlyRail = null)
    {
        int rail = AnyRail(bench, column, onlyRail);
        ColumnRun partners = bench.Mapping.Partners(column, rail);
        Support own = Rails.Pair(rail, column, bench.Between(partners.First, partners.End - 1));
        Support rival = bench.OneIn(2) ? bench.AnySupport() : Contest.Near(bench, own, rail).Rival;
        int limit = Math.Max(1, bench.PlainLimit >> bench.Random.Next(int.Log2(bench.PlainLimit) + 1));
        int noise = bench.Random.Next(3) * limit;
        int[] Noisy(Support support, int size) =>
            [
                .. Enumerable
                    .Range(0, bench.Sites)
                    .Select(site =>
                        Stages.Saturate((size * bench.Sign(support, site)) + bench.Between(-noise, noise), limit)
                    ),
            ];

        // Under mmp, a large negative correlation can also change the decision, by taking a shortlist entry.
        int[] from = Noisy(own, limit);
        if (bench.OneIn(4))
            from = [.. from.Select((value, site) => site % 2 == rail ? -value : value)];
        int[] to = Noisy(rival, limit);
        int held = (2 * chip) + rail;
        from[held] = bench.Random.NextSign() * bench.Between(1, limit);
        to[held] = from[held];
        if (!bench.HasChannel && bench.OneIn(2))
            to = BlindContest.Turned(to, quarters: bench.Between(1, 3));
        return bench.Edge(from, to);
    }

    public void Note(Trial trial)
    {
        var exposure = Exposure.Of(trial.Standings, bench.Sight);
        foreach ((_, RomCoverage coverage) in roms)
            coverage.Add(exposure);
    }

    /// <summary>
    /// Generates the blocks. The caller must pass each to <see cref="Note"/> before asking for the next.
    /// </summary>
    public IEnumerable<Trial> Blocks()
    {
        foreach ((int? onlyRail, RomCoverage coverage) in roms)
        {
            // Give every column one block before any gets a second. A column gains most of its remaining coverage as
            // the rival in other columns' blocks.
            List<int> columns = [.. Enumerable.Range(0, Mapping.Columns)];
            while (columns.Count > 0)
            {
                List<int> unfinished = [];
                foreach (int column in columns.Where(column => coverage.MissedChips(column).Count > 0))
                {
                    if (Exposing(column, onlyRail, coverage) is not Trial trial)
                        continue;
                    unfinished.Add(column);
                    yield return trial;
                }

                columns = unfinished;
            }
        }
    }

    private static int AnyRail(Workbench bench, int column, int? onlyRail) =>
        onlyRail ?? bench.AnyOf([.. Rails.Both.Where(rail => bench.Mapping.Drives(column, rail))]);

    private Trial? Exposing(int column, int? onlyRail, RomCoverage coverage)
    {
        IReadOnlyList<int> chips = coverage.MissedChips(column);
        int patience = columnsGivenUp < ColumnsGivenUpInFull ? Patience : ShortPatience;
        for (int attempt = 0; attempt < patience; attempt++)
        {
            Trial[] trials =
                attempt < BalancedAttemptsFirst || bench.OneIn(4)
                    ? Balanced(column, AnyRail(bench, column, onlyRail), bothRails: attempt % 2 == 0)
                    : AnyEdge(bench, bench.AnyOf(chips), column, onlyRail);
            foreach (Trial trial in trials)
            {
                if (Exposure.Of(trial.Standings, bench.Sight).ExposedChips(column, chips, onlyRail).Any())
                    return trial;
            }
        }

        columnsGivenUp++;
        return null;
    }

    private IReadOnlyList<int> Missed(int column, int rail)
    {
        IReadOnlyList<int> onRail = roms.First(rom => (rom.OnlyRail ?? rail) == rail).Coverage.MissedChips(column);
        return onRail.Count > 0 ? onRail : roms[^1].Coverage.MissedChips(column);
    }

    private Trial[] Balanced(int column, int rail, bool bothRails)
    {
        int otherRail = Rails.Other(rail);
        int[] partners = [.. Mapping.Partners(column, rail).Each()];
        bench.Random.Shuffle(partners.AsSpan());
        int partner = bothRails ? partners.MaxBy(other => Missed(other, otherRail).Count) : partners[0];
        Support own = Rails.Pair(rail, column, partner);
        HashSet<int>[] missed = [.. Rails.Both.Select(each => Missed(own.ColumnOn(each), each).ToHashSet())];
        Contest contest = Contest.Near(bench, own, bothRails ? Rails.Both : [rail]);
        int Reluctance(int site) => missed[site % 2].Contains(site / 2) ? 1 : 0;
        return bench.HasChannel ? [contest.Balanced(Reluctance)] : new BlindContest(contest).Leaning(Reluctance);
    }
}
