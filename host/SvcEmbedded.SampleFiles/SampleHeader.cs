using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles;

/// <summary>A line of text before the samples. For a comment, Text excludes the comment marker.</summary>
internal sealed record LineAbove(long Number, string Text, bool IsComment);

/// <summary>
/// A header line that names the columns. It must either identify every sample column or merely number the columns. Any
/// other header is rejected, because samples in the wrong order would silently decode to wrong messages.
/// </summary>
internal sealed partial class SampleHeader
{
    private const int Absent = -1;
    private const int MostEllipses = 4;

    private readonly RowShape shape;
    private readonly ColumnName?[] names;

    private SampleHeader(LineAbove line, Separator separator, RowShape shape)
    {
        Line = line;
        this.shape = shape;
        separator.Split(line.Text.AsMemory(), Cells);
        HasBlankCorner = line.Text.StartsWith(separator.Mark) || line.Text.StartsWith("\"\"", StringComparison.Ordinal);
        IsWords = separator == Separator.Space;
        names = [.. Cells.Select(cell => Usable(ColumnName.Parse(cell.Text.Span)))];

        // If other names have chip numbers, a name with no number (such as i) is an index, not a sample.
        if (names.Any(name => name?.Chip is not null))
            names = [.. names.Select(name => name?.Chip is null && name?.Copy is null ? null : name)];

        ColumnName? Usable(ColumnName? name) => (name?.Rail is null) == shape.IsComplex ? name : null;
    }

    public LineAbove Line { get; }

    public List<Cell> Cells { get; } = [];

    /// <summary>Whether the header starts with an empty cell, as above an index column.</summary>
    public bool HasBlankCorner { get; }

    private bool IsWords { get; }

    private int Known => names.Count(name => name is not null);

    private Cell LastUnknown => Cells[Math.Max(0, Array.FindLastIndex(names, name => name is null))];

    private bool IsMostlyKnown =>
        Known >= Math.Min(2, shape.Width) && 2 * Known >= Math.Min(Cells.Count, shape.Width + 1);

