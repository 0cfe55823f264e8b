using SvcEmbedded.Common.Randomness;
using V128 = System.Runtime.Intrinsics.Vector128<short>;
using V512 = System.Runtime.Intrinsics.Vector512<short>;

namespace SvcEmbedded.Tests.Model;

/// <summary>Compares Decode and DecodeBatch on every SIMD path with the scalar reference.</summary>
public class BatchTests
{
    private static readonly Profile WidestProfile = new() { SoftBits = 16 };

    public static TheoryData<string> Paths => [.. Names.All<SimdPath>()];

    public static TheoryData<string> VectorPaths => [.. Names.All<SimdPath>().Except([SimdPath.Scalar.Name()])];

    [Theory]
    [MemberData(nameof(Paths))]
    public void Every_stage_equals_the_scalar_one_over_shapes_profiles_tails_and_extremes(string path)
    {
        for (ulong seed = 0; seed < 300; seed++)
            Compare(TestCodebooks.Any(seed), RequirePath(path), seed, blocks: (int)(seed % 70));
    }

    [Theory]
    [MemberData(nameof(VectorPaths))]
    public void Blocks_of_a_few_chips_are_decoded_at_every_width(string path)
    {
        for (int chips = 1; chips <= 5; chips++)
        {
            for (int softBits = 2; softBits <= 16; softBits++)
            {
                Mapping mapping = chips == 1 ? Mapping.Grouped(2, 1, 1) : Mapping.Colex(2);
                var matrix = SpreadingMatrix.FromSigns(chips, 4, (chip, column) => 1 - (2 * ((column >> chip) & 1)));
                var book = new Codebook(matrix, mapping, new Profile { SoftBits = softBits });
                Compare(book, RequirePath(path), seed: (ulong)softBits, blocks: 75);
            }
        }
    }

    [Theory]
    [MemberData(nameof(VectorPaths))]
    public void The_walsh_transform_gives_every_stage_in_any_layout_and_width(string path)
    {
        int transformed = 0;
        for (ulong seed = 0; seed < 60; seed++)
        {
            var random = new SeededRandom(seed, stream: 2);
            int bits = 6 + random.Next(4);
            int iBits = random.Next(bits + 1);
            Mapping mapping = Mapping.Grouped(bits, iBits, random.Next(bits - iBits + 1));
            var profile = new Profile { SoftBits = 7 + random.Next(4), MmpBreadth = 1 + random.Next(16) };
            Codebook book = TestCodebooks.Linear(mapping, chips: 30 + random.Next(227), seed, profile);
            bool inBatch = LaneCorrelator<V512>.For<Simd512<short>>(book) is LaneWalshCorrelator<V512, Simd512<short>>;
            bool alone = SingleCorrelator.For<V128, Simd128<int>>(book) is SingleWalshCorrelator<V128, Simd128<int>>;
            transformed += inBatch && alone ? 1 : 0;
            Compare(book, RequirePath(path), seed, blocks: 35);
        }

        Assert.InRange(transformed, 30, 60);
    }

    [Theory]
    [MemberData(nameof(VectorPaths))]
    public void The_largest_messages_fit_their_lanes(string path)
    {
        foreach (Profile profile in new[] { new Profile(), WidestProfile })
        {
            Compare(TestCodebooks.Colex(16, 24, profile: profile), RequirePath(path), seed: 1, blocks: 200);
            Compare(
                TestCodebooks.Random(Mapping.Grouped(16, 8, 8), 24, profile: profile),
                RequirePath(path),
                seed: 2,
                blocks: 200
            );
            Compare(
                TestCodebooks.Random(Mapping.Grouped(16, 5, 5), 24, profile: profile),
                RequirePath(path),
                seed: 3,
                blocks: 70
            );
            Compare(
                TestCodebooks.Linear(Mapping.Grouped(16, 5, 5), 256, profile: profile),
                RequirePath(path),
                seed: 4,
                blocks: 9
            );
        }
    }

