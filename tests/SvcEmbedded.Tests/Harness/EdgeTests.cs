using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Design;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Harness.Simulated;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Harness;

/// <summary>The default vectors, with no random blocks, against a decoder that shows only its message.</summary>
public class EdgeTests
{
    private static readonly Dictionary<string, Lazy<Codebook>> Shapes = new()
    {
        ["15x24"] = Designed(8, 15, MappingKind.Colex),
        ["20x24"] = Designed(8, 20, MappingKind.Colex),
        ["25x65"] = Designed(11, 25, MappingKind.Colex),
        ["40x65"] = Designed(11, 40, MappingKind.Colex),
        ["15x128"] = Designed(8, 15, MappingKind.Grouped),
        ["20x128"] = Designed(8, 20, MappingKind.Grouped),
        ["25x512"] = Designed(11, 25, MappingKind.Grouped),
        ["40x512"] = Designed(11, 40, MappingKind.Grouped),
        ["unstructured 27x256"] = new(() => TestCodebooks.Random(Mapping.Grouped(9, 2, 2), 27)),
        ["truncating, 10 soft bits"] = new(() =>
            TestCodebooks.Colex(7, 17, profile: new() { SoftBits = 10, Rounding = Rounding.Truncate })
        ),
        ["16 soft bits"] = new(() => TestCodebooks.Colex(6, 21, profile: new() { SoftBits = 16 })),
        ["8-bit samples"] = new(() => TestCodebooks.Colex(7, 18, profile: new() { SampleBits = 8 })),
        ["wider soft values than samples"] = new(() =>
            TestCodebooks.Random(Mapping.Grouped(5, 2, 2), 20, profile: new() { SampleBits = 10, SoftBits = 12 })
        ),
        ["2 soft bits"] = new(() => TestCodebooks.Colex(6, 22, profile: new() { SoftBits = 2, MmpBreadth = 1 })),
        ["narrow"] = new(() =>
            TestCodebooks.Random(
                Mapping.Grouped(6, 1, 2),
                19,
                profile: new()
                {
                    SampleBits = 14,
                    SoftBits = 5,
                    MmpBreadth = 2,
                }
            )
        ),
    };

