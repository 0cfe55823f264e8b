using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>Four of the paper's five baseline matrices. <see cref="GolayMatrix"/> is the fifth.</summary>
internal static class Baselines
{
    private const int ChebyshevDoublings = 3;
    private const int ChebyshevSpacing = 5;

    /// <summary>Independent, equally likely signs.</summary>
    public static Column[] Bernoulli(MatrixShape shape, SeededRandom random) =>
        DrawDistinctColumns(shape, () => Column.Random(shape.Chips, random));

    /// <summary>
    /// PM: random rows and columns of the circulant matrix of the shortest m-sequence that is long enough.
    /// </summary>
    public static Column[] PartialMSequence(MatrixShape shape, SeededRandom random)
    {
        int fieldOrder = 2 << int.Log2(Math.Max(shape.Chips, shape.Columns));
        IReadOnlyList<int> powers = new GaloisField(fieldOrder).Powers;
        int Entry(int row, int column) => 1 - (2 * (powers[(row + column) % powers.Count] & 1));
        return RandomSubmatrix(shape, powers.Count, Entry, random);
    }

    /// <summary>PHM: random rows and columns of a Hadamard matrix.</summary>
    public static Column[] PartialHadamard(MatrixShape shape, int order, SeededRandom random) =>
        RandomSubmatrix(shape, order, Hadamard.Of(order), random);

    /// <summary>CBM: the signs of every fifth value of the Chebyshev map of degree 8, column after column.</summary>
    public static Column[] Chaotic(MatrixShape shape, SeededRandom random)
    {
        double x = 1;
        int NextSign(int chip)
        {
            // Draws the initial value, and a new value whenever rounding has put the orbit on the fixed point x = 1.
            if (x == 1)
                x = (2 * random.NextDouble()) - 1;

            // T₈ is T₂ applied three times. Unlike cos(8·acos x), this form rounds identically on every machine.
            for (int step = 0; step < ChebyshevDoublings * ChebyshevSpacing; step++)
                x = (2 * x * x) - 1;
            return x < 0 ? -1 : 1;
        }

        return DrawDistinctColumns(shape, () => Column.FromSigns(shape.Chips, NextSign));
    }

    /// <summary>Draws <paramref name="count"/> distinct integers from 0 to bound − 1, in random order.</summary>
    public static int[] SampleDistinct(int count, int bound, SeededRandom random)
    {
        int[] all = [.. Enumerable.Range(0, bound)];
        random.Shuffle<int>(all);
        return all[..count];
    }

    private static Column[] RandomSubmatrix(
        MatrixShape shape,
        int order,
        Func<int, int, int> entry,
        SeededRandom random
    )
    {
        int[] rows = SampleDistinct(shape.Chips, order, random);
        int[] columns = SampleDistinct(shape.Columns, order, random);
        return Array.ConvertAll(columns, column => Column.FromSigns(shape.Chips, chip => entry(rows[chip], column)));
    }

    /// <summary>Draws the columns. Repeats are skipped until every possible column has been drawn.</summary>
    private static Column[] DrawDistinctColumns(MatrixShape shape, Func<Column> draw)
    {
        List<Column> columns = [];
        HashSet<Column> seen = [];
        while (columns.Count < shape.Columns)
        {
            if (seen.Count == Column.PossibleCount(shape.Chips))
                seen.Clear();
            Column column = draw();
            if (seen.Add(column))
                columns.Add(column);
        }

        return [.. columns];
    }
}
