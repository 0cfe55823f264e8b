using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// The BGM baseline: blocks of the binary Golay sequences (−1)^(Σ x_π(r)·x_π(r+1) + c·x), one block per permutation π,
/// restricted to a random set of rows. Each block uses whichever of several random permutations is least coherent with
/// the earlier blocks.
/// </summary>
internal static class GolayMatrix
{
    private const int PermutationsTried = 64;

    public static Column[] Build(MatrixShape shape, SeededRandom random, CancellationToken cancel)
    {
        int variables = MinVariables(shape);
        int[] rows = Baselines.SampleDistinct(shape.Chips, 1 << variables, random);
        Column Linear(int c) => Column.FromSigns(shape.Chips, chip => Hadamard.Sylvester(c, rows[chip]));
        Column Quadratic(int[] permutation) =>
            Column.FromSigns(shape.Chips, chip => QuadraticSign(permutation, rows[chip]));

        Column[] linear = [.. Enumerable.Range(0, 1 << variables).Select(Linear)];
        List<Column> columns = [];
        while (columns.Count < shape.Columns)
        {
            cancel.ThrowIfCancellationRequested();

            // Blocks are cosets of the linear part, so one sequence shows all of a block's inner products.
            Column quadratic = Enumerable
                .Range(0, PermutationsTried)
                .Select(_ => Quadratic(Baselines.SampleDistinct(variables, variables, random)))
                .MinBy(candidate => MaxAbsInnerProduct(shape.Chips, candidate, columns));
            columns.AddRange(linear.Take(shape.Columns - columns.Count).Select(column => column ^ quadratic));
        }

        return [.. columns];
    }

    public static int QuadraticSign(int[] permutation, int x)
    {
        int sum = 0;
        for (int r = 0; r + 1 < permutation.Length; r++)
            sum += (x >> permutation[r]) & (x >> permutation[r + 1]) & 1;
        return 1 - (2 * (sum & 1));
    }

    /// <summary>
    /// The minimum number m of Boolean variables that gives enough rows and columns. A permutation and its reverse give
    /// the same block, so m variables give m!/2 blocks of 2^m columns.
    /// </summary>
    private static int MinVariables(MatrixShape shape)
    {
        int variables = 2;
        long blocks = 1;
        while ((1 << variables) < shape.Chips || (blocks << variables) < shape.Columns)
        {
            variables++;
            blocks *= variables;
        }

        return variables;
    }

    private static int MaxAbsInnerProduct(int chips, Column candidate, List<Column> columns) =>
        columns.Select(column => Math.Abs(chips - (2 * column.Distance(candidate)))).DefaultIfEmpty().Max();
}
