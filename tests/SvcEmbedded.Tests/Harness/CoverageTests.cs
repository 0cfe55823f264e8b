using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Design;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Harness;

/// <summary>Checks the reported ROM fault coverage against flipping each bit and decoding by brute force.</summary>
public class CoverageTests
{
    private static readonly Stage[][] VisibleStageSets =
    [
        [Stage.Message],
        [Stage.Message, Stage.Metric],
        [Stage.Message, Stage.Confidence],
        [Stage.Message, Stage.Erased],
    ];

    [Theory]
    [InlineData(nameof(DecoderType.Ml))]
    [InlineData(nameof(DecoderType.Mmp))]
    [InlineData(nameof(DecoderType.Blind))]
    public void A_block_exposes_exactly_the_bits_that_change_its_answer(string decoder)
    {
        DecoderType kind = Enum.Parse<DecoderType>(decoder);
        int exposedInAll = 0;
        for (ulong seed = 0; seed < 150 * (ulong)TestHarness.SoakFactor; seed++)
        {
            var random = new SeededRandom(seed, stream: 7);
            Codebook book = SmallCodebook(random, maxChips: 9);
            var reference = new BruteForceDecoder(book, kind);
            for (int block = 0; block < 8; block++)
            {
                int limit = Math.Min(book.Profile.SoftLimit, 1 << random.Next(6));
                int[] soft = [.. Enumerable.Range(0, 2 * book.Chips).Select(_ => random.Next((2 * limit) + 1) - limit)];
                Stage[] shown = VisibleStageSets[random.Next(2) * random.Next(VisibleStageSets.Length)];
                Decision right = reference.Decide(soft);
                (int, int)[] expected =
                [
                    .. Bits(book)
                        .Where(bit =>
                            VisibleOutputs(reference.Decide(soft, bit), shown) != VisibleOutputs(right, shown)
                        ),
                ];

                var coverage = new RomCoverage(book, OperationSpec.OperationFor(kind), VisibleStages.Of(shown));
                coverage.Add(Vector(book, kind, soft));
                Assert.Equal(expected.Length, coverage.Exposed);
                Assert.DoesNotContain(expected, bit => coverage.MissedChips(bit.Item2).Contains(bit.Item1));
                exposedInAll += expected.Length;
            }
        }

        Assert.True(exposedInAll > 5000);
    }

    [Fact]
    public void With_the_correlation_shown_a_bit_is_exposed_unless_its_soft_values_are_zero()
    {
        Codebook book = TestCodebooks.Random(Mapping.Grouped(3, 1, 1), 4);
        var coverage = new RomCoverage(book, Operation.Ml, VisibleStages.Everything);
        coverage.Add(Vector(book, DecoderType.Ml, [5, 0, 0, 0, -1, 2, 0, 0]));

        // Two chips of the four I columns, and one of the four Q columns.
        Assert.Equal((32, 12, 20), (coverage.Bits, coverage.Exposed, coverage.Missed));
    }

    [Fact]
    public void No_block_at_all_exposes_a_bit_that_is_called_harmless()
    {
        int harmless = 0;
        IEnumerable<Codebook> books = Enumerable
            .Range(0, 100)
            .Select(seed => SmallCodebook(new SeededRandom((ulong)seed, stream: 8), maxChips: 3));
        Codebook crowded = Designer.Design(
            new DesignRequest(4, 2) { Mapping = MappingKind.Grouped },
            cancel: TestContext.Current.CancellationToken
        );
        foreach (Codebook book in books.Append(crowded).Concat(TestCodebooks.WithRareHarmlessBits()))
        {
            foreach (DecoderType kind in Enum.GetValues<DecoderType>())
            {
                var reference = new BruteForceDecoder(book, kind);
                var proof = new HarmlessBits(book, kind);
                (int, int)[] bits =
                [
                    .. Bits(book).Where(bit => !proof.ChipsThatMayMatter(bit.Column).Contains(bit.Chip)),
                ];
                harmless += bits.Length;
                foreach (int[] soft in bits.Length == 0 ? [] : EveryBlock(2 * book.Chips))
                    Assert.All(bits, bit =>
                        Assert.Equal(reference.Decide(soft).Message, reference.Decide(soft, bit).Message)
                    );
            }
        }

        Assert.True(harmless > 50);
    }

    private static (int, int, int, bool) VisibleOutputs(Decision decision, Stage[] shown) =>
        (
            decision.Message,
            shown.Contains(Stage.Metric) ? decision.Metric : 0,
            shown.Contains(Stage.Confidence) ? decision.Confidence : 0,
            shown.Contains(Stage.Erased) && decision.Erased
        );

    private static IEnumerable<(int Chip, int Column)> Bits(Codebook book) =>
        from column in Enumerable.Range(0, book.Mapping.Columns)
        from chip in Enumerable.Range(0, book.Chips)
        select (chip, column);

    private static IEnumerable<int[]> EveryBlock(int values) =>
        values == 0
            ?
            [
                [],
            ]
            : from rest in EveryBlock(values - 1)
            from value in (int[])[-1, 0, 1]
            select (int[])[value, .. rest];

    private static TestVector Vector(Codebook book, DecoderType kind, int[] soft) =>
        new VectorMaker(book).Decode(
            "",
            kind,
            [.. soft.Select(value => (short)value)],
            [.. soft.Select((_, i) => (short)(1 - (i % 2)))]
        );

    /// <summary>
    /// A small random codebook. Columns may be equal or opposite, as long as no two messages share a codeword.
    /// </summary>
    private static Codebook SmallCodebook(SeededRandom random, int maxChips)
    {
        while (true)
        {
            int bits = 1 + random.Next(Math.Min(5, maxChips));
            int iBits = random.Next(bits + 1);
            Mapping mapping =
                random.Next(2) == 0 ? Mapping.Colex(bits) : Mapping.Grouped(bits, iBits, random.Next(bits - iBits + 1));
            var matrix = SpreadingMatrix.FromSigns(2 + random.Next(maxChips - 1), mapping.Columns, (_, _) =>
                random.NextSign()
            );
            var profile = new Profile
            {
                MmpBreadth = 1 + random.Next(1 + random.Next(5)),
                ErasureThreshold = 100 + random.Next(150),
            };
            if (Codebook.FindSharedCodeword(matrix, mapping) is null)
                return new Codebook(matrix, mapping, profile);
        }
    }
}
