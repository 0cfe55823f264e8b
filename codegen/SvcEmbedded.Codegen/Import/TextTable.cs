using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Reads a matrix that has one row per line, among titles, headers and labels. A line or column is skipped only if it
/// cannot be a damaged part of the matrix, and the user is told of skipped text and labels.
/// </summary>
/// <remarks>
/// <see cref="TableSplitter"/> splits the lines into cells, and <see cref="RowClassifier"/> learns from all the lines
/// what a matrix row looks like. Then these are removed in turn: ruled lines, the lines above the matrix, the lines
/// below it, and the label columns (<see cref="TableColumns"/>). The rest must be a whole matrix, and must agree with
/// any header or size line above it.
/// </remarks>
internal sealed class TextTable
{
    // A narrower table is not checked against its header, since a title can easily have more cells than its rows.
    private const int MinWidthForHeaderCheck = 5;

    private readonly List<TextRow> rows;
    private readonly Separator separator;
    private readonly ImportContext context;
    private readonly RowClassifier classifier;

    private TextTable(List<TextRow> rows, Separator separator, ImportContext context)
    {
        this.rows = rows;
        this.separator = separator;
        this.context = context;
        classifier = new RowClassifier(rows);
    }

    public static NumberGrid Read(IReadOnlyList<TextLine> lines, ImportContext context)
    {
        SizeLimit.Check(lines.Count, SizeLimit.MaxTableLines, "lines in a table");
        (List<TextRow> rows, Separator separator) = TableSplitter.Split(lines);
        return new TextTable(rows, separator, context).Read();
    }

    private NumberGrid Read()
    {
        rows.RemoveAll(classifier.IsRuledLine);
        CheckHasRows();
        TextRow[] above = RemoveLinesAbove();
        TextRow[] below = RemoveLinesBelow();
        CheckIsOneMatrix(above);
        NoteLines("Skipped the title or header at", above.Where(row => !classifier.IsSizeLine(row)));
        NoteLines("Skipped the text below the matrix at", below);
        NoteLines("Read on past an empty line or a comment, at", RowsAfterGaps());

        if (above is [.., TextRow header])
            CheckHeader(header);
        DropColumns();
        NumberGrid grid = TextRow.ToGrid(rows);
        CheckSize([.. above.Where(classifier.IsSizeLine)], grid);
        context.Format = rows[0].Cells.Count == 1 ? "text with no separator" : $"text separated by {separator.Name}";
        return grid;
    }

    private void CheckHasRows()
    {
        if (rows.Count == 0)
            throw new InputException("it holds no matrix: it is empty but for any comments");
        TextRow last = rows[^1];
        if (classifier.Width == 0)
        {
            throw new InputException(
                $"it holds no row of numbers or signs: line {last.Line}, for one, starts with {last.Cells[0].Quoted}"
            );
        }
    }

    // This method and the next always leave at least one row.
    private TextRow[] RemoveLinesAbove()
    {
        TextRow[] above = [.. rows.SkipLast(1).TakeWhile(classifier.MayPrecedeMatrix)];
        rows.RemoveRange(0, above.Length);
        return above;
    }

    private TextRow[] RemoveLinesBelow()
    {
        TextRow[] below = [.. rows.Skip(1).Reverse().TakeWhile(classifier.MayFollowMatrix).Reverse()];
        rows.RemoveRange(rows.Count - below.Length, below.Length);
        return below;
    }

    private void CheckIsOneMatrix(TextRow[] above)
    {
        bool hasNumberedHeader = above.Any(RowClassifier.IsNumberedHeader);
        bool Divides(TextRow row) =>
            classifier.IsProse(row) || (hasNumberedHeader && RowClassifier.IsNumberedHeader(row));
        if (rows.Skip(1).SkipLast(1).FirstOrDefault(Divides) is TextRow between)
        {
            throw new InputException(
                $"line {between.Line}, which starts with {between.Cells[0].Quoted}, stands between rows: "
                    + "if there are several matrices, keep one in the file"
            );
        }
    }

    private IEnumerable<TextRow> RowsAfterGaps() => rows.Where((row, i) => i > 0 && row.Line > rows[i - 1].Line + 1);

    private void CheckHeader(TextRow header)
    {
        // With spaces as the separator, the words of a title are cells too, so only a numbered header counts.
        bool namesColumns = separator != Separator.Space || RowClassifier.IsNumberedHeader(header);
        int cells = rows.Max(row => row.Cells.Count);
        if (namesColumns && cells >= MinWidthForHeaderCheck && header.Cells.Count > cells)
        {
            throw new InputException(
                $"the header at line {header.Line} has {header.Cells.Count} cells, but no row has more than {cells}: "
                    + "a column is empty or lost"
            );
        }
    }

    private void DropColumns()
    {
        int dropped = TableColumns.DropLabels(rows, classifier.HasBitRuns);
        if (dropped > 0)
        {
            string columns = dropped == 1 ? "the first column" : $"the first {dropped} columns";
            context.Notes.Add($"Skipped {columns}, as an index or labels.");
        }

        TableColumns.DropEmptyColumns(rows);
    }

    private void CheckSize(TextRow[] lines, NumberGrid grid)
    {
        double[] stated = [.. lines.SelectMany(line => line.Cells).Select(cell => cell.Value)];
        if (stated.Length == 0)
            return;
        bool fits =
            stated.SequenceEqual([grid.Rows])
            || stated.SequenceEqual([grid.Rows, grid.Columns])
            || stated.SequenceEqual([grid.Columns, grid.Rows]);
        if (!fits)
        {
            throw new InputException(
                $"line {lines[0].Line} is too short for a row, and as a size ({Phrases.List(stated)}) "
                    + $"it does not fit the {grid.Rows} rows of {grid.Columns} entries below it"
            );
        }

        NoteLines("Checked the size stated at", lines);
    }

    private void NoteLines(string what, IEnumerable<TextRow> noted)
    {
        int[] lines = [.. noted.Select(row => row.Line)];
        string noun = lines.Length > 1 ? "lines" : "line";
        if (lines.Length > 0)
            context.Notes.Add($"{what} {noun} {Phrases.List(lines)}.");
    }
}
