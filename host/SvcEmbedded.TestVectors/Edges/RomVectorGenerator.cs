using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Generates blocks for the ROM bits that are not yet exposed. A message that wins by the minimum margin loses if
/// almost any bit of its two columns is wrong. For the few bits that remain, the generator tries other rivals, and then
/// random decision boundaries.
/// </summary>
internal sealed class RomVectorGenerator
{
    // A column is given up after this many attempts in a row that expose none of its bits.
    private const int MaxAttempts = 600;
    private const int MinMarginAttemptsFirst = 12;

    // Once this many columns have been given up, as when mmp cannot reach them, the rest get fewer attempts.
    private const int MaxFullEffortFailures = 32;
    private const int ReducedMaxAttempts = 40;

    private readonly GeneratorContext context;

    // A device may hold one ROM for both rails, or one for each.
    private readonly (int? OnlyRail, RomCoverage Coverage)[] roms;
    private int columnsGivenUp;

    public RomVectorGenerator(GeneratorContext context)
    {
        this.context = context;
        bool mayHaveCopies = context.HasChannel && context.Mapping.Rule.CorrelatesBothRails;
        int?[] copies = mayHaveCopies ? [IqRails.I, IqRails.Q, null] : [null];
        Operation operation = OperationSpec.OperationFor(context.Kind);
        roms = [.. copies.Select(rail => (rail, new RomCoverage(context.Book, operation, context.Visible, rail)))];
    }

    private Mapping Mapping => context.Mapping;

    /// <summary>
    /// The blocks on each side of a random decision boundary near a message with this column. Their soft value at this
    /// chip is not zero.
    /// </summary>
    public static DecodedBlock[] RandomBoundary(GeneratorContext context, int chip, int column, int? onlyRail = null)
    {
        int rail = RandomRail(context, column, onlyRail);
        ColumnRange partners = context.Mapping.Partners(column, rail);
        Support own = IqRails.MakeSupport(rail, column, context.RandomBetween(partners.First, partners.End - 1));
        Support rival = context.OneIn(2)
            ? context.RandomSupport()
            : MessagePair.WithNearRival(context, own, rail).Rival;
        int limit = Math.Max(1, context.UnitGainLimit >> context.Random.Next(int.Log2(context.UnitGainLimit) + 1));
        int noise = context.Random.Next(3) * limit;
        int[] Noisy(Support support, int amplitude) =>
            [
                .. Enumerable
                    .Range(0, context.SiteCount)
                    .Select(site =>
                        Stages.Saturate(
                            (amplitude * context.Sign(support, site)) + context.RandomBetween(-noise, noise),
                            limit
                        )
                    ),
            ];

        // Under mmp, a large negative correlation can also change the decision, by taking a shortlist entry.
        int[] from = Noisy(own, limit);
        if (context.OneIn(4))
            from = [.. from.Select((value, site) => site % 2 == rail ? -value : value)];
        int[] to = Noisy(rival, limit);
        int pinned = (2 * chip) + rail;
        from[pinned] = context.Random.NextSign() * context.RandomBetween(1, limit);
        to[pinned] = from[pinned];
        if (!context.HasChannel && context.OneIn(2))
            to = BlindMessagePair.Rotate(to, quarters: context.RandomBetween(1, 3));
        return context.FindBoundary(from, to);
    }

    public void RecordCoverage(DecodedBlock decoded)
    {
        var simulator = RomFaultSimulator.Of(decoded.Search, context.Visible);
        foreach ((_, RomCoverage coverage) in roms)
            coverage.Add(simulator);
    }

    /// <summary>
    /// Generates the blocks. The caller must pass each to <see cref="RecordCoverage"/> before asking for the next.
    /// </summary>
    public IEnumerable<DecodedBlock> Blocks()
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
                    if (FindExposingBlock(column, onlyRail, coverage) is not DecodedBlock decoded)
                        continue;
                    unfinished.Add(column);
                    yield return decoded;
                }

                columns = unfinished;
            }
        }
    }

    private static int RandomRail(GeneratorContext context, int column, int? onlyRail) =>
        onlyRail ?? context.RandomItem([.. IqRails.Both.Where(rail => context.Mapping.Drives(column, rail))]);

    private DecodedBlock? FindExposingBlock(int column, int? onlyRail, RomCoverage coverage)
    {
        IReadOnlyList<int> chips = coverage.MissedChips(column);
        int maxAttempts = columnsGivenUp < MaxFullEffortFailures ? MaxAttempts : ReducedMaxAttempts;
        for (int attempt = 0; attempt < maxAttempts; attempt++)
        {
            DecodedBlock[] blocks =
                attempt < MinMarginAttemptsFirst || context.OneIn(4)
                    ? MinMarginBlocks(column, RandomRail(context, column, onlyRail), bothRails: attempt % 2 == 0)
                    : RandomBoundary(context, context.RandomItem(chips), column, onlyRail);
            foreach (DecodedBlock decoded in blocks)
            {
                if (RomFaultSimulator.Of(decoded.Search, context.Visible).ExposedChips(column, chips, onlyRail).Any())
                    return decoded;
            }
        }

        columnsGivenUp++;
        return null;
    }

    private IReadOnlyList<int> MissedChips(int column, int rail)
    {
        IReadOnlyList<int> onRail = roms.First(rom => (rom.OnlyRail ?? rail) == rail).Coverage.MissedChips(column);
        return onRail.Count > 0 ? onRail : roms[^1].Coverage.MissedChips(column);
    }

    private DecodedBlock[] MinMarginBlocks(int column, int rail, bool bothRails)
    {
        int otherRail = IqRails.Other(rail);
        int[] partners = [.. Mapping.Partners(column, rail).Enumerate()];
        context.Random.Shuffle(partners.AsSpan());
        int partner = bothRails ? partners.MaxBy(other => MissedChips(other, otherRail).Count) : partners[0];
        Support own = IqRails.MakeSupport(rail, column, partner);
        HashSet<int>[] missed = [.. IqRails.Both.Select(each => MissedChips(own.ColumnOn(each), each).ToHashSet())];
        MessagePair pair = MessagePair.WithNearRival(context, own, bothRails ? IqRails.Both : [rail]);
        int FlipOrder(int site) => missed[site % 2].Contains(site / 2) ? 1 : 0;
        return context.HasChannel
            ? [pair.MinMarginBlock(FlipOrder)]
            : new BlindMessagePair(pair).MinMarginBoundary(FlipOrder);
    }
}
