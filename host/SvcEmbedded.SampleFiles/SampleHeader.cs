using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles;

/// <summary>A line of text before the samples. For a comment, Text excludes the comment marker.</summary>
internal sealed record LeadingLine(long Number, string Text, bool IsComment);

/// <summary>
/// A header line that names the columns. It must either identify every sample column or merely number the columns. Any
/// other header is rejected, because samples in the wrong order would silently decode to wrong messages.
/// </summary>
internal sealed partial class SampleHeader
{
    private const int Absent = -1;
    private const int MaxEllipses = 4;

    private readonly RowShape shape;
    private readonly ColumnName?[] names;

    private SampleHeader(LeadingLine line, Separator separator, RowShape shape)
    {
        Line = line;
        this.shape = shape;
        separator.Split(line.Text.AsMemory(), Cells);
        StartsWithEmptyCell =
            line.Text.StartsWith(separator.Character) || line.Text.StartsWith("\"\"", StringComparison.Ordinal);
        IsSpaceSeparated = separator == Separator.Space;
        names = [.. Cells.Select(cell => Usable(ColumnName.Parse(cell.Text.Span)))];

        // If other names have chip numbers, a name with no number (such as i) is an index, not a sample.
        if (names.Any(name => name?.Chip is not null))
            names = [.. names.Select(name => name?.Chip is null && name?.DuplicateNumber is null ? null : name)];

        ColumnName? Usable(ColumnName? name) => (name?.Rail is null) == shape.IsComplex ? name : null;
    }

    public LeadingLine Line { get; }

    public List<Cell> Cells { get; } = [];

    /// <summary>Whether the header starts with an empty cell, as above an index column.</summary>
    public bool StartsWithEmptyCell { get; }

    private bool IsSpaceSeparated { get; }

    private int KnownNameCount => names.Count(name => name is not null);

    private Cell LastUnknown => Cells[Math.Max(0, Array.FindLastIndex(names, name => name is null))];

    private bool IsMostlyKnown =>
        KnownNameCount >= Math.Min(2, shape.Width) && 2 * KnownNameCount >= Math.Min(Cells.Count, shape.Width + 1);

    /// <summary>
    /// Finds the header among the lines before a row of samples with the given number of cells. Returns null if all the
    /// lines are titles or notes.
    /// </summary>
    public static SampleHeader? Find(IEnumerable<LeadingLine> lines, Separator separator, RowShape shape, int rowCells)
    {
        List<SampleHeader> headers = [];
        foreach (LeadingLine line in lines)
        {
            // NumPy takes a header as one string, so its separator need not be that of the rows.
            SampleHeader best = Separator
                .All.Prepend(separator)
                .Select(other => new SampleHeader(line, other, shape))
                .MaxBy(header => (header.KnownNameCount, header.MatchesRowWidth(rowCells)))!;
            if (!IsAbbreviatedList(line) && (best.MatchesRowWidth(rowCells) || best.IsMostlyKnown))
                headers.Add(best);
            else
                RejectNonStandardOrder(line);
        }

        if (headers.Count == 0)
            return null;
        SampleHeader chosen = headers.FindLast(header => header.IsMostlyKnown) ?? headers[^1];
        if (headers.Find(other => !other.IsRedundantWith(chosen)) is SampleHeader second)
        {
            throw new InputException(
                $"lines {second.Line.Number} and {chosen.Line.Number} both name the columns: keep one header"
            );
        }

        return chosen;
    }

    /// <summary>
    /// The cell index of each value of y, and then of h if present. Null if the header merely numbers the columns.
    /// </summary>
    public int[]? ColumnOrder()
    {
        if (!IsMostlyKnown)
            return OnlyNumbersColumns() ? null : throw UnknownColumnError();
        int[] found = FindSlots();
        bool namesH = found.AsSpan(shape.Width).ContainsAnyExcept(Absent);
        int[] wanted = namesH ? found : found[..shape.Width];
        if (Array.IndexOf(wanted, Absent) is >= 0 and int missing)
        {
            throw new InputException(
                $"the header at line {Line.Number} lacks the column {shape.NameOf(missing)}, "
                    + $"which {shape.Chips} chips need"
            );
        }

        // Enough unrecognised columns to hold h are accepted, as h, only if y is in standard order and their names are
        // sequential.
        if (namesH || Cells.Count - KnownNameCount < shape.Width)
            return wanted;
        int next = wanted[0] + shape.Width;
        bool isStandardOrder = wanted.SequenceEqual(Enumerable.Range(wanted[0], shape.Width));
        if (isStandardOrder && Cells.Count == next + shape.Width && AreSequential(Cells[next..]))
            return [.. Enumerable.Range(wanted[0], 2 * shape.Width)];
        throw UnknownColumnError();
    }

    // A few ellipses mark an abbreviated list. R and readr also put dots in full headers, but by the dozen.
    private static bool IsAbbreviatedList(LeadingLine line) => Ellipsis().Count(line.Text) is > 0 and <= MaxEllipses;

    /// <summary>
    /// Throws if a note describes a non-standard column order: "i0,q0,i1,..." is accepted, but "i0..i14, q0..q14" is
    /// not.
    /// </summary>
    private static void RejectNonStandardOrder(LeadingLine line)
    {
        ColumnName[] named =
        [
            .. Word()
                .Matches(line.Text)
                .Select(word => ColumnName.Parse(word.ValueSpan))
                .OfType<ColumnName>()
                .Where(name => name is { Rail: not null, Chip: not null }),
        ];
        bool isStandardOrder =
            named.Index().All(item => item.Item.Rail == item.Index % 2) && named is not [{ IsChannel: true }, ..];
        if (named.Length > 1 && !isStandardOrder)
        {
            throw new InputException(
                $"line {line.Number} tells of another order than i0, q0, i1, q1, ...: name every column in a header"
            );
        }
    }

