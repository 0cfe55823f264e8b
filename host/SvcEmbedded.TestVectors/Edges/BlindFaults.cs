using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Target faults in the blind decoder's correlations and search, at all columns alike and at each single column.
/// </summary>
internal sealed class BlindFaults(GeneratorContext context)
{
    private const int MaxNudges = 6;
    private const int NearTiesPerAttempt = 4;

    // The numbers of low bits that an energy may lose, as when it is scaled to fit a word.
    private static readonly int[] LowBitsOfEnergy = [3, 4, 6, 8, 12, 16];

    private readonly int maxSum = context.Book.Chips * context.UnitGainLimit;

    // The per-column faults exposed so far. A block is best spent on two columns that are not in this set.
    private readonly HashSet<(int Column, int Rail, Kind Kind)> exposed = [];

    /// <summary>The value that a faulty search uses as the energy of an inner product.</summary>
    private delegate long Score(long real, long imaginary);

    private enum Kind
    {
        Tie,
        Saturation,
        LowBit,
    }

    private Mapping Mapping => context.Mapping;

    private IEnumerable<int> Columns => Enumerable.Range(0, Mapping.Columns);

    /// <summary>
    /// Word-length faults in the correlations, the two parts of an inner product, and the energy: too few bits, or lost
    /// low bits.
    /// </summary>
    public IEnumerable<TargetFault> WordLengthFaults()
    {
        foreach (Func<int, int> error in SearchFaults.WordLengthErrors(maxSum).Append(NegativeSaturation(maxSum)))
        {
            foreach (int rail in IqRails.Both)
                yield return new TargetFault(decoded => ChangesMessage(decoded, rail, error), LargeSumBoundary);
        }

        foreach (
            Func<int, int> error in SearchFaults.WordLengthErrors(2 * maxSum).Append(NegativeSaturation(2 * maxSum))
        )
        {
            yield return ToTargetFault((real, imaginary) => Energy(error((int)real), imaginary), LargeSumBoundary);
            yield return ToTargetFault((real, imaginary) => Energy(real, error((int)imaginary)), LargeSumBoundary);
        }

        foreach (int bits in SearchFaults.NarrowWidths(Energy(2 * maxSum, 0)))
        {
            long max = (1L << bits) - 1;
            yield return ToTargetFault((real, imaginary) => Math.Min(Energy(real, imaginary), max), LargeSumBoundary);
            yield return ToTargetFault((real, imaginary) => Energy(real, imaginary) & max, LargeSumBoundary);
        }

        foreach (int bits in LowBitsOfEnergy)
            yield return ToTargetFault((real, imaginary) => Energy(real, imaginary) >> bits, NearTies);
    }