    // The lengths straddle the points where a metric, a correlation and mmp's sort key outgrow their SIMD lanes.
    [Theory]
    [MemberData(nameof(VectorPaths))]
    public void The_largest_correlations_and_metrics_are_exact_on_each_side_of_every_limit(string path)
    {
        (int Chips, int SoftBits)[] edges =
        [
            (129, 8),
            (130, 8),
            (256, 8),
            (32, 10),
            (33, 10),
            (64, 10),
            (65, 10),
            (64, 16),
            (65, 16),
            (256, 16),
        ];
        foreach ((int chips, int softBits) in edges)
        {
            var profile = new Profile { SoftBits = softBits };
            CompareCodewords(TestCodebooks.Colex(8, chips, profile: profile), RequirePath(path));
            CompareCodewords(
                TestCodebooks.Linear(Mapping.Grouped(11, 3, 3), chips, profile: profile),
                RequirePath(path)
            );
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void Decoding_allocates_nothing(string path)
    {
        Codebook[] books =
        [
            TestCodebooks.Colex(11, 48),
            TestCodebooks.Linear(Mapping.Grouped(11, 3, 3), 48, profile: WidestProfile),
        ];
        short[] y = TestBlocks.Stress(new SeededRandom(1), 48, 45);
        var decisions = new Decision[45];
        foreach (
            (Codebook book, DecoderKind kind) in books.SelectMany(_ => Enum.GetValues<DecoderKind>(), ValueTuple.Create)
        )
        {
            var decoder = new BlockDecoder(book, kind, RequirePath(path));
            long Allocated()
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                decoder.DecodeBatch(y, y, decisions);
                Transmitter.Encode(book, decoder.Decode(y.AsSpan(0, 96), y.AsSpan(96, 96)).Message, y.AsSpan(192, 96));
                return GC.GetAllocatedBytesForCurrentThread() - before;
            }

            Allocated();
            Assert.Equal(0, Allocated());
        }
    }

    private static SimdPath RequirePath(string name)
    {
        SimdPath path = Names.Find<SimdPath>(name)!.Value;
        Assert.SkipUnless(LaneDecoder.SupportedPaths.Contains(path), $"this processor has no {name}");
        return path;
    }

    /// <summary>Compares on full-scale codewords and their negatives, so every soft value is at its limit.</summary>
    private static void CompareCodewords(Codebook book, SimdPath path)
    {
        const int Count = 32;
        int length = 2 * book.Chips;
        var y = new short[Count * length];
        for (int block = 0; block < Count; block++)
            Transmitter.Encode(book, block * 7, y.AsSpan(block * length, length));
        y = [.. y.Select(sample => (short)(Math.Sign(sample) * short.MaxValue))];
        short Gain(int block) => (short)(block % 3 == 2 ? -short.MaxValue : short.MaxValue);
        short[] h = [.. y.Select((_, i) => i % 2 == 0 ? Gain(i / length) : (short)0)];

        Decision first = new BlockDecoder(book, DecoderKind.Ml, path).Decode(y.AsSpan(0, length), h.AsSpan(0, length));
        Assert.InRange(first.Metric, length * (book.Profile.SoftLimit - 1), length * book.Profile.SoftLimit);
        Compare(book, path, y, h);
    }

    private static void Compare(Codebook book, SimdPath path, ulong seed, int blocks)
    {
        var random = new SeededRandom(seed);
        Compare(
            book,
            path,
            TestBlocks.Stress(random, book.Chips, blocks),
            TestBlocks.Stress(random, book.Chips, blocks)
        );
    }

    private static void Compare(Codebook book, SimdPath path, short[] y, short[] h)
    {
        int length = 2 * book.Chips;
        foreach (DecoderKind kind in Enum.GetValues<DecoderKind>())
        {
            BlockDecoder batch = new(book, kind, path);
            BlockDecoder single = new(book, kind, path);
            BlockDecoder scalar = new(book, kind, SimdPath.Scalar);
            var observed = new Decision[y.Length / length];
            var plain = new Decision[observed.Length];
            var expected = new List<Decision>();
            batch.DecodeBatch(y, h, observed, block =>
            {
                Range samples = (block * length)..((block + 1) * length);
                expected.Add(scalar.Decode(y.AsSpan(samples), h.AsSpan(samples)));
                Decision alone = single.Decode(y.AsSpan(samples), h.AsSpan(samples));
                AssertSameStages(scalar, batch);
                AssertSameStages(scalar, single);
                Assert.Equal(expected[^1], alone);
            });
            batch.DecodeBatch(y, h, plain);
            Assert.Equal(expected, observed);
            Assert.Equal(expected, plain);
        }
    }

    private static void AssertSameStages(BlockDecoder expected, BlockDecoder actual)
    {
        Assert.Equal(expected.Matched, actual.Matched);
        Assert.Equal(expected.Shift, actual.Shift);
        Assert.Equal(expected.Soft, actual.Soft);
        Assert.Equal(expected.Correlation, actual.Correlation);
    }
}