    /// <summary>Whether the names are sequential, such as V1, V2, V3 or a spreadsheet's A, B, C.</summary>
    private static bool AreSequential(List<Cell> cells)
    {
        Match[] parts = [.. cells.Select(cell => Numbered().Match(cell.Text.ToString()))];
        bool hasOneStem = parts.DistinctBy(part => (part.Groups[1].Value, part.Groups[3].Value)).Count() == 1;
        if (parts.All(part => part.Success) && hasOneStem)
        {
            Cell[] numbers = [.. parts.Select(part => Cell.Parse(part.Groups[2].Value.AsMemory()))];
            return Cell.AreConsecutiveFrom((int)numbers[0].Value, numbers);
        }

        return cells
            .Index()
            .All(item =>
                item.Item.Text.Span.Equals(SpreadsheetColumnName(item.Index), StringComparison.OrdinalIgnoreCase)
            );
    }

    private static string SpreadsheetColumnName(int index) =>
        index < 0 ? "" : SpreadsheetColumnName((index / 26) - 1) + (char)('A' + (index % 26));

    /// <summary>
    /// Whether this line has a name for each cell of the row. Prose and commented-out data rows are excluded, since
    /// their lengths can match by chance.
    /// </summary>
    private bool MatchesRowWidth(int rowCells)
    {
        bool isAsWide = Cells.Count >= Math.Max(shape.Width, 2) && Math.Abs(Cells.Count - rowCells) <= 1;
        int numbered = Cells.Count(cell => cell.Text.Span.ContainsAnyInRange('0', '9'));
        bool isProse = IsSpaceSeparated && 2 * Math.Max(KnownNameCount, numbered) < Cells.Count;
        bool isCommentedOutRow = Line.IsComment && 2 * Cells.Count(IsValue) > Cells.Count;
        return isAsWide && !isProse && !isCommentedOutRow;

        static bool IsValue(Cell cell) =>
            cell.Kind == CellKind.Number
            || cell.Text.Span.StartsWith("0x")
            || SampleCell.ParseComplex(cell) is not null;
    }

    // Whether this line is a repeat of the chosen header, a line of units, or mere column numbers.
    private bool IsRedundantWith(SampleHeader chosen) =>
        Line.Text == chosen.Line.Text
        || Cells.Skip(1).DistinctBy(cell => cell.Text.ToString()).Count() == 1
        || (!IsMostlyKnown && OnlyNumbersColumns());

    /// <summary>
    /// Whether the names, after any index column, are sequential: across the whole row, or across y and then across h.
    /// </summary>
    private bool OnlyNumbersColumns()
    {
        List<Cell> rest = shape.IsBlockWidth(Cells.Count) ? Cells : Cells[1..];
        bool StartsH(int index) => ColumnName.Parse(rest[index].Text.Span) is { IsChannel: true };
        bool isYThenH = rest.Count == 2 * shape.Width && !StartsH(0) && StartsH(shape.Width);
        return AreSequential(Cells)
            || AreSequential(rest)
            || (isYThenH && AreSequential(rest[..shape.Width]) && AreSequential(rest[shape.Width..]));
    }

    /// <summary>The cell index for each slot of y and h in standard order, or Absent if no column names it.</summary>
    private int[] FindSlots()
    {
        int[] found = [.. Enumerable.Repeat(Absent, 2 * shape.Width)];
        bool areNumbered = names.Any(name => name?.Chip is not null);
        bool countsFromOne = names.All(name => name is null || (name.Chip ?? name.DuplicateNumber) > 0);
        Dictionary<ColumnName, int> occurrences = [];
        foreach ((int index, ColumnName? name) in names.Index())
        {
            if (name is null)
                continue;
            occurrences[name] = occurrences.GetValueOrDefault(name) + 1;
            int chip = (name.Chip ?? name.DuplicateNumber ?? occurrences[name] - 1) - (countsFromOne ? 1 : 0);
            int slot = (shape.CellsPerChip * chip) + (name.Rail ?? 0);

            // Unnumbered names continue from y into h. A numbered name that occurs twice is y first, then h.
            if (slot >= (areNumbered || name.IsChannel ? shape.Width : found.Length))
            {
                throw new InputException(
                    $"the header has the column {Cells[index].Quoted}, but the codebook has {shape.Chips} chips"
                );
            }

            if (name.IsChannel || (slot < shape.Width && found[slot] != Absent))
                slot += shape.Width;
            if (found[slot] != Absent)
                throw new InputException($"the header has the column {Cells[index].Quoted} too often");
            found[slot] = index;
        }

        return found;
    }

    private InputException UnknownColumnError() =>
        new(
            $"the header at line {Line.Number} has the column {LastUnknown.Quoted}, "
                + $"whose place in a block is unknown. Name the columns {shape.StandardNames}, "
                + "or remove the header if they are in that order"
        );

    [GeneratedRegex(@"\A([^0-9]*)([0-9]{1,6})([^0-9]*)\z")]
    private static partial Regex Numbered();

    [GeneratedRegex(@"\.{2,}|\u2026")]
    private static partial Regex Ellipsis();

    [GeneratedRegex(@"[\w\[\]]+")]
    private static partial Regex Word();
}
