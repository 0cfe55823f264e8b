using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles;

/// <summary>
/// Maps the cells of a row to y and h: by the header's column names if it has them, and otherwise by position.
/// </summary>
internal sealed partial class SampleColumns
{
    private readonly int[] order;

    // The number of leading index cells (0 or 1), and the number of cells per row if the header fixes it.
    private readonly int leadingCells;
    private readonly int? expectedCells;

    // The next row's expected first cell, if that column is taken as an index only because it counts up.
    private double? nextIndex;

    /// <param name="shape">The layout of a block.</param>
    /// <param name="header">The header, if there is one.</param>
    /// <param name="startsWithEmptyCell">
    /// Whether the header starts with an empty cell, as above an index column.
    /// </param>
    /// <param name="first">The first row of samples.</param>
    public SampleColumns(RowShape shape, SampleHeader? header, bool startsWithEmptyCell, List<Cell> first)
    {
        Shape = shape;
        List<Cell> names = header?.Cells ?? [];
        int[]? named = header?.ColumnOrder();
        bool hasExtraCell = named is not null ? first.Count == names.Count + 1 : shape.IsBlockWidth(first.Count - 1);
        if (hasExtraCell && !(named is null && shape.IsBlockWidth(first.Count)))
        {
            bool headerNamesIndex =
                named is null && names.Count == first.Count && IndexName().IsMatch(names[0].Text.Span);
            bool isLabel = first[0].Kind == CellKind.Text && SampleCell.ParseComplex(first[0]) is null;
            bool isSurelyIndex = startsWithEmptyCell || isLabel || IsEncodeOutputRow(first) || headerNamesIndex;
            bool mayCountRows = first[0].Value is 0 or 1;
            leadingCells = isSurelyIndex || mayCountRows ? 1 : 0;
            if (mayCountRows && !isSurelyIndex)
                nextIndex = first[0].Value;
        }

        order = [.. (named ?? Enumerable.Range(0, 2 * shape.Width)).Select(index => index + leadingCells)];
        expectedCells = named is null ? null : names.Count + leadingCells;
        IEnumerable<string> unused = names
            .Where((_, index) => named is not null && !named.Contains(index))
            .Select(name => name.Quoted)
            .Where(name => name != "'message'");
        Ignored = [.. Enumerable.Repeat("the first", leadingCells), .. unused];
    }

    public RowShape Shape { get; }

    /// <summary>The names of the skipped columns, except for the "message" column that encode writes.</summary>
    public string[] Ignored { get; }

    /// <summary>Validates a row, and returns the cell indexes of y, followed by those of h if the row has h.</summary>
    public ReadOnlySpan<int> Locate(List<Cell> row, long line)
    {
        int values = row.Count - leadingCells;
        if (expectedCells is not null && row.Count != expectedCells)
            throw new InputException($"line {line} has {row.Count} cells, but the header calls for {expectedCells}");
        if (expectedCells is null && !Shape.IsBlockWidth(values))
        {
            string kind = Shape.IsComplex ? "complex values" : "values";
            string afterIndex = leadingCells > 0 ? " after its index" : "";
            throw new InputException(
                $"line {line} has {values} {kind}{afterIndex}, "
                    + $"but {Shape.Chips} chips take {Shape.Width} for y, or {2 * Shape.Width} for y and h"
            );
        }

        if (nextIndex is not null && row[0].Value != nextIndex)
        {
            throw new InputException(
                $"line {line} has a value too many, and the first, {row[0].Quoted}, does not count the rows: "
                    + "name the columns in a header"
            );
        }

        nextIndex++;
        return order.AsSpan(0, expectedCells is null ? values : order.Length);
    }

    // Detects encode's output with the header removed, as by tail or grep: a message, then a noiseless block.
    private static bool IsEncodeOutputRow(List<Cell> row) =>
        row.Count > 4
        && row[0] is { IsInteger: true, Value: >= 0 }
        && row[1].Value != 0
        && row.Skip(1).All(cell => Math.Abs(cell.Value) == Math.Abs(row[1].Value));

    [GeneratedRegex(
        @"\A(message|index|block|row|id|n|no|time|Unnamed: 0)\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex IndexName();
}