    /// <summary>
    /// Faults that approximate the energy: the usual magnitude estimates without squares, the rounded square root, and
    /// single-precision floating point.
    /// </summary>
    public IEnumerable<TargetFault> EnergyApproximations()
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
            yield return ToTargetFault(score, () => RandomPair().RandomPhaseBoundary());
        yield return ToTargetFault((real, imaginary) => BlindStages.SquareRoot(Energy(real, imaginary)), NearTies);
        yield return ToTargetFault((real, imaginary) => (long)(float)Energy(real, imaginary), NearTies);
    }

    /// <summary>
    /// Tie-break faults. A comparator tree has a level per message bit, and each level must let the lower message win.
    /// </summary>
    public IEnumerable<TargetFault> TiesAtEachBit()
    {
        foreach (int bit in Enumerable.Range(0, Mapping.Bits).Select(place => 1 << place))
        {
            DecodedBlock[] Tie()
            {
                int lower = context.Random.Next(Mapping.Messages) & ~bit;
                return [PairOf(Mapping.ToSupport(lower), Mapping.ToSupport(lower | bit)).Tie()];
            }

            yield return new TargetFault(
                decoded => TiesWithWinner(decoded.Search, Mapping.ToSupport(decoded.Message | bit)),
                Tie
            );
        }
    }

    /// <summary>Faults in which one column wins a tie that a lower message should win.</summary>
    public IEnumerable<TargetFault> WrongTieBreaks()
    {
        foreach (int column in Columns)
        {
            bool LosesTie(DecodedBlock decoded) =>
                !Uses(decoded.Search.Winner, column)
                && Mapping.SupportsWith(column).Any(own => TiesWithWinner(decoded.Search, own));

            DecodedBlock[] Tie()
            {
                (Support own, _) = WithUntestedPartner(column, IqRails.I, Kind.Tie);
                int lower = context.RandomBetween(0, Mapping.Rule.ToMessage(own) - 1);
                return [PairOf(own, Mapping.ToSupport(lower)).Tie()];
            }

            yield return new TargetFault(
                decoded => RecordIfExposed(column, IqRails.I, Kind.Tie, LosesTie(decoded)),
                Tie
            );
        }
    }

    /// <summary>
    /// Faults in which one correlation of one column saturates, at the second largest width that it can overflow.
    /// </summary>
    public IEnumerable<TargetFault> SumSaturates()
    {
        int max = (1 << Math.Max(1, int.Log2(maxSum) - 1)) - 1;
        return CorrelationFaults(Kind.Saturation, sum => Stages.Saturate(sum, max));
    }

    public IEnumerable<TargetFault> LowBitLost() => CorrelationFaults(Kind.LowBit, sum => sum & ~1);

    private static long Energy(long real, long imaginary) => (real * real) + (imaginary * imaginary);

    private static long MaxPlusMin(long one, long other, int sixteenths) =>
        Math.Max(one, other) + (Math.Min(one, other) * sixteenths / 16);

    private static Func<int, int> NegativeSaturation(int maxValue) =>
        value => Math.Max(value, -(1 << int.Log2(maxValue)) / 2);

    private static bool Uses(Support support, int column) => support.A == column || support.B == column;

    private static bool TiesWithWinner(SearchState search, Support support) =>
        support != search.Winner
        && BlindStages.Energy(search.Correlation, support) == BlindStages.Energy(search.Correlation, search.Winner);

    private bool RecordIfExposed(int column, int rail, Kind kind, bool isExposed)
    {
        if (isExposed)
            exposed.Add((column, rail, kind));
        return isExposed;
    }

    /// <summary>
    /// A random message with this column, and the rail that the column drives in it. Partners whose fault of this kind
    /// is not yet exposed are preferred.
    /// </summary>
    private (Support Own, int Driven) WithUntestedPartner(int column, int partnersRail, Kind kind)
    {
        int driven = context.RandomItem([.. IqRails.Both.Where(rail => Mapping.Drives(column, rail))]);
        int[] all = [.. Mapping.Partners(column, driven).Enumerate()];
        int[] untested = [.. all.Where(partner => !exposed.Contains((partner, partnersRail, kind)))];
        return (
            IqRails.MakeSupport(
                driven,
                column,
                context.RandomItem(untested.Length == 0 || context.OneIn(4) ? all : untested)
            ),
            driven
        );
    }

    private IEnumerable<TargetFault> CorrelationFaults(Kind kind, Func<int, int> wrong)
    {
        return from column in Columns
            from rail in IqRails.Both
            select new TargetFault(
                decoded => RecordIfExposed(column, rail, kind, IsExposed(decoded.Search, column, rail)),
                () => LargeSumBoundaryAt(column, rail)
            );

        bool IsExposed(SearchState search, int column, int rail)
        {
            int change = wrong(search.CorrelationOf(column, rail)) - search.CorrelationOf(column, rail);
            if (change == 0 || context.Visible.Shows(Stage.Correlation))
                return change != 0;
            return Uses(search.Winner, column)
                && context.Visible.Distinguishes(search.Decision, search.DecisionWithRailChange(column, rail, change));
        }

        // A 90° rotation moves a column's sum from the rail that it drives to the other rail, and keeps it positive.
        DecodedBlock[] LargeSumBoundaryAt(int column, int rail)
        {
            (Support own, int driven) = WithUntestedPartner(column, IqRails.Other(rail), kind);
            int quarters = (4 + rail - driven) % 4;
            MessagePair pair = context.OneIn(2)
                ? MessagePair.WithNearRival(context, own, IqRails.Both)
                : MessagePair.WithNearRival(context, own, driven);
            return new BlindMessagePair(pair).LargeSumBoundary(context.OneIn(2) ? driven : null, quarters);
        }
    }

    private TargetFault ToTargetFault(Score score, Func<IEnumerable<DecodedBlock>> drawBlocks) =>
        new(decoded => MessageBy(score, decoded.Search.Correlation) != decoded.Message, drawBlocks);

    private int MessageBy(Score score, int[] correlation)
    {
        (long Score, int Message) best = (long.MinValue, 0);
        for (int a = 0; a < Mapping.Columns; a++)
        {
            ColumnRange partners = Mapping.QPartners(a);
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

    private bool ChangesMessage(DecodedBlock decoded, int rail, Func<int, int> error)
    {
        int[] sums = [.. decoded.Search.Correlation.Select((sum, index) => index % 2 == rail ? error(sum) : sum)];
        return context.BackEnd.Decide(decoded.Search.Soft, sums).Message != decoded.Message;
    }

    private BlindMessagePair PairOf(Support own, Support rival) => new(new MessagePair(context, own, rival));

    private BlindMessagePair RandomPair()
    {
        IReadOnlyList<int> rails = context.OneIn(2) ? IqRails.Both : [context.Random.Next(2)];
        return new BlindMessagePair(MessagePair.WithNearRival(context, context.RandomSupport(), rails));
    }

    private DecodedBlock[] LargeSumBoundary() =>
        RandomPair()
            .LargeSumBoundary(context.RandomItem<int?>([null, IqRails.I, IqRails.Q]), quarters: context.Random.Next(4));

    private IEnumerable<DecodedBlock> NearTies()
    {
        BlindMessagePair pair = RandomPair();
        return Enumerable.Range(0, NearTiesPerAttempt).Select(_ => pair.Tie(context.RandomBetween(1, MaxNudges)));
    }
}
