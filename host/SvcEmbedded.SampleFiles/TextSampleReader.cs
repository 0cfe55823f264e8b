using System.Buffers;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles;

/// <summary>
/// Reads text with one block per line. Titles, comments and a size line may precede the samples, and a title or a
/// comment may be the header. The first row of numbers fixes the separator and the column layout. A later comment may
/// rename the columns.
/// </summary>
internal sealed partial class TextSampleReader(Quantiser quantiser, BlockQueue queue, Action<string> warn)
{
    private const int MaxLeadingChars = 4 << 20;

    private static readonly SearchValues<char> TableRuleChars = SearchValues.Create("-+=|: ");
    private static readonly SearchValues<char> NumericChars = SearchValues.Create("0123456789+-.,;|eEij() \t\uFFFD");
    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789abcdefABCDEF");

    private readonly List<Cell> cells = [];
    private readonly double[] values = new double[2 * queue.ValuesPerBlock];
    private readonly short[] block = new short[2 * queue.ValuesPerBlock];

    // The non-sample lines since the last row of samples. The oldest are dropped to bound memory.
    private readonly Queue<LeadingLine> leadingLines = [];
    private int leadingChars;
    private Separator separator;
    private SampleColumns? columns;
    private string header = "";
    private bool hasSkippedSizeLine;

    public void Read(TextReader input)
    {
        var lines = new LineReader(input, queue.Flush);
        var cleaner = new TextCleaner();
        while (lines.TryRead(out Memory<char> raw))
        {
            if (columns is null && TextEncoding.IsBinary(raw.Span))
                throw new InputException("it is not text: it has control characters");
            bool mayBeComment = cleaner.InComment || raw.Span.TrimStart(" \t\"") is ['#' or '%' or '/', ..];
            string? comment = mayBeComment ? raw.ToString() : null;
            ReadOnlyMemory<char> line = TextCleaner.Unwrap(cleaner.Clean(raw));
            if (comment is not null && line.Span.Trim('"').IsEmpty)
                KeepLeadingLine(new LeadingLine(lines.LineNumber, CommentText(comment), IsComment: true));
            else if (!line.IsEmpty)
                ReadLine(line, lines.LineNumber);
        }

        if (cleaner.InComment)
            throw new InputException("a block comment in it is never closed");
    }

    private static string CommentText(string comment)
    {
        Memory<char> text = CommentMarks().Replace(comment, "").ToCharArray();
        return TextCleaner.Unwrap(new TextCleaner().Clean(text)).ToString();
    }

    private static bool LooksNumeric(Cell cell) =>
        !cell.Text.Span.ContainsAnyExcept(NumericChars) && cell.Text.Span is not ['i' or 'j' or 'e' or 'E', ..];

    private static bool IsComplex(Cell cell) => SampleCell.ParseComplex(cell) is not null;

    private void KeepLeadingLine(LeadingLine line)
    {
        leadingLines.Enqueue(line);
        leadingChars += line.Text.Length;
        while (leadingChars > MaxLeadingChars || leadingLines.Count > SizeLimit.MaxTableLines)
            leadingChars -= leadingLines.Dequeue().Text.Length;
    }

    private void ReadLine(ReadOnlyMemory<char> line, long number)
    {
        // Concatenated files repeat their header.
        if (columns is not null && line.Span.SequenceEqual(header))
            return;
        if (columns is null || columns.Shape.IsComplex)
            line = SampleCell.JoinComplex(line);
        if (columns is null)
            separator = Separator.Detect([line]);
        separator.Split(line, cells);
        SampleCell.ReadHexadecimal(cells);
        if (cells.Count == 0 || (columns is null && TrySkipLeadingLine(line, number)))
            return;
        if (columns is null || leadingLines.Count > 0)
            FindColumns(line);
        Add(columns!.Locate(cells, number), number);
    }

