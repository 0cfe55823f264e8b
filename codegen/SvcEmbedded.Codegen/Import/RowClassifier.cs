using System.Text.RegularExpressions;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Tells the rows of a matrix from the prose, size lines, headers and ruled lines around them. It counts the entries
/// and the words in each row, and compares the counts with the usual row width. A cell that looks like a corrupt value
/// counts as entries, so a damaged row stays in the matrix and is refused there.
/// </summary>
internal sealed partial class RowClassifier
{
    private const int MaxStatedSize = 9999;

    // In a narrower table, a header too often has as many cells as a row, so a full width is no evidence of a row.
    private const int MinDistinctiveWidth = 8;

    private const int MinDamagedRunLength = 4;

    // The stems of the labels on full-width rows, such as the r of r1.
    private readonly HashSet<string> labelStems;
    private readonly bool mostlyNumbers;

    public RowClassifier(IReadOnlyList<TextRow> rows)
    {
        HasBitRuns = TextRow.HaveBitRuns(rows);
        Width = TextRow.MostFrequent(rows.Where(IsMostlyEntries).Select(CountEntries));
        labelStems = [.. rows.Where(IsLabelledRow).Select(LabelStem)];
        mostlyNumbers = TextRow.CountCells(rows, CellKind.Number) > TextRow.CountCells(rows, CellKind.Signs);
    }

    /// <summary>Whether bits are written without separators, so that 0110 is four entries.</summary>
    public bool HasBitRuns { get; }

    /// <summary>The usual number of entries in a row. Zero where no row is mostly entries.</summary>
    public int Width { get; }

    /// <summary>Whether the row, after any leading words, numbers the columns from 0 or from 1.</summary>
    public static bool IsNumberedHeader(TextRow row)
    {
        Cell[] numbers = [.. row.Cells.SkipWhile(cell => cell.Kind == CellKind.Text)];
        return numbers.Length > 2 && (Cell.AreConsecutiveFrom(0, numbers) || Cell.AreConsecutiveFrom(1, numbers));
    }

    public bool MayPrecedeMatrix(TextRow row) => IsProse(row) || IsNumberedHeader(row) || IsSizeLine(row);

    /// <summary>
    /// Whether the row may be text below the matrix. Values followed by a single word, as in TRUE,FA, are instead a
    /// truncated last row.
    /// </summary>
    public bool MayFollowMatrix(TextRow row) =>
        IsProse(row) && (row.Cells[0].Kind == CellKind.Text || CountWords(row) > 1);

    public bool IsProse(TextRow row)
    {
        int words = CountWords(row);
        if (words == 0)
            return false;
        int entries = CountEntries(row);
        bool hasFewEntries = 2 * entries < Width;
        bool isMostlyWords = words > 1 && words >= entries;

        // A labelled row that is truncated is still a matrix row. So is a full-width row with entries for a quarter of
        // its width.
        bool isLabelled = entries > 0 && labelStems.Contains(LabelStem(row));
        bool isFullWidth = row.Cells.Count == Width && Width >= MinDistinctiveWidth && 4 * entries >= Width;
        return (hasFewEntries || isMostlyWords) && !isLabelled && !isFullWidth;
    }

    /// <summary>Whether the row may state the matrix's number of rows, of columns, or both.</summary>
    public bool IsSizeLine(TextRow row) =>
        row.Cells.Count <= 2 && CountEntries(row) != Width && row.Cells.TrueForAll(IsDimension);

    /// <summary>Whether the row is a ruled line, such as ===== or the line under a Markdown header.</summary>
    public bool IsRuledLine(TextRow row)
    {
        string marks = RuleMarks(row);
        return row.Cells.TrueForAll(cell => cell.Text.Length > 1 && !cell.Text.Span.ContainsAnyExcept(marks));
    }

    private static bool IsDimension(Cell cell) =>
        cell is { IsInteger: true, Value: >= 1 and <= MaxStatedSize } && cell.Text.Span[0] != '0';

    private static string LabelStem(TextRow row) => row.Cells[0].Text.Span.TrimEnd("0123456789:").ToString();

    private static int CountWords(TextRow row) =>
        row.Cells.Count(cell => cell.Kind == CellKind.Text && CountDamagedEntries(cell) == 0);

    /// <summary>
    /// Estimates how many entries a text cell held before it was corrupted. Zero for an ordinary word.
    /// </summary>
    private static int CountDamagedEntries(Cell cell)
    {
        ReadOnlySpan<char> text = cell.Text.Span[..Math.Min(cell.Text.Length, SpreadingMatrix.MaxColumns)];
        if (DateOrTime().IsMatch(text))
            return 0;

        // Signs or bits with a stray character: at least three quarters of the characters are valid.
        int valid = text.Count('+') + text.Count('-') + text.Count('0') + text.Count('1');
        if (text.Length >= MinDamagedRunLength && 4 * valid >= 3 * text.Length)
            return text.Length;

        // Numbers spelt or separated in another way, such as (1) or 1-.
        return Letter().IsMatch(text) ? 0 : Digits().Count(text);
    }

    private string RuleMarks(TextRow row)
    {
        if (mostlyNumbers)
            return "-=:|+";

        // In a matrix of signs, dashes are a ruled line only if they fill several cells and over twice the row width.
        bool isTooLongForRow = row.Cells.Count > 1 && row.Cells.Sum(cell => cell.Text.Length) > 2 * Width;
        return isTooLongForRow ? "-:" : "=";
    }

    private bool IsMostlyEntries(TextRow row) => CountEntries(row) > CountWords(row);

    private bool IsLabelledRow(TextRow row) =>
        row.Cells[0].Kind == CellKind.Text
        && CountEntries(row) >= Width
        && IsMostlyEntries(row)
        && !IsNumberedHeader(row);

    private int CountEntries(TextRow row) => row.Cells.Sum(EntriesIn);

    private int EntriesIn(Cell cell) =>
        cell.Kind switch
        {
            CellKind.Number => HasBitRuns ? cell.Text.Length : 1,
            CellKind.Signs => cell.Text.Length,
            CellKind.Text => CountDamagedEntries(cell),
            CellKind.Empty => 0,
        };

    [GeneratedRegex(@"\A\d\d(\d\d)?([-/.:])\d\d\2\d\d")]
    private static partial Regex DateOrTime();

    // Any letter but the e of an exponent or the i or j of a complex number.
    [GeneratedRegex(@"(?<![\d.])\p{L}|[\p{L}-[eEij]]")]
    private static partial Regex Letter();

    [GeneratedRegex(@"\d[\d.]*([eE][-+]?\d+)?")]
    private static partial Regex Digits();
}
