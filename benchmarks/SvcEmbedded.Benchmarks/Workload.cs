using System.Diagnostics;
using SvcEmbedded.Model;

namespace SvcEmbedded.Benchmarks;

/// <summary>
/// A benchmark input: a seeded random matrix, and blocks of noise to decode. Noise is the worst case for branch
/// prediction.
/// </summary>
internal sealed class Workload
{
    // A few thousand small blocks are more than a branch predictor can learn. Large blocks take long enough anyway.
    private const int MaxBlocks = 2048;
    private const int MinBlocks = 32;
    private const int MatrixEntriesPerPass = 1 << 24;

    private readonly SpreadingMatrix matrix;
    private readonly Mapping mapping;
    private readonly short[] y;
    private readonly short[] h;
    private readonly Decision[] decisions;

    /// <summary>Makes a workload. <c>isLinear</c> needs a grouped mapping, as in the catalogue.</summary>
    public Workload(Mapping mapping, int chips, bool isLinear)
    {
        var random = new Random(1);
        this.mapping = mapping;
        do
        {
            matrix = isLinear ? Linear(mapping, chips, random) : Unstructured(mapping, chips, random);
        } while (Codebook.FindSharedCodeword(matrix, mapping) is not null);

        int blocks = Math.Clamp(MatrixEntriesPerPass / (chips * mapping.Columns), MinBlocks, MaxBlocks);
        decisions = new Decision[blocks / MinBlocks * MinBlocks];
        y = [.. Enumerable.Range(0, decisions.Length * 2 * chips).Select(_ => (short)random.Next(-2048, 2048))];
        h = [.. y.Select(_ => (short)random.Next(-2048, 2048))];
        string layout = mapping.HasGroups ? $"grouped {mapping.IBits}+{mapping.QBits}" : "colex";
        Name = $"{mapping.Bits} bits, {chips}×{mapping.Columns}, {layout}{(isLinear ? ", linear" : "")}";
    }

    public string Name { get; }

    /// <summary>
    /// Times several passes, and returns the minimum nanoseconds per block of each. The passes take turns, and a pass
    /// is short enough to fit between interruptions, so a busy machine changes the figures little.
    /// </summary>
    public static double[] MeasureMinTimes(IReadOnlyList<Func<double>> passes, TimeSpan duration)
    {
        const int MinRounds = 3;
        double[] minTimes = [.. passes.Select(pass => pass())];
        long start = Stopwatch.GetTimestamp();
        for (int round = 0; round < MinRounds || Stopwatch.GetElapsedTime(start) < duration; round++)
        {
            for (int k = 0; k < minTimes.Length; k++)
                minTimes[k] = Math.Min(minTimes[k], passes[k]());
        }

        return minTimes;
    }

    /// <summary>
    /// Makes a pass: a function that decodes all of the blocks, and returns the nanoseconds per block.
    /// </summary>
    public Func<double> MakePass(Profile profile, DecoderKind kind, SimdPath path, bool isBatch)
    {
        var decoder = new BlockDecoder(new Codebook(matrix, mapping, profile), kind, path);
        int samples = 2 * matrix.Chips;
        return () =>
        {
            long start = Stopwatch.GetTimestamp();
            if (isBatch)
                decoder.DecodeBatch(y, h, decisions);
            for (int block = 0; !isBatch && block < decisions.Length; block++)
                decisions[block] = decoder.Decode(
                    y.AsSpan(block * samples, samples),
                    h.AsSpan(block * samples, samples)
                );
            return 1e9 * (Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency / decisions.Length;
        };
    }

    private static SpreadingMatrix Unstructured(Mapping mapping, int chips, Random random) =>
        SpreadingMatrix.FromSigns(chips, mapping.Columns, (_, _) => (2 * random.Next(2)) - 1);

    private static SpreadingMatrix Linear(Mapping mapping, int chips, Random random)
    {
        int[] checks = [.. Enumerable.Range(0, 2 * chips).Select(_ => random.Next())];
        return SpreadingMatrix.FromSigns(chips, mapping.Columns, Entry);

        int Entry(int chip, int column)
        {
            (int group, int index) = Math.DivRem(column, mapping.GroupColumns);
            int iColumns = 1 << mapping.IBits;
            int rail = index < iColumns ? 0 : 1;
            int word = rail == 0 ? (group * iColumns) + index : (group << mapping.QBits) + index - iColumns;
            return int.IsOddInteger(int.PopCount(checks[(2 * chip) + rail] & word)) ? -1 : 1;
        }
    }
}