    // The two theories take the same blocks, and correlate each with the same columns.
    private static readonly ConcurrentDictionary<(string Shape, DecoderType Kind), AnsweredBlock[]> Answered = [];
    private static readonly ConditionalWeakTable<Codebook, int[][]> Signs = [];

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static TheoryData<string, string> Cases =>
        [.. from shape in Shapes.Keys from decoder in Enum.GetNames<DecoderType>() select (shape, decoder)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_wrong_ROM_bit_changes_a_message(string shape, string decoderName)
    {
        DecoderType kind = Enum.Parse<DecoderType>(decoderName);
        Codebook book = Shapes[shape].Value;
        AnsweredBlock[] blocks = Answered.GetOrAdd((shape, kind), _ => Blocks(book, kind));
        var decoder = new MutantDecoder(book, kind, mutation: null, position: null);
        foreach (int column in Enumerable.Range(0, book.Columns))
        {
            // Any block may expose a bit, but blocks whose decision uses the bit's column are the likeliest.
            AnsweredBlock[] likeliestFirst = [.. blocks.OrderBy(block => !block.Uses(column))];
            foreach (
                int chip in Enumerable
                    .Range(0, book.Chips)
                    .Where(chip => TestHarness.SoakFactor > 1 || book.Columns < 100 || (chip + column) % 8 == 0)
            )
            {
                bool Exposes(AnsweredBlock block)
                {
                    int[] Flipped(int[] sums, int rail) =>
                        [
                            .. sums[..column],
                            sums[column] - (2 * book.Matrix[chip, column] * block.Soft[(2 * chip) + rail]),
                            .. sums[(column + 1)..],
                        ];
                    return decoder.Message(Flipped(block.U, 0), Flipped(block.V, 1)) != block.Message;
                }

                Assert.True(likeliestFirst.Any(Exposes), $"chip {chip}, column {column}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_planted_mistake_changes_a_message_wherever_it_sits(string shape, string decoderName)
    {
        DecoderType kind = Enum.Parse<DecoderType>(decoderName);
        Codebook book = Shapes[shape].Value;
        AnsweredBlock[] blocks = Answered.GetOrAdd((shape, kind), _ => Blocks(book, kind));
        (DecoderMutation, int?)[] planted =
        [
            .. from mutation in Enum.GetValues<DecoderMutation>()
            from place in Positions(book, mutation, kind)
            select (mutation, place),
        ];
        (DecoderMutation, int?)[] missed =
        [
            .. planted.Where(each => !Catches(blocks, book, kind, each.Item1, each.Item2)),
        ];
        TestContext.Current.TestOutputHelper!.WriteLine($"{planted.Length} mistakes, {blocks.Length} vectors");
        Assert.True(missed.Length == 0, $"{missed.Length} of {planted.Length} were missed: {string.Join(' ', missed)}");
    }

    [Fact]
    public void Any_codebook_is_covered_within_the_budget()
    {
        Codebook[] awkward =
        [
            TestCodebooks.Colex(5, 256),
            Designed(6, 3, MappingKind.Grouped).Value,
            .. TestCodebooks.WithRareHarmlessBits(),
        ];
        IEnumerable<Codebook> books = Enumerable
            .Range(0, 12 * TestHarness.SoakFactor)
            .Select(seed => TestCodebooks.Any((ulong)seed));
        foreach (Codebook book in books.Where(book => TestHarness.SoakFactor > 1 || book.Chips < 64).Concat(awkward))
        {
            VerificationResult result = TestHarness.Loopback(book, "message-only").Expect(Verdict.Pass);
            Assert.True(result.DescribeMissedRomBits() is null, $"{result.DescribeMissedRomBits()} in {book.ToJson()}");
            IEnumerable<Stimulus> budgeted = VectorSet
                .ForAnyDevice(TestHarness.Shared(book), VectorSet.DefaultCount, seed: 1, Cancel)
                .Vectors.Select(vector => vector.Input)
                .Where(input => input.Name is not ("message" or "order"));
            Assert.All(budgeted.CountBy(input => input.Operation), count =>
                Assert.InRange(count.Value, 1, (4 * book.Columns) + 1500)
            );
        }
    }

    [Theory]
    [InlineData("15x24")]
    [InlineData("15x128")]
    public void A_wrong_bit_is_named_from_messages_alone(string shape)
    {
        Codebook book = Shapes[shape].Value;
        var random = new SeededRandom(1);
        foreach (Operation operation in Enum.GetValues<DecoderType>().Select(OperationSpec.OperationFor))
        {
            for (int trial = 0; trial < 10 * TestHarness.SoakFactor; trial++)
            {
                (int, int) bit = (random.Next(book.Chips), random.Next(book.Columns));
                var hello = new Hello(
                    book.Fingerprint,
                    Types: 1 << (int)operation,
                    VisibleStages.Of([Stage.Message]).Mask,
                    Window: 0
                );
                Target device = ScriptedLink.To(new SimulatedDevice(book, hello, [bit]));
                Assert.Equal([bit], TestHarness.Verify(book, device).Expect(Verdict.Mismatch).WrongRomBits);
            }
        }
    }

    [Fact]
    public void A_device_that_shows_more_is_sent_less()
    {
        Codebook book = Shapes["15x128"].Value;
        long Sent(string faults) =>
            TestHarness.Loopback(book, faults).Expect(Verdict.Pass).Tallies[Operation.Ml].Answered;
        Assert.InRange(Sent(""), 1, Sent("message-only") * 2 / 3);
    }

    [Fact]
    public void The_random_blocks_all_go_to_the_decoders_that_a_device_has()
    {
        Codebook book = Shapes["15x24"].Value;
        long Planned(long count) =>
            VectorSet
                .For(book, [Operation.Mmp], VisibleStages.Everything, count, seed: 1, Cancel)
                .Vectors.Count(vector => vector.Input.Operation == Operation.Mmp);
        Assert.Equal(101, Planned(101) - Planned(0));
    }

    private static Lazy<Codebook> Designed(int bits, int chips, MappingKind mapping) =>
        new(() => Designer.Design(new DesignRequest(bits, chips) { Mapping = mapping }));

    private static AnsweredBlock[] Blocks(Codebook book, DecoderType kind)
    {
        Operation operation = OperationSpec.OperationFor(kind);
        var right = new MutantDecoder(book, kind, mutation: null, position: null);
        int place = new StageLayout(book).Slot(operation, Stage.Message).Offset;
        IEnumerable<TestVector> vectors = VectorSet
            .For(book, [operation], VisibleStages.RequiredOnly, count: 0, seed: 1, Cancel)
            .Vectors;
        AnsweredBlock[] blocks =
        [
            .. from vector in vectors
            where vector.Input.Operation == operation
            select new AnsweredBlock(book, vector.Input.Block, right.Soft(vector.Input.Block), vector.Outputs[place]),
        ];
        Assert.All(blocks, block => Assert.Equal(block.Message, right.Message(block.U, block.V)));
        return blocks;
    }

    private static bool Catches(
        AnsweredBlock[] blocks,
        Codebook book,
        DecoderType kind,
        DecoderMutation mutation,
        int? place
    )
    {
        var decoder = new MutantDecoder(book, kind, mutation, place);
        if (mutation >= DecoderMutation.SumSaturates)
        {
            IEnumerable<AnsweredBlock> likeliestFirst = blocks.OrderBy(block =>
                place is int column && !block.TiesWithWinner(column)
            );
            return likeliestFirst.Any(block => decoder.Message(block.U, block.V) != block.Message);
        }

        return blocks
            .Reverse()
            .Any(block =>
            {
                int[] soft = decoder.Soft(block.Block);
                return !soft.SequenceEqual(block.Soft)
                    && decoder.Message(Correlations(book, soft, 0), Correlations(book, soft, 1)) != block.Message;
            });
    }

    /// <summary>
    /// The positions at which to apply a mutation: null for all at once, and then single positions. Empty for a
    /// mutation that can change no message.
    /// </summary>
    private static IEnumerable<int?> Positions(Codebook book, DecoderMutation mutation, DecoderType kind)
    {
        Profile profile = book.Profile;
        bool truncates = profile.Rounding == Rounding.Truncate;
        bool hasOnePath = kind == DecoderType.Mmp && profile.MmpBreadth == 1;
        bool isBlind = kind == DecoderType.Blind;
        int maxShift = isBlind
            ? profile.SampleBits - profile.SoftBits + 1
            : (2 * profile.SampleBits) - profile.SoftBits;
        bool neverShifts = maxShift <= 1;
        Mapping mapping = book.Mapping;

        // The columns of a linear group sum to zero, so their correlations are never all negative. Only ml keeps a
        // running maximum.
        bool isLinear = book.Origin.Count > 0 && mapping.HasGroups;
        IEnumerable<int>? single = mutation switch
        {
            DecoderMutation.MatchedSaturatesAt31Bits or DecoderMutation.MatchedSaturatesAt24Bits when isBlind => null,
            >= DecoderMutation.LeftOutOfThePeak and <= DecoderMutation.SoftWraps when neverShifts => null,
            DecoderMutation.MatchedSaturatesAt31Bits when profile.SampleBits < 16 => null,
            DecoderMutation.MatchedSaturatesAt24Bits when profile.SampleBits < 13 => null,
            DecoderMutation.MetricSaturates
            or DecoderMutation.MetricLosesTwoBits
            or DecoderMutation.LaterColumnWinsTie when hasOnePath => null,
            DecoderMutation.HalvesToEven or DecoderMutation.SoftWraps when truncates => null,
            DecoderMutation.MaximumStartsAtZero when isLinear || kind != DecoderType.Ml => null,
            DecoderMutation.LowestSampleKept => Enumerable.Range(0, (isBlind ? 2 : 4) * book.Chips),
            DecoderMutation.ShiftStepsEarly or DecoderMutation.ShiftStepsLate => Enumerable.Range(0, maxShift - 1),
            DecoderMutation.PeakFromIOnly
            or DecoderMutation.MetricSaturates
            or DecoderMutation.MetricLosesTwoBits
            or DecoderMutation.MaximumStartsAtZero => [],

            // A limit of the vectors, not a proof: they do not target a column that the blind decoder never outputs.
            DecoderMutation.SumSaturates when isBlind => Enumerable
                .Range(0, mapping.Columns)
                .Where(column => CanBlindDecoderOutput(book, column)),
            DecoderMutation.SumSaturates or DecoderMutation.SumLosesTwoBits => Enumerable.Range(0, mapping.Columns),

            // Skip the first I column and the first Q column: a message with either never loses a tie to a message
            // without it.
            DecoderMutation.LaterColumnWinsTie => Enumerable
                .Range(2, mapping.Columns - 2)
                .Where(column => column != mapping.QPartners(0).First),
            _ => Enumerable.Range(0, 2 * book.Chips),
        };
        int stride = TestHarness.SoakFactor > 1 ? 1 : 1 + (book.Chips * book.Columns / 500);
        return single is null ? [] : [null, .. single.Where((_, index) => index % stride == (int)mutation % stride)];
    }

    /// <summary>Whether a clean block of some message with this column is decoded as that message.</summary>
    private static bool CanBlindDecoderOutput(Codebook book, int column)
    {
        var decoder = new MutantDecoder(book, DecoderType.Blind, mutation: null, position: null);
        int[] Clean(int sent) =>
            [.. Enumerable.Range(0, book.Columns).Select(other => book.Matrix.InnerProduct(sent, other))];
        return book
            .Mapping.SupportsWith(column)
            .Any(own => book.Mapping.ToSupport(decoder.Message(Clean(own.A), Clean(own.B))) == own);
    }

    private static int[] Correlations(Codebook book, int[] soft, int rail)
    {
        int[][] columns = Signs.GetValue(book, ColumnsOf);
        var sums = new int[columns.Length];
        for (int column = 0; column < sums.Length; column++)
        {
            int[] signs = columns[column];
            int sum = 0;
            for (int chip = 0; chip < signs.Length; chip++)
                sum += signs[chip] * soft[(2 * chip) + rail];
            sums[column] = sum;
        }

        return sums;
    }

    private static int[][] ColumnsOf(Codebook book) =>
        [
            .. from column in Enumerable.Range(0, book.Columns)
            select Enumerable.Range(0, book.Chips).Select(chip => book.Matrix[chip, column]).ToArray(),
        ];

    private sealed record AnsweredBlock(Codebook Book, short[] Block, int[] Soft, int Message)
    {
        public int[] U { get; } = Correlations(Book, Soft, 0);

        public int[] V { get; } = Correlations(Book, Soft, 1);

        public bool Uses(int column) => Book.Mapping.ToSupport(Message) is var (a, b) && (a == column || b == column);

        public bool TiesWithWinner(int column)
        {
            (int a, int b) = Book.Mapping.ToSupport(Message);
            return U[column] == U[a] || V[column] == V[b];
        }
    }
}
