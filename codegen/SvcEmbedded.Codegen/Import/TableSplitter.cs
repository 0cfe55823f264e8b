using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Codegen.Import;

/// <summary>Splits the lines of a table into rows of cells.</summary>
internal static partial class TableSplitter
{
    private const int HeadingLengthLimit = 64;
    private const int MaxCharsTried = 256;

    public static (List<TextRow> Rows, Separator Separator) Split(IReadOnlyList<TextLine> lines)
    {
        lines = [.. lines.Select(line => line with { Text = TextCleaner.Unwrap(WithoutLabel(line.Text)) })];
        var separator = Separator.Detect([.. lines.Select(line => (ReadOnlyMemory<char>)line.Text)]);
        return (SplitRows(lines, separator), separator);
    }

    // MATLAB and Octave display a wide matrix as blocks of columns, each under a heading. The lines under each later
    // heading are appended to the rows of the first block.
    private static List<TextRow> SplitRows(IReadOnlyList<TextLine> lines, Separator separator)
    {
        List<TextRow> rows = [];
        int? firstOfBlock = null;
        int next = 0;
        int cells = 0;
        foreach (TextLine line in lines)
        {
            int columnsSoFar = firstOfBlock < rows.Count ? rows[firstOfBlock.Value].Cells.Count : 0;
            if (separator == Separator.Space && IsBlockHeading(line, firstColumn: columnsSoFar + 1))
            {
                firstOfBlock ??= rows.Count;
                next = firstOfBlock.Value;
                continue;
            }

            var row = new TextRow(line.Number, []);
            separator.Split(line.Text, row.Cells);
            cells += row.Cells.Count;
            SizeLimit.Check(cells, ImportLimits.MaxTokens, "cells");
            if (row.Cells.Count == 0)
                continue;
            if (next < rows.Count)
                rows[next].Cells.AddRange(row.Cells);
            else
                rows.Add(row);
            next++;
        }

        return rows;
    }

    private static bool IsBlockHeading(TextLine line, int firstColumn)
    {
        if (line.Text.Length >= HeadingLengthLimit)
            return false;
        Match heading = BlockHeading().Match(line.Text.ToString());
        return heading.Success && heading.Groups[1].Value == $"{firstColumn}";
    }

    private static Memory<char> WithoutLabel(Memory<char> line)
    {
        var labels = ColonLabel().EnumerateMatches(line.Span[..Math.Min(line.Length, MaxCharsTried)]);
        return labels.MoveNext() ? line[labels.Current.Length..] : line;
    }

    [GeneratedRegex(@"\A\s*Columns? (\d+)( (through|and) \d+)?:?\z")]
    private static partial Regex BlockHeading();

    // Matches the label in "row 3: 1, -1, 1, 1", which ends in a different separator than the entries do.
    [GeneratedRegex(@"\A[\w ]{1,32}[:=](?= *[-+\d.]+ *[,;] *[-+\d.]+ *[,;] *[-+\d.]+ *[,;])")]
    private static partial Regex ColonLabel();
}
