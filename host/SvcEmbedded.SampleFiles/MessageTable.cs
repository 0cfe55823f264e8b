using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles;

/// <summary>The layout of a CSV table whose header names a "message" or a "payload" column.</summary>
/// <param name="Syntax">Gives the column's name.</param>
/// <param name="Separator">The header's separator, which holds for every row.</param>
/// <param name="Column">The index of the message column, from 0.</param>
/// <param name="Width">The number of cells in the header.</param>
internal sealed record MessageTable(MessageSyntax Syntax, Separator Separator, int Column, int Width)
{
    private const int MaxLinesPerRow = 100;

    /// <summary>The layout that a header gives, or null if the line has no cell with the column's name.</summary>
    public static MessageTable? FromHeader(Memory<char> line, MessageSyntax syntax)
    {
        if (!line.Span.Contains(syntax.ColumnName, StringComparison.OrdinalIgnoreCase))
            return null;
        return Separator
            .OfTables.Select(separator => (Separator: separator, Names: separator.Fields(line).ToList()))
            .Select(header => new MessageTable(
                syntax,
                header.Separator,
                header.Names.FindLastIndex(name => IsColumnName(Cell.Parse(TextCleaner.Unwrap(name)), syntax)),
                header.Names.Count
            ))
            .Where(table => table.Column >= 0)
            .MaxBy(table => table.Width);
    }

    /// <summary>The layout of a header of several columns behind # or %, as NumPy writes it, or else null.</summary>
    public static MessageTable? FromComment(ReadOnlySpan<char> line, MessageSyntax syntax) =>
        line is ['#' or '%', .. var text] && FromHeader(text.ToArray(), syntax) is { Width: > 1 } table ? table : null;

    /// <summary>
    /// The message cell of the row that starts with this line. Null for a comment, an empty row or the header again.
    /// </summary>
    public Cell? ReadRow(Memory<char> line, LineReader lines, TextCleaner cleaner)
    {
        TextCleaner.Normalise(line.Span);
        if (cleaner.InComment || line.Span.TrimStart(' ') is ['#' or '%' or '/' or '`', ..])
            line = cleaner.Clean(line);
        line = JoinQuotedLines(line, lines);
        if (line.Span.Trim(" \t,;\"[]").IsEmpty)
            return null;

        // A cell before the message may hold a comment mark, as in "50%".
        int start = Separator.Fields(line).Take(Column).Sum(field => field.Length + 1);
        if (start > line.Length)
            return IsQuotedComment(line.Span)
                ? null
                : throw new InputException($"it has no {Syntax.ColumnName} column");
        if (IsQuotedComment(line.Span) && (Column == 0 || line.Span[start..].Trim("\t,;\"").IsEmpty))
            return null;
        Memory<char> rest = TextCleaner.Unwrap(cleaner.Clean(line[start..]));
        Cell[] cells = [.. Separator.Fields(rest).Select(field => Cell.Parse(field))];
        CheckWidth(cells);
        if (Column > 0 && IsTotal(Cell.Parse(Separator.Fields(line).First())))
            throw new InputException($"it is a row of totals, whose sum is no {Syntax.ColumnName}: remove it");
        return IsColumnName(cells[0], Syntax) ? null : cells[0];
    }

    private static bool IsColumnName(Cell cell, MessageSyntax syntax) =>
        cell.Text.Span.Equals(syntax.ColumnName, StringComparison.OrdinalIgnoreCase);

    private static bool IsTotal(Cell label) => label.Text.Span is "Total" or "TOTAL" or "Grand Total" or "Sum";

    private static bool IsQuotedComment(ReadOnlySpan<char> line) =>
        line is ['"', '#' or '%', ' ', ..] or ['"', '/', '/', ..];

    /// <summary>
    /// Refuses a row with more cells than the header, since an unquoted separator may have moved or split its message.
    /// Neither can have happened to a first cell that a word follows, but a payload may look like a word.
    /// </summary>
    private void CheckWidth(Cell[] fromMessage)
    {
        int width = Column + Array.FindLastIndex(fromMessage, cell => cell.Kind != CellKind.Empty) + 1;
        if (width <= Width || (Column == 0 && Syntax.Packet is null && fromMessage[1].Kind != CellKind.Number))
            return;
        throw new InputException(
            $"it has {width} cells, but the header has {Width}: "
                + $"name every column, and put quotes around a cell that has {Separator.Name}"
        );
    }

    /// <summary>Appends the following lines while a quoted cell is open, as one with a line break is.</summary>
    private Memory<char> JoinQuotedLines(Memory<char> line, LineReader lines)
    {
        static bool IsOpen(Memory<char> field) =>
            field.Span.TrimStart(' ') is ['"', ..] text && Separator.QuotedLength(text) == 0;
        if (!line.Span.Contains('"') || !Separator.Fields(line).Any(IsOpen))
            return line;
        char[] row = line.ToArray();
        for (int count = 1; count < MaxLinesPerRow && row.Length < LineReader.MaxLength; count++)
        {
            if (!lines.TryRead(out Memory<char> next))
                break;
            row = [.. row, ' ', .. next.Span];
            if (row.AsSpan().Count('"') % 2 == 0)
                return row;
        }

        throw new InputException("a quote in it is never closed");
    }
}
