using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// The cells of one row of a matrix, and the line number where the row starts. The line is 0 for JSON, whose messages
/// give the row number instead.
/// </summary>
internal sealed record TextRow(int Line, List<Cell> Cells)
{
    /// <summary>
    /// Whether bits are written without separators, so that 0110 is four entries. The first of several cells is not
    /// evidence, since it may be a row number such as 10.
    /// </summary>
    public static bool HaveBitRuns(IReadOnlyList<TextRow> rows)
    {
        int withRuns = rows.Count(row => row.HasBitRun());
        int withBits = rows.Count(row => row.Cells.Exists(cell => cell.IsBits));
        return withRuns > withBits / 2 && !rows.Any(row => row.Cells.Exists(cell => cell.Value < 0));
    }

    public static int CountCells(IEnumerable<TextRow> rows, CellKind kind) =>
        rows.Sum(row => row.Cells.Count(cell => cell.Kind == kind));

    /// <summary>
    /// Converts rows to a grid. Every cell must be a value, and all rows must have the same number of entries.
    /// </summary>
    public static NumberGrid ToGrid(IReadOnlyList<TextRow> rows)
    {
        bool bitRuns = HaveBitRuns(rows);
        bool signs = CountCells(rows, CellKind.Signs) > CountCells(rows, CellKind.Number);
        string DescribePosition(int row) => rows[row].Line > 0 ? $"line {rows[row].Line}" : $"row {row + 1}";
        for (int row = 0; row < rows.Count; row++)
        {
            foreach ((int index, Cell cell) in rows[row].Cells.Index())
            {
                if (DescribeBadCell(cell, signs, bitRuns) is string fault)
                    throw new InputException($"{DescribePosition(row)}, cell {index + 1} {fault}");
            }
        }

        bool eachCharIsEntry = signs || bitRuns;
        int[] widths =
        [
            .. rows.Select(row => eachCharIsEntry ? row.Cells.Sum(cell => cell.Text.Length) : row.Cells.Count),
        ];
        int width = MostFrequent(widths);
        if (Array.FindIndex(widths, other => other != width) is >= 0 and int odd)
        {
            throw new InputException(
                $"{DescribePosition(odd)} has {widths[odd]} entries, "
                    + $"but {DescribePosition(Array.IndexOf(widths, width))} has {width}: the rows are ragged"
            );
        }

        ImportLimits.CheckShape(rows.Count, width);

        IEnumerable<Cell> cells = rows.SelectMany(row => row.Cells);
        IEnumerable<double> values = eachCharIsEntry
            ? cells.SelectMany(cell => cell.Text.ToArray()).Select(ValueOf)
            : cells.Select(cell => cell.Value);
        int[]? lines = rows[0].Line > 0 ? [.. rows.Select(row => row.Line)] : null;
        return new NumberGrid(rows.Count, width, [.. values], lines);
    }

    /// <summary>The most frequent value, and the larger value in a tie. Zero for an empty sequence.</summary>
    public static int MostFrequent(IEnumerable<int> widths) =>
        widths.CountBy(width => width).DefaultIfEmpty().MaxBy(pair => (pair.Value, pair.Key)).Key;

    private static double ValueOf(char signOrBit) =>
        signOrBit switch
        {
            '-' => -1,
            '0' => 0,
            _ => 1,
        };

    private bool HasBitRun() => Cells.Skip(Cells.Count > 1 ? 1 : 0).Any(cell => cell.IsBits && cell.Text.Length > 1);

    private static string? DescribeBadCell(Cell cell, bool signs, bool bitRuns) =>
        cell.Kind switch
        {
            CellKind.Empty => "is empty",
            CellKind.Text when cell.Text.Span is "..." or "..," or ".." or "\u2026" =>
                "is '...': the matrix was printed with entries left out, so save it to a file instead",
            CellKind.Text when cell.Text.Span.Contains('\uFFFD') =>
                $"is {cell.Quoted}, with a byte that is not Unicode text: save the file as UTF-8",
            CellKind.Text => $"is {cell.Quoted}, which is not {(signs ? "made of + and -" : "a real number")}",
            CellKind.Number when signs => $"is {cell.Quoted}, but the other entries are + and -",
            CellKind.Signs when !signs => $"is {cell.Quoted}, but the other entries are numbers",
            CellKind.Number when bitRuns && !cell.IsBits => $"is {cell.Quoted}, which is not made of 0 and 1",
            _ => null,
        };
}
