using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Target faults in the blind decoder's correlations and search, at all columns alike and at each single column.
/// </summary>
internal sealed class BlindGoals(Workbench bench)
{
    private const int MostNudges = 6;
    private const int NearTiesAnAttempt = 4;

    // The numbers of low bits that an energy may lose, as when it is scaled to fit a word.
    private static readonly int[] LowBitsOfEnergy = [3, 4, 6, 8, 12, 16];

    private readonly int largestSum = bench.Book.Chips * bench.PlainLimit;

    // The per-column faults exposed so far. A block is best spent on two columns that are not in this set.
    private readonly HashSet<(int Column, int Rail, Kind Kind)> met = [];

    /// <summary>The value that a faulty search uses as the energy of an inner product.</summary>
    private delegate long Score(long real, long imaginary);

    private enum Kind
    {
        Tie,
        Saturation,
        LowBit,
    }

    private Mapping Mapping => bench.Mapping;

    private IEnumerable<int> Columns => Enumerable.Range(0, Mapping.Columns);

    /// <summary>
    /// Word-length faults in the correlations, the two parts of an inner product, and the energy: too few bits, or lost
    /// low bits.
    /// </summary>
    public IEnumerable<Goal> NarrowNumbers()
    {
        foreach (Func<int, int> loss in SearchGoals.Losses(largestSum).Append(NegativeLimit(largestSum)))
        {
            foreach (int rail in Rails.Both)
                yield return new Goal(trial => ChangesMessage(trial, rail, loss), Strong);
        }

        foreach (Func<int, int> loss in SearchGoals.Losses(2 * largestSum).Append(NegativeLimit(2 * largestSum)))
        {
            yield return AsGoal((real, imaginary) => Energy(loss((int)real), imaginary), Strong);
            yield return AsGoal((real, imaginary) => Energy(real, loss((int)imaginary)), Strong);
        }

        foreach (int bits in SearchGoals.NarrowWidths(Energy(2 * largestSum, 0)))
        {
            long most = (1L << bits) - 1;
            yield return AsGoal((real, imaginary) => Math.Min(Energy(real, imaginary), most), Strong);
            yield return AsGoal((real, imaginary) => Energy(real, imaginary) & most, Strong);
        }

        foreach (int bits in LowBitsOfEnergy)
            yield return AsGoal((real, imaginary) => Energy(real, imaginary) >> bits, NearTies);
    }

    /// <summary>
    /// Faults that approximate the energy: the usual magnitude estimates without squares, the rounded square root, and
    /// single-precision floating point.
    /// </summary>
    public IEnumerable<Goal> Approximations()
    {
        Score[] cheap =
        [
            (real, _) => Math.Abs(real),
            (_, imaginary) => Math.Abs(imaginary),
            (real, imaginary) => Math.Abs(real) + Math.Abs(imaginary),
            .. from sixteenths in (int[])[0, 4, 6, 8]
            select (Score)((real, imaginary) => MaxPlusMin(Math.Abs(real), Math.Abs(imaginary), sixteenths)),
        ];
        foreach (Score score in cheap)
            yield return AsGoal(score, () => AnyContest().AtAnyPhase());
        yield return AsGoal((real, imaginary) => BlindStages.SquareRoot(Energy(real, imaginary)), NearTies);
        yield return AsGoal((real, imaginary) => (long)(float)Energy(real, imaginary), NearTies);
    }

    /// <summary>
    /// Tie-break faults. A comparator tree has a level per message bit, and each level must let the lower message win.
    /// </summary>
    public IEnumerable<Goal> TiesAtEachBit()
    {
        foreach (int bit in Enumerable.Range(0, Mapping.Bits).Select(place => 1 << place))
        {
            Trial[] Tie()
            {
                int lower = bench.Random.Next(Mapping.Messages) & ~bit;
                return [Between(Mapping.ToSupport(lower), Mapping.ToSupport(lower | bit)).Tie()];
            }

            yield return new Goal(trial => Ties(trial.Standings, Mapping.ToSupport(trial.Message | bit)), Tie);
        }
    }

    /// <summary>Faults in which one column wins a tie that a lower message should win.</summary>
    public IEnumerable<Goal> TieWon()
    {
        foreach (int column in Columns)
        {
            bool LosesTie(Trial trial) =>
                !Uses(trial.Standings.Winner, column)
                && Mapping.SupportsWith(column).Any(own => Ties(trial.Standings, own));

            Trial[] Tie()
            {
                (Support own, _) = WithOpenPartner(column, Rails.I, Kind.Tie);
                int lower = bench.Between(0, Mapping.Rule.ToMessage(own) - 1);
                return [Between(own, Mapping.ToSupport(lower)).Tie()];
            }

            yield return new Goal(trial => Noting(column, Rails.I, Kind.Tie, LosesTie(trial)), Tie);
        }
    }

