using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Text;

/// <summary>The delimiter between the cells of a line. A space stands for any run of spaces and tabs.</summary>
internal readonly record struct Separator(char Character)
{
    /// <summary>The separators that a table with a header may have.</summary>
    public static readonly Separator[] OfTables = [new(','), new(';'), new('\t')];

    /// <summary>The maximum number of cells in a line: a row of the widest matrix, and as many labels again.</summary>
    public const int MaxCells = 8192;

    private const int MaxLinesTried = 64;
    private const int MaxCharsTried = 4096;

    public static Separator Space { get; } = new(' ');

    // In order of preference in a tie, so that 1,0;-1,0 is two numbers with decimal commas.
    public static Separator[] All { get; } = [new('\t'), new(';'), new('|'), new('&'), new(','), Space, new(':')];

    public string Name =>
        Character switch
        {
            '\t' => "tabs",
            ';' => "semicolons",
            ',' => "commas",
            ' ' => "spaces",
            _ => $"'{Character}'",
        };

    /// <summary>Chooses the separator that splits a sample of the lines into the most numbers and signs.</summary>
    public static Separator Detect(IReadOnlyList<ReadOnlyMemory<char>> lines)
    {
        int stride = (lines.Count / MaxLinesTried) + 1;
        ReadOnlyMemory<char>[] tried =
        [
            .. lines.Where((_, i) => i % stride == 0).Select(line => line[..Math.Min(line.Length, MaxCharsTried)]),
        ];
        List<Cell> cells = [];
        return All.MaxBy(separator => tried.Sum(line => separator.Score(line, cells)));
    }

    /// <summary>
    /// The length of the quoted text at the start, with both its quotes, or 0 if no quote opens and closes there. A
    /// doubled quote does not close it.
    /// </summary>
    public static int QuotedLength(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (text[length..] is ['"', .. var quoted])
        {
            int close = quoted.IndexOf('"');
            if (close < 0)
                return 0;
            length += close + 2;
        }

        return length;
    }

    /// <summary>The text of every cell of a line, empty or not, with its quotes and padding.</summary>
    public IEnumerable<Memory<char>> Fields(Memory<char> line)
    {
        while (true)
        {
            int length = CellLength(line.Span);
            yield return line[..length];
            if (length == line.Length)
                yield break;
            line = line[(length + 1)..];
        }
    }

    /// <summary>Replaces the list's contents with the line's cells, without the empty cells at either end.</summary>
    public void Split(ReadOnlyMemory<char> line, List<Cell> cells)
    {
        cells.Clear();
        int empties = 0;
        while (!line.IsEmpty)
        {
            int length = CellLength(line.Span);
            var cell = Cell.Parse(line[..length]);
            line = line[Math.Min(line.Length, length + 1)..];
            if (cell.Kind == CellKind.Empty)
            {
                bool isInnerGap = cells.Count > 0 && Character != ' ';
                if (isInnerGap)
                    empties++;
                continue;
            }

            SizeLimit.Check(cells.Count + empties + 1, MaxCells, "cells in a line");
            for (; empties > 0; empties--)
                cells.Add(Cell.Parse(default));
            cells.Add(cell);
        }
    }

    // A word scores negatively, so that the few numbers in a line of prose do not decide.
    private static int CellScore(Cell cell) =>
        cell.Kind switch
        {
            CellKind.Number or CellKind.Signs => 2,
            CellKind.Text => -1,
            CellKind.Empty => 0,
        };

    /// <summary>Scores how well this separator suits a line. The list is scratch space.</summary>
    private int Score(ReadOnlyMemory<char> line, List<Cell> cells)
    {
        Split(line, cells);

        // One line of values outweighs any number of lines that are merely split.
        int score = cells.Sum(CellScore);
        if (score > 0)
            return score * (MaxLinesTried + 1);

        // Where no cell is a value, a separator that splits the line at all still gives the better message.
        return cells.Count > 1 ? 1 : 0;
    }

    // A separator inside double quotes does not end the cell.
    private int CellLength(ReadOnlySpan<char> rest)
    {
        int start = 0;
        while (Character != ' ' && start < rest.Length && rest[start] == ' ')
            start++;
        start += QuotedLength(rest[start..]);
        int end = Character == ' ' ? rest[start..].IndexOfAny(' ', '\t') : rest[start..].IndexOf(Character);
        return end < 0 ? rest.Length : start + end;
    }
}
