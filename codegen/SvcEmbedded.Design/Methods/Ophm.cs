using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// The paper's algorithm 1, the optimised partial Hadamard matrix. Starting from the top left corner of a Hadamard
/// matrix, it deletes one row at a time until one row per chip remains. Each deleted row is drawn from the rows whose
/// deletion leaves the minimum coherence. The lower half of the Gram matrix is updated in one pass per deletion.
/// </summary>
internal sealed class Ophm
{
    private const int MaxColumns = 1024;
    private const int MaxDefaultRestarts = 2000;

    // The number of inner product updates that take about a second.
    private const long DefaultWork = 500_000_000;

    private readonly int chips;
    private readonly int[][] rows;
    private readonly int[][] startingGram;

    public Ophm(MatrixShape shape, int order)
    {
        if (shape.Columns > MaxColumns)
        {
            throw new InputException(
                $"ophm takes at most {MaxColumns} columns, not {shape.Columns}, "
                    + "since its work grows as their cube. Use --method best"
            );
        }

        chips = shape.Chips;

        // The paper starts from a square corner, which has too few rows when there are more chips than columns.
        Func<int, int, int> hadamard = Hadamard.Of(order);
        int[] Row(int row) => [.. Enumerable.Range(0, shape.Columns).Select(column => hadamard(row, column))];
        int startingRows = chips > shape.Columns ? order : shape.Columns;
        rows = [.. Enumerable.Range(0, startingRows).Select(Row)];
        startingGram = [.. Enumerable.Range(0, shape.Columns).Select(b => new int[b])];
        foreach (int[] row in rows)
            AddRow(startingGram, row, 1);
    }

    public int DefaultRestarts => (int)Math.Clamp(DefaultWork / WorkPerRestart, 1, MaxDefaultRestarts);

    private long WorkPerRestart => (rows.Length - chips + 1L) * Mapping.Pairs(startingGram.Length);

    public Column[] Run(SeededRandom random, CancellationToken cancel)
    {
        int[][] gram = Array.ConvertAll(startingGram, row => row.ToArray());
        List<int[]> kept = [.. rows];
        while (kept.Count > chips)
        {
            cancel.ThrowIfCancellationRequested();
            List<int[]> best = LeastCoherentDeletions(gram, kept);
            int[] deleted = best[random.Next(best.Count)];
            kept.Remove(deleted);
            AddRow(gram, deleted, -1);
        }

        Column KeptPart(int column) => Column.FromSigns(chips, chip => kept[chip][column]);
        return [.. Enumerable.Range(0, gram.Length).Select(KeptPart)];
    }

    /// <summary>
    /// Equation 8: the rows whose deletion leaves the minimum coherence. All inner products have the same parity, and a
    /// deletion changes each by 1. So the maximum |inner product| falls if the deletion shrinks every pair that attains
    /// the maximum, and rises otherwise.
    /// </summary>
    private static List<int[]> LeastCoherentDeletions(int[][] gram, List<int[]> kept)
    {
        int largest = gram.Skip(1).Max(row => Math.Max(row.Max(), -row.Min()));
        List<int[]> lowering = [.. kept];
        for (int b = 1; b < gram.Length && lowering.Count > 0; b++)
        {
            // IndexOfAny is vectorised, which pays because few pairs attain the maximum.
            int a = 0;
            while (true)
            {
                int skipped = gram[b].AsSpan(a).IndexOfAny(largest, -largest);
                if (skipped < 0)
                    break;
                a += skipped;
                KeepRowsThatShrink(lowering, a, b, Math.Sign(gram[b][a]));
                a++;
            }
        }

        return lowering.Count > 0 ? lowering : kept;
    }

    private static void KeepRowsThatShrink(List<int[]> rows, int a, int b, int sign) =>
        rows.RemoveAll(row => row[a] * row[b] != sign);

    private static void AddRow(int[][] gram, int[] row, int times)
    {
        for (int b = 1; b < gram.Length; b++)
        {
            int[] products = gram[b];
            int factor = times * row[b];
            for (int a = 0; a < products.Length; a++)
                products[a] += factor * row[a];
        }
    }
}
