using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Codegen.Import;

/// <summary>Removes the columns of a table that are not part of its matrix.</summary>
internal static class TableColumns
{
    private const int MaxLabelColumns = 4;
    private const int MaxLabelNumberLength = 4;

    /// <summary>Removes index or label columns from the left, and returns the number of columns removed.</summary>
    public static int DropLabels(List<TextRow> rows, bool bitRuns)
    {
        int dropped = 0;
        while (dropped < MaxLabelColumns && StartWithLabels(rows, bitRuns))
        {
            rows.ForEach(row => row.Cells.RemoveAt(0));
            dropped++;
        }

        return dropped;
    }

    /// <summary>Removes the columns that are empty in every row.</summary>
    public static void DropEmptyColumns(List<TextRow> rows)
    {
        bool IsEmpty(int column) => rows.TrueForAll(row => row.Cells[column].Kind == CellKind.Empty);
        int shortest = rows.Min(row => row.Cells.Count);
        HashSet<int> spacing = [.. Enumerable.Range(0, shortest).Where(IsEmpty)];
        if (spacing.Count == 0)
            return;
        for (int i = 0; i < rows.Count; i++)
            rows[i] = rows[i] with { Cells = [.. rows[i].Cells.Where((_, column) => !spacing.Contains(column))] };
    }

    private static bool StartWithLabels(List<TextRow> rows, bool bitRuns)
    {
        if (rows.Count < 2 || rows.Exists(row => row.Cells.Count < 2))
            return false;
        Cell[] column = [.. rows.Select(row => row.Cells[0])];
        bool areWholeNumbers = column.All(cell => cell.IsInteger && cell.Value >= 0);
        bool areRuns = bitRuns && column.All(cell => cell.IsBits);
        return areWholeNumbers && !areRuns ? IsIndex(column) : AreNames(column);
    }

    // A matrix has only two values, so a column of three or more distinct numbers is an index.
    private static bool IsIndex(Cell[] column) =>
        Cell.AreConsecutiveFrom(1, column)
        || (column.Length > 2 && column.DistinctBy(cell => cell.Value).Count() == column.Length);

    // A column of names can be dropped unless a matrix entry is joined to the end of a name. So either no name ends in
    // a digit or sign, or each name ends in a different number.
    private static bool AreNames(Cell[] column)
    {
        if (column.Any(cell => cell.Kind != CellKind.Text))
            return false;
        string[] endings = [.. column.Select(Ending)];
        if (endings.All(ending => ending.Length == 0))
            return true;
        bool areNumbered = endings.All(IsLabelNumber) && endings.Distinct().Count() == endings.Length;
        bool mayBeTwoEntries = column.Length == 2 && endings[1].StartsWith('-');
        return areNumbered && !mayBeTwoEntries;
    }

    private static string Ending(Cell name) => name.Text[name.Text.Span.TrimEnd("0123456789+-").Length..].ToString();

    private static bool IsLabelNumber(string ending) =>
        ending.Length is > 0 and <= MaxLabelNumberLength && char.IsAsciiDigit(ending[^1]);
}
