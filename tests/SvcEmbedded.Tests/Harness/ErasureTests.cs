using SvcEmbedded.TestVectors.Edges;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Harness;

/// <summary>Mistakes in the confidence, written from docs/arithmetic.md, as seen in the erased stage alone.</summary>
public class ErasureTests
{
    private static readonly Dictionary<string, Func<Profile, Codebook>> Shapes = new()
    {
        ["15x24"] = profile => TestCodebooks.Colex(8, 15, profile: profile),
        ["grouped 32x128, truncating"] = profile =>
            TestCodebooks.Random(Mapping.Grouped(8, 2, 2), 32, profile: profile with { Rounding = Rounding.Truncate }),
        ["24 chips, 12 soft bits"] = profile => TestCodebooks.Colex(6, 24, profile: profile with { SoftBits = 12 }),
        ["40 chips, 5 soft bits"] = profile =>
            TestCodebooks.Colex(5, 40, profile: profile with { SampleBits = 10, SoftBits = 5 }),
    };

    public static TheoryData<string, int> Cases =>
        [
            .. from shape in Shapes.Keys
            from threshold in (int[])[70, 101, 128, 150, 180, 233, 255]
            select (shape, threshold),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_mistake_changes_whether_some_block_is_erased(string shape, int threshold)
    {
        Codebook book = Shapes[shape](new Profile { ErasureThreshold = threshold });
        List<string> missed = [];
        foreach (DecoderType kind in Enum.GetValues<DecoderType>())
        {
            Sums[] blocks =
            [
                .. ConfidenceEdges
                    .For(book, kind, TestContext.Current.CancellationToken)
                    .Select(input => SumsOf(book, kind, input)),
            ];
            bool IsErased(Sums sums) => 256 * sums.Metric / sums.Total < threshold;
            missed.AddRange(
                from mistake in Mistakes(threshold, kind)
                where blocks.All(sums => mistake.IsErased(sums) == IsErased(sums))
                select $"{kind}: {mistake.Name} ({blocks.Length} blocks)"
            );
        }

        Assert.True(missed.Count == 0, string.Join('\n', missed));
    }

    private static IEnumerable<(string Name, Func<Sums, bool> IsErased)> Mistakes(int threshold, DecoderType kind)
    {
        bool Below(long metric, long total) => 256 * metric / total < threshold;
        yield return ("total + 1", sums => Below(sums.Metric, sums.Total + 1));
        yield return ("total - 1", sums => Below(sums.Metric, sums.Total - 1));
        yield return ("metric + 1", sums => Below(sums.Metric + 1, sums.Total));
        yield return ("metric - 1", sums => Below(sums.Metric - 1, sums.Total));
        yield return ("total before saturation", sums => Below(sums.Metric, sums.UnsaturatedTotal));
        yield return ("wrong where exact", sums => ((256 * sums.Metric) - 1) / sums.Total < threshold);
        yield return ("rounds", sums => ((256 * sums.Metric) + (sums.Total / 2)) / sums.Total < threshold);
        yield return ("rounds up", sums => ((256 * sums.Metric) + sums.Total - 1) / sums.Total < threshold);
        yield return ("scale of 255", sums => 255 * sums.Metric / sums.Total < threshold);
        yield return ("erased at the threshold", sums => 256 * sums.Metric / sums.Total <= threshold);
        if (kind != DecoderType.Blind)
            yield break;
        static long Nearest(long square) => (long)Math.Round(Math.Sqrt(square));
        yield return ("the metric's root rounds", sums => Below(Nearest(sums.Energy), sums.Total));
        yield return ("the total's root rounds", sums => Below(sums.Metric, Nearest(sums.Power)));
        yield return ("both roots round", sums => Below(Nearest(sums.Energy), Nearest(sums.Power)));
        yield return ("squares", sums => 65536.0 * sums.Energy < (double)threshold * threshold * sums.Power);

        // At the highest threshold, the search does not always find a block next to a perfect square.
        static long ShortIfExact(long square) => (long)Math.Sqrt(square - 1);
        if (threshold == 255)
            yield break;
        yield return ("the power starts at 1", sums => Below(sums.Metric, (long)Math.Sqrt(sums.Power + 1)));
        yield return ("exact roots are short", sums => Below(ShortIfExact(sums.Energy), ShortIfExact(sums.Power)));
    }

    private static Sums SumsOf(Codebook book, DecoderType kind, Stimulus input)
    {
        var layout = new StageLayout(book);
        int[] outputs = new VectorMaker(book).Run(input).Outputs;
        long[] Values(Stage stage) => [.. layout.Slot(input.Operation, stage).Slice(outputs)];
        long[] soft = Values(Stage.Soft);
        int shift = (int)Values(Stage.Shift)[0];
        long half = book.Profile.Rounding == Rounding.Nearest ? (1L << shift) / 2 : 0;
        long[] matched = kind == DecoderType.Blind ? [.. input.Block] : Values(Stage.Matched);
        long[] unsaturated = [.. matched.Select(value => (value + half) >> shift)];
        long metric = Values(Stage.Metric)[0];
        if (kind != DecoderType.Blind)
            return new Sums(metric, soft.Sum(Math.Abs), unsaturated.Sum(Math.Abs), Energy: 0, Power: 0);

        (int a, int b) = book.Mapping.ToSupport((int)Values(Stage.Message)[0]);
        long[] correlation = Values(Stage.Correlation);
        long real = correlation[2 * a] + correlation[(2 * b) + 1];
        long imaginary = correlation[(2 * a) + 1] - correlation[2 * b];
        static long Power(long[] values) => values.Length * values.Sum(value => value * value);
        long energy = (real * real) + (imaginary * imaginary);
        return new Sums(metric, (long)Math.Sqrt(Power(soft)), (long)Math.Sqrt(Power(unsaturated)), energy, Power(soft));
    }

    /// <summary>What a block's confidence is made from. Energy and power are the values under blind's roots.</summary>
    private sealed record Sums(long Metric, long Total, long UnsaturatedTotal, long Energy, long Power);
}