    /// <summary>
    /// Faults in which one correlation of one column saturates, at the second largest width that it can overflow.
    /// </summary>
    public IEnumerable<Goal> SumSaturates()
    {
        int most = (1 << Math.Max(1, int.Log2(largestSum) - 1)) - 1;
        return SumGoals(Kind.Saturation, sum => Stages.Saturate(sum, most));
    }

    public IEnumerable<Goal> LowBitLost() => SumGoals(Kind.LowBit, sum => sum & ~1);

    private static long Energy(long real, long imaginary) => (real * real) + (imaginary * imaginary);

    private static long MaxPlusMin(long one, long other, int sixteenths) =>
        Math.Max(one, other) + (Math.Min(one, other) * sixteenths / 16);

    private static Func<int, int> NegativeLimit(int largest) => value => Math.Max(value, -(1 << int.Log2(largest)) / 2);

    private static bool Uses(Support support, int column) => support.A == column || support.B == column;

    private static bool Ties(Standings standings, Support support) =>
        support != standings.Winner
        && BlindStages.Energy(standings.Correlation, support)
            == BlindStages.Energy(standings.Correlation, standings.Winner);

    private bool Noting(int column, int rail, Kind kind, bool isMet)
    {
        if (isMet)
            met.Add((column, rail, kind));
        return isMet;
    }

    /// <summary>
    /// A random message with this column, and the rail that the column drives in it. Partners whose fault of this kind
    /// is not yet exposed are preferred.
    /// </summary>
    private (Support Own, int Driven) WithOpenPartner(int column, int partnersRail, Kind kind)
    {
        int driven = bench.AnyOf([.. Rails.Both.Where(rail => Mapping.Drives(column, rail))]);
        int[] all = [.. Mapping.Partners(column, driven).Each()];
        int[] open = [.. all.Where(partner => !met.Contains((partner, partnersRail, kind)))];
        return (Rails.Pair(driven, column, bench.AnyOf(open.Length == 0 || bench.OneIn(4) ? all : open)), driven);
    }

    private IEnumerable<Goal> SumGoals(Kind kind, Func<int, int> wrong)
    {
        return from column in Columns
            from rail in Rails.Both
            select new Goal(
                trial => Noting(column, rail, kind, Shows(trial.Standings, column, rail)),
                () => Large(column, rail)
            );

        bool Shows(Standings standings, int column, int rail)
        {
            int change = wrong(standings.ValueOf(column, rail)) - standings.ValueOf(column, rail);
            if (change == 0 || bench.Sight.Shows(Stage.Correlation))
                return change != 0;
            return Uses(standings.Winner, column)
                && bench.Sight.TellsApart(standings.Decision, standings.DecisionWithRail(column, rail, change));
        }

        // A 90° rotation moves a column's sum from the rail that it drives to the other rail, and keeps it positive.
        Trial[] Large(int column, int rail)
        {
            (Support own, int driven) = WithOpenPartner(column, Rails.Other(rail), kind);
            int quarters = (4 + rail - driven) % 4;
            Contest contest = bench.OneIn(2) ? Contest.Near(bench, own, Rails.Both) : Contest.Near(bench, own, driven);
            return new BlindContest(contest).Strong(bench.OneIn(2) ? driven : null, quarters);
        }
    }

    private Goal AsGoal(Score score, Func<IEnumerable<Trial>> attempt) =>
        new(trial => MessageBy(score, trial.Standings.Correlation) != trial.Message, attempt);

    private int MessageBy(Score score, int[] correlation)
    {
        (long Score, int Message) best = (long.MinValue, 0);
        for (int a = 0; a < Mapping.Columns; a++)
        {
            ColumnRun partners = Mapping.QPartners(a);
            for (int b = partners.First; b < partners.End; b++)
            {
                (int real, int imaginary) = BlindStages.InnerProduct(correlation, new Support(a, b));
                long value = score(real, imaginary);
                if (value < best.Score)
                    continue;
                int message = Mapping.Rule.ToMessage(new Support(a, b));
                if (value > best.Score || message < best.Message)
                    best = (value, message);
            }
        }

        return best.Message;
    }

    private bool ChangesMessage(Trial trial, int rail, Func<int, int> loss)
    {
        int[] sums = [.. trial.Standings.Correlation.Select((sum, index) => index % 2 == rail ? loss(sum) : sum)];
        return bench.Searcher.Decide(trial.Standings.Soft, sums).Message != trial.Message;
    }

    private BlindContest Between(Support own, Support rival) => new(new Contest(bench, own, rival));

    private BlindContest AnyContest()
    {
        IReadOnlyList<int> rails = bench.OneIn(2) ? Rails.Both : [bench.Random.Next(2)];
        return new BlindContest(Contest.Near(bench, bench.AnySupport(), rails));
    }

    private Trial[] Strong() =>
        AnyContest().Strong(bench.AnyOf<int?>([null, Rails.I, Rails.Q]), quarters: bench.Random.Next(4));

    private IEnumerable<Trial> NearTies()
    {
        BlindContest contest = AnyContest();
        return Enumerable.Range(0, NearTiesAnAttempt).Select(_ => contest.Tie(bench.Between(1, MostNudges)));
    }
}
