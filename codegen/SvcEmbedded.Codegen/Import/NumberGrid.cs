using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>The numbers of a matrix as a file gives them, before they are converted to signs.</summary>
/// <param name="Rows">The number of rows in the file.</param>
/// <param name="Columns">The number of columns in the file.</param>
/// <param name="Values">The entries, in row-major order.</param>
/// <param name="Lines">The line number of each row, if the file is text.</param>
internal sealed record NumberGrid(int Rows, int Columns, double[] Values, int[]? Lines = null)
{
    // Relative. Wide enough for the same magnitude printed to four digits in one entry and to sixteen in another.
    private const double Tolerance = 1e-3;

    public static NumberGrid Of(SpreadingMatrix matrix)
    {
        IEnumerable<double> values = Enumerable
            .Range(0, matrix.Chips * matrix.Columns)
            .Select(i => (double)matrix[i / matrix.Columns, i % matrix.Columns]);
        return new NumberGrid(matrix.Chips, matrix.Columns, [.. values]);
    }

    public static NumberGrid FromColumnMajor(int rows, int columns, double[] values)
    {
        var byRow = new double[values.Length];
        for (int i = 0; i < byRow.Length; i++)
        {
            (int row, int column) = Math.DivRem(i, columns);
            byRow[i] = values[(column * rows) + row];
        }

        return new NumberGrid(rows, columns, byRow);
    }

    /// <summary>
    /// Converts the entries to signs: ±c becomes ±1, or else bits 0 and 1 become +1 and −1. The entries are taken as
    /// bits if zeros outnumber negative values, and an entry that does not fit that choice is reported.
    /// </summary>
    public SpreadingMatrix ToMatrix(bool transpose, ImportContext context)
    {
        if (Array.FindIndex(Values, value => !double.IsFinite(value)) is >= 0 and int missing)
            throw new InputException($"{DescribePosition(missing)} is missing or is not a finite number");
        bool bits = Values.Count(value => value == 0) > Values.Count(value => value < 0);
        double magnitude = bits ? 1 : MedianMagnitude();
        int wrong = Array.FindIndex(Values, value => bits ? value is not (0 or 1) : !HasMagnitude(value, magnitude));
        if (wrong >= 0)
            throw new InputException(DescribeBadEntry(wrong, bits, magnitude));

        if (bits)
            context.Notes.Add("Took 0 as +1 and 1 as -1.");
        else if (magnitude != 1)
            context.Notes.Add($"Took {magnitude:G6} as +1 and {-magnitude:G6} as -1.");
        (int chips, int columns) = transpose ? (Columns, Rows) : (Rows, Columns);
        if (chips > SpreadingMatrix.MaxChips)
        {
            string remedy = transpose ? "without --transpose" : "with --transpose";
            throw new InputException(
                $"that makes {chips} chips, past the limit of {SpreadingMatrix.MaxChips}: try it {remedy}"
            );
        }

        return SpreadingMatrix.FromSigns(chips, columns, Sign);

        int Sign(int chip, int column)
        {
            double value = transpose ? Values[(column * Columns) + chip] : Values[(chip * Columns) + column];
            bool isMinus = bits ? value == 1 : value < 0;
            return isMinus ? -1 : 1;
        }
    }

    private static bool HasMagnitude(double value, double magnitude) =>
        value != 0 && Math.Abs(Math.Abs(value) - magnitude) <= magnitude * Tolerance;

    private double MedianMagnitude() => Values.Select(Math.Abs).Order().ElementAt(Values.Length / 2);

    private string DescribeBadEntry(int wrong, bool bits, double magnitude)
    {
        double value = Values[wrong];
        int other = Array.FindIndex(Values, entry => value == 0 ? entry < 0 : entry == 0);
        if (value <= 0 && other >= 0)
        {
            return $"{DescribePosition(wrong)} is {value:G6} and {DescribePosition(other)} is {Values[other]:G6}: "
                + "a matrix that mixes -1, 0 and 1 is neither signs nor bits";
        }

        string usual = bits ? "0 or 1" : $"{magnitude:G6} or {-magnitude:G6}";
        return $"{DescribePosition(wrong)} is {value:G6}, but most entries are {usual}: a matrix has just two values";
    }

    private string DescribePosition(int index)
    {
        (int row, int column) = Math.DivRem(index, Columns);
        string where = Lines is null ? $"row {row + 1}" : $"line {Lines[row]}";
        return $"{where}, entry {column + 1}";
    }
}
