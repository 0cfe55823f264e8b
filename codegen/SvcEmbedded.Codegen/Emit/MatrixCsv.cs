using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>Writes the matrix as CSV of 1 and -1, with one row per chip.</summary>
internal static class MatrixCsv
{
    public static string Format(SpreadingMatrix matrix) =>
        string.Concat(Enumerable.Range(0, matrix.Chips).Select(chip => Row(matrix, chip)));

    private static string Row(SpreadingMatrix matrix, int chip)
    {
        IEnumerable<string> entries = Enumerable
            .Range(0, matrix.Columns)
            .Select(column => matrix[chip, column] > 0 ? "1" : "-1");
        return string.Join(',', entries) + "\n";
    }
}