    /// <summary>
    /// Finds the header among the lines before a row of samples with the given number of cells. Returns null if all the
    /// lines are titles or notes.
    /// </summary>
    public static SampleHeader? Find(IEnumerable<LineAbove> lines, Separator separator, RowShape shape, int rowCells)
    {
        List<SampleHeader> headers = [];
        foreach (LineAbove line in lines)
        {
            // NumPy takes a header as one string, so its separator need not be that of the rows.
            SampleHeader best = Separator
                .All.Prepend(separator)
                .Select(other => new SampleHeader(line, other, shape))
                .MaxBy(header => (header.Known, header.Spans(rowCells)))!;
            if (!IsOutline(line) && (best.Spans(rowCells) || best.IsMostlyKnown))
                headers.Add(best);
            else
                RefuseOtherOrder(line);
        }

        if (headers.Count == 0)
            return null;
        SampleHeader chosen = headers.FindLast(header => header.IsMostlyKnown) ?? headers[^1];
        if (headers.Find(other => !other.AddsNothingTo(chosen)) is SampleHeader second)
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
    public int[]? Order()
    {
        if (!IsMostlyKnown)
            return OnlyCounts() ? null : throw Unknown();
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
        if (namesH || Cells.Count - Known < shape.Width)
            return wanted;
        int next = wanted[0] + shape.Width;
        bool isUsual = wanted.SequenceEqual(Enumerable.Range(wanted[0], shape.Width));
        if (isUsual && Cells.Count == next + shape.Width && Count(Cells[next..]))
            return [.. Enumerable.Range(wanted[0], 2 * shape.Width)];
        throw Unknown();
    }

    // A few ellipses mark an abbreviated list. R and readr also put dots in full headers, but by the dozen.
    private static bool IsOutline(LineAbove line) => Ellipsis().Count(line.Text) is > 0 and <= MostEllipses;

    /// <summary>
    /// Throws if a note describes a non-standard column order: "i0,q0,i1,..." is accepted, but "i0..i14, q0..q14" is
    /// not.
    /// </summary>
    private static void RefuseOtherOrder(LineAbove line)
    {
        ColumnName[] named =
        [
            .. Word()
                .Matches(line.Text)
                .Select(word => ColumnName.Parse(word.ValueSpan))
                .OfType<ColumnName>()
                .Where(name => name is { Rail: not null, Chip: not null }),
        ];
        bool isUsual =
            named.Index().All(item => item.Item.Rail == item.Index % 2) && named is not [{ IsChannel: true }, ..];
        if (named.Length > 1 && !isUsual)
        {
            throw new InputException(
                $"line {line.Number} tells of another order than i0, q0, i1, q1, ...: name every column in a header"
            );
        }
    }

    /// <summary>Whether the names are sequential, such as V1, V2, V3 or a spreadsheet's A, B, C.</summary>
    private static bool Count(List<Cell> cells)
    {
        Match[] parts = [.. cells.Select(cell => Numbered().Match(cell.Text.ToString()))];
        bool hasOneStem = parts.DistinctBy(part => (part.Groups[1].Value, part.Groups[3].Value)).Count() == 1;
        if (parts.All(part => part.Success) && hasOneStem)
        {
            Cell[] numbers = [.. parts.Select(part => Cell.Parse(part.Groups[2].Value.AsMemory()))];
            return Cell.CountFrom((int)numbers[0].Value, numbers);
        }

        return cells
            .Index()
            .All(item => item.Item.Text.Span.Equals(Letters(item.Index), StringComparison.OrdinalIgnoreCase));
    }

    private static string Letters(int index) => index < 0 ? "" : Letters((index / 26) - 1) + (char)('A' + (index % 26));

    /// <summary>
    /// Whether this line has a name for each cell of the row. Prose and commented-out data rows are excluded, since
    /// their lengths can match by chance.
    /// </summary>
    private bool Spans(int rowCells)
    {
        bool isAsWide = Cells.Count >= Math.Max(shape.Width, 2) && Math.Abs(Cells.Count - rowCells) <= 1;
        int numbered = Cells.Count(cell => cell.Text.Span.ContainsAnyInRange('0', '9'));
        bool isProse = IsWords && 2 * Math.Max(Known, numbered) < Cells.Count;
        bool isSwitchedOffRow = Line.IsComment && 2 * Cells.Count(IsValue) > Cells.Count;
        return isAsWide && !isProse && !isSwitchedOffRow;

        static bool IsValue(Cell cell) =>
            cell.Kind == CellKind.Number || cell.Text.Span.StartsWith("0x") || SampleCell.Complex(cell) is not null;
    }

    // Whether this line is a repeat of the chosen header, a line of units, or mere column numbers.
    private bool AddsNothingTo(SampleHeader chosen) =>
        Line.Text == chosen.Line.Text
        || Cells.Skip(1).DistinctBy(cell => cell.Text.ToString()).Count() == 1
        || (!IsMostlyKnown && OnlyCounts());

    /// <summary>
    /// Whether the names, after any index column, are sequential: across the whole row, or across y and then across h.
    /// </summary>
    private bool OnlyCounts()
    {
        List<Cell> rest = shape.IsBlock(Cells.Count) ? Cells : Cells[1..];
        bool StartsH(int index) => ColumnName.Parse(rest[index].Text.Span) is { IsChannel: true };
        bool isYThenH = rest.Count == 2 * shape.Width && !StartsH(0) && StartsH(shape.Width);
        return Count(Cells) || Count(rest) || (isYThenH && Count(rest[..shape.Width]) && Count(rest[shape.Width..]));
    }

    /// <summary>The cell index for each slot of y and h in standard order, or Absent if no column names it.</summary>
    private int[] FindSlots()
    {
        int[] found = [.. Enumerable.Repeat(Absent, 2 * shape.Width)];
        bool areNumbered = names.Any(name => name?.Chip is not null);
        bool countsFromOne = names.All(name => name is null || (name.Chip ?? name.Copy) > 0);
        Dictionary<ColumnName, int> times = [];
        foreach ((int index, ColumnName? name) in names.Index())
        {
            if (name is null)
                continue;
            times[name] = times.GetValueOrDefault(name) + 1;
            int chip = (name.Chip ?? name.Copy ?? times[name] - 1) - (countsFromOne ? 1 : 0);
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

    private InputException Unknown() =>
        new(
            $"the header at line {Line.Number} has the column {LastUnknown.Quoted}, "
                + $"whose place in a block is unknown. Name the columns {shape.UsualNames}, "
                + "or remove the header if they are in that order"
        );

    [GeneratedRegex(@"\A([^0-9]*)([0-9]{1,6})([^0-9]*)\z")]
    private static partial Regex Numbered();

    [GeneratedRegex(@"\.{2,}|\u2026")]
    private static partial Regex Ellipsis();

    [GeneratedRegex(@"[\w\[\]]+")]
    private static partial Regex Word();
}
