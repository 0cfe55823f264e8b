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
    private const int LargestSize = 9999;

    // In a narrower table, a header too often has as many cells as a row, so a full width is no evidence of a row.
    private const int NarrowestTellingWidth = 8;

    private const int ShortestDamagedRun = 4;

    // The stems of the labels on full-width rows, such as the r of r1.
    private readonly HashSet<string> labels;
    private readonly bool mostlyNumbers;

    public RowClassifier(IReadOnlyList<TextRow> rows)
    {
        BitRuns = TextRow.HaveBitRuns(rows);
        Width = TextRow.Commonest(rows.Where(IsMostlyEntries).Select(Entries));
        labels = [.. rows.Where(IsLabelledRow).Select(Stem)];
        mostlyNumbers = TextRow.CountCells(rows, CellKind.Number) > TextRow.CountCells(rows, CellKind.Signs);
    }

    /// <summary>Whether bits are written without separators, so that 0110 is four entries.</summary>
    public bool BitRuns { get; }

    /// <summary>The usual number of entries in a row. Zero where no row is mostly entries.</summary>
    public int Width { get; }

    /// <summary>Whether the row, after any leading words, numbers the columns from 0 or from 1.</summary>
    public static bool IsNumberedHeader(TextRow row)
    {
        Cell[] numbers = [.. row.Cells.SkipWhile(cell => cell.Kind == CellKind.Text)];
        return numbers.Length > 2 && (Cell.CountFrom(0, numbers) || Cell.CountFrom(1, numbers));
    }

    public bool MayStandAbove(TextRow row) => IsProse(row) || IsNumberedHeader(row) || IsSize(row);

    /// <summary>
    /// Whether the row may be text below the matrix. Values followed by a single word, as in TRUE,FA, are instead a
    /// truncated last row.
    /// </summary>
    public bool MayStandBelow(TextRow row) => IsProse(row) && (row.Cells[0].Kind == CellKind.Text || Words(row) > 1);

    public bool IsProse(TextRow row)
    {
        int words = Words(row);
        if (words == 0)
            return false;
        int entries = Entries(row);
        bool hasFewEntries = 2 * entries < Width;
        bool isMostlyWords = words > 1 && words >= entries;

        // A labelled row that is truncated is still a matrix row. So is a full-width row with entries for a quarter of
        // its width.
        bool isLabelled = entries > 0 && labels.Contains(Stem(row));
        bool isFullWidth = row.Cells.Count == Width && Width >= NarrowestTellingWidth && 4 * entries >= Width;
        return (hasFewEntries || isMostlyWords) && !isLabelled && !isFullWidth;
    }

    /// <summary>Whether the row may state the matrix's number of rows, of columns, or both.</summary>
    public bool IsSize(TextRow row) =>
        row.Cells.Count <= 2 && Entries(row) != Width && row.Cells.TrueForAll(IsDimension);

    /// <summary>Whether the row is a ruled line, such as ===== or the line under a Markdown header.</summary>
    public bool IsRule(TextRow row)
    {
        string marks = RuleMarks(row);
        return row.Cells.TrueForAll(cell => cell.Text.Length > 1 && !cell.Text.Span.ContainsAnyExcept(marks));
    }

    private static bool IsDimension(Cell cell) =>
        cell is { IsWhole: true, Value: >= 1 and <= LargestSize } && cell.Text.Span[0] != '0';

    private static string Stem(TextRow row) => row.Cells[0].Text.Span.TrimEnd("0123456789:").ToString();

    private static int Words(TextRow row) =>
        row.Cells.Count(cell => cell.Kind == CellKind.Text && DamagedEntries(cell) == 0);

    /// <summary>
    /// Estimates how many entries a text cell held before it was corrupted. Zero for an ordinary word.
    /// </summary>
    private static int DamagedEntries(Cell cell)
    {
        ReadOnlySpan<char> text = cell.Text.Span[..Math.Min(cell.Text.Length, SpreadingMatrix.MaxColumns)];
        if (DateOrTime().IsMatch(text))
            return 0;

        // Signs or bits with a stray character: at least three quarters of the characters are valid.
        int sound = text.Count('+') + text.Count('-') + text.Count('0') + text.Count('1');
        if (text.Length >= ShortestDamagedRun && 4 * sound >= 3 * text.Length)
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

    private bool IsMostlyEntries(TextRow row) => Entries(row) > Words(row);

    private bool IsLabelledRow(TextRow row) =>
        row.Cells[0].Kind == CellKind.Text && Entries(row) >= Width && IsMostlyEntries(row) && !IsNumberedHeader(row);

    private int Entries(TextRow row) => row.Cells.Sum(EntriesIn);

    private int EntriesIn(Cell cell) =>
        cell.Kind switch
        {
            CellKind.Number => BitRuns ? cell.Text.Length : 1,
            CellKind.Signs => cell.Text.Length,
            CellKind.Text => DamagedEntries(cell),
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
