using System.Globalization;
using System.Numerics;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Tests.Model;

public class BlindTests
{
    [Fact]
    public void The_worked_example_of_the_specification_holds()
    {
        Dictionary<string, string> example = Docs.Values("docs/arithmetic.md", "blind");
        var decoder = new BlindDecoder(Codebook.Parse(File.ReadAllText(Repository.Golden("example-v1.json"))));
        Decision decision = decoder.Decode([
            .. example["y"].Split(' ').Select(value => short.Parse(value, CultureInfo.InvariantCulture)),
        ]);
        Assert.Equal(example["shift"], $"{decoder.Shift}");
        Assert.Equal(example["soft"], string.Join(' ', decoder.Soft.ToArray()));
        Assert.Equal(example["correlation"], string.Join(' ', decoder.Correlation.ToArray()));
        Assert.Equal(
            $"{example["message"]} {example["metric"]} {example["confidence"]}",
            $"{decision.Message} {decision.Metric} {decision.Confidence}"
        );
    }

    [Fact]
    public void It_has_the_front_end_of_a_unit_channel_and_the_search_of_brute_force()
    {
        for (ulong seed = 0; seed < 150; seed++)
        {
            Codebook book = TestCodebooks.Any(seed);
            var blind = new BlindDecoder(book, SimdPath.Scalar);
            var coherent = new BlockDecoder(book);
            short[] unit = [.. Enumerable.Range(0, 2 * book.Chips).Select(i => (short)(1 - (i % 2)))];
            foreach (short[] y in TestBlocks.Stress(new SeededRandom(seed), book.Chips, blocks: 6).Chunk(unit.Length))
            {
                Decision decision = blind.Decode(y);
                coherent.Decode(y, unit);
                Assert.Equal(coherent.Shift, blind.Shift);
                Assert.Equal(coherent.Soft, blind.Soft);
                Assert.Equal(new BruteForceBlindDecoder(book).Decide([.. blind.Soft]), decision);
            }
        }
    }

    [Theory]
    [MemberData(nameof(BatchTests.VectorPaths), MemberType = typeof(BatchTests))]
    public void Every_vector_path_equals_the_definition_at_every_stage(string name)
    {
        SimdPath path = Names.Find<SimdPath>(name)!.Value;
        Assert.SkipUnless(LaneDecoder.SupportedPaths.Contains(path), $"this processor has no {name}");
        var widest = new Profile { SoftBits = 16 };
        Codebook[] books =
        [
            .. Enumerable.Range(0, 200).Select(seed => TestCodebooks.Any((ulong)seed)),
            TestCodebooks.Linear(Mapping.Grouped(11, 3, 3), 24),
            TestCodebooks.Linear(Mapping.Grouped(9, 1, 4), 200, profile: widest),
            TestCodebooks.Colex(16, 256, profile: widest),
        ];
        var random = new SeededRandom(1);
        foreach (Codebook book in books)
        {
            var scalar = new BlindDecoder(book, SimdPath.Scalar);
            var vector = new BlindDecoder(book, path);
            short[] strongest = CodewordTimesGain(
                book,
                book.Mapping.Messages - 1,
                Complex.ImaginaryOne * short.MaxValue
            );
            short[] blocks = [.. TestBlocks.Stress(random, book.Chips, blocks: 12), .. strongest];
            var decisions = new Decision[blocks.Length / strongest.Length];
            vector.DecodeBatch(blocks, decisions);
            foreach ((short[] y, Decision inBatch) in blocks.Chunk(strongest.Length).Zip(decisions))
            {
                Assert.Equal(scalar.Decode(y), inBatch);
                Assert.Equal(inBatch, vector.Decode(y));
                Assert.Equal(scalar.Correlation, vector.Correlation);
            }
        }
    }

    [Fact]
    public void Every_message_comes_back_with_full_confidence_at_any_phase()
    {
        Codebook book = TestCodebooks.Random(Mapping.Grouped(8, 2, 2), 31);
        var decoder = new BlindDecoder(book);
        for (int message = 0; message < book.Mapping.Messages; message++)
        {
            Complex gain = Complex.FromPolarCoordinates(100 + (80 * message), phase: message);
            Decision decision = decoder.Decode(CodewordTimesGain(book, message, gain));
            Assert.Equal((message, 255), (decision.Message, decision.Confidence));
        }
    }

    [Fact]
    public void A_block_of_the_wrong_length_is_refused()
    {
        var decoder = new BlindDecoder(TestCodebooks.Colex(4, 8));
        Assert.Throws<ArgumentOutOfRangeException>(() => decoder.Decode(new short[15]));
        Assert.Throws<ArgumentOutOfRangeException>(() => decoder.DecodeBatch(new short[16], new Decision[2]));
    }

    private static short[] CodewordTimesGain(Codebook book, int message, Complex gain)
    {
        (int a, int b) = book.Mapping.ToSupport(message);
        return
        [
            .. Enumerable
                .Range(0, book.Chips)
                .Select(chip => gain * new Complex(book.Matrix[chip, a], book.Matrix[chip, b]))
                .SelectMany(chip => new[] { (short)chip.Real, (short)chip.Imaginary }),
        ];
    }
}