    private bool TrySkipLeadingLine(ReadOnlyMemory<char> line, long number)
    {
        int complex = cells.Count(IsComplex);
        int words = cells.Count(cell => cell.Kind == CellKind.Text) - complex;
        int numbers = cells.Count(cell => cell.Kind == CellKind.Number) + (2 * complex);
        if (numbers == 0 && !line.Span.ContainsAnyExcept(TableRuleChars))
            return true;

        // A row of numbers with mixed separators must be reported as an error, not skipped as a title.
        bool prose =
            words > 0 && (words >= numbers || 2 * numbers < queue.ValuesPerBlock) && !cells.TrueForAll(LooksNumeric);
        bool counts = Cell.AreConsecutiveFrom(0, cells) || (cells.Count > 4 && Cell.AreConsecutiveFrom(1, cells));
        bool numbered = numbers > 2 && cells.Count % (queue.ValuesPerBlock / 2) == 0 && counts;
        bool size =
            !hasSkippedSizeLine
            && cells.Count <= 2
            && queue.ValuesPerBlock > 2
            && cells.TrueForAll(cell => cell is { IsInteger: true, Value: > 0 });
        if (IsBareHexadecimal() || (!prose && !numbered && !size))
            return false;

        SizeLimit.Check(number, SizeLimit.MaxTableLines, "lines above the first row of samples");
        if (!prose)
            warn($"Skipped line {number}, as {(size ? "a size" : "a header that numbers the columns")}.");
        if (size)
            hasSkippedSizeLine = true;
        else
            KeepLeadingLine(new LeadingLine(number, line.ToString(), IsComment: false));
        return true;
    }

    private bool IsBareHexadecimal() =>
        cells.Count >= queue.ValuesPerBlock
        && cells.TrueForAll(cell => cell.Text.Length is 4 or 8 && !cell.Text.Span.ContainsAnyExcept(HexDigits))
        && cells.Exists(cell => cell.Kind == CellKind.Text);

    private void FindColumns(ReadOnlyMemory<char> row)
    {
        RowShape shape = columns?.Shape ?? new RowShape(queue.ValuesPerBlock / 2, IsComplex: cells.Exists(IsComplex));
        var found = SampleHeader.Find(leadingLines, separator, shape, cells.Count);
        leadingLines.Clear();
        leadingChars = 0;
        if (columns is not null && (found is null || found.Line.Text == header))
            return;

        header = found?.Line.Text ?? "";
        bool startsWithEmptyCell = found is { StartsWithEmptyCell: true } && !row.Span.StartsWith(separator.Character);
        columns = new SampleColumns(shape, found, startsWithEmptyCell, cells);
        if (columns.Ignored.Length > 0)
            warn($"Skipped these columns: {Phrases.List(columns.Ignored)}.");
    }

    private void Add(ReadOnlySpan<int> indexes, long line)
    {
        bool isComplex = columns!.Shape.IsComplex;
        int valuesPerCell = isComplex ? 2 : 1;

        // In a complex file, an all-real row of twice the width would otherwise be misread as y and h.
        if (isComplex && indexes.Length > columns.Shape.Width && !cells.Exists(IsComplex))
            throw new InputException($"line {line} has no complex number, but the first row of samples has");
        Span<double> row = values.AsSpan(0, valuesPerCell * indexes.Length);
        for (int i = 0; i < indexes.Length; i++)
        {
            Cell cell = cells[indexes[i]];
            (double, double)? complex = isComplex ? SampleCell.ParseComplex(cell) : null;
            if (complex is null && cell.Kind != CellKind.Number)
                throw CellError(line, indexes[i], NotANumber(isComplex));
            if (isComplex)
                (row[2 * i], row[(2 * i) + 1]) = complex ?? (cell.Value, 0);
            else
                row[i] = cell.Value;
        }

        if (quantiser.FindInvalidValue(row) is (int index, string fault))
            throw CellError(line, indexes[index / valuesPerCell], fault);
        quantiser.Convert(row, block);
        queue.Add(block.AsSpan(0, row.Length));
    }

    private string NotANumber(bool isComplex)
    {
        if (IsBareHexadecimal())
            return "is not a decimal number: put 0x before each hexadecimal one";
        return isComplex ? "is not a number" : "is not a real number";
    }

    private InputException CellError(long line, int index, string fault)
    {
        string detail = cells[index].Kind == CellKind.Empty ? "is empty" : $"({cells[index].Quoted}) {fault}";
        return new InputException($"line {line}, cell {index + 1} {detail}");
    }

    // Matches comment markers, with any label such as "columns:". A spreadsheet may put a quote before the marker.
    [GeneratedRegex(@"(?<=\A\s*""?)[#%/*]+ *(?:[A-Za-z ]{1,24}[:=] +)?|\*/\s*\z")]
    private static partial Regex CommentMarks();
}
