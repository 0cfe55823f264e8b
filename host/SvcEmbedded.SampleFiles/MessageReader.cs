using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles;

/// <summary>Parses the messages or payloads to encode, from command-line arguments or from a text file.</summary>
internal static partial class MessageReader
{
    private const int MaxTitleLines = 100;

    private static readonly Separator[] ListSeparators = [new(','), new(';'), Separator.Space];

    public static BurstContent Parse(string text, MessageSyntax syntax) => syntax.Parse(Cell.Parse(text.AsMemory()));

    /// <summary>Encodes each message in a file as it is read, flushing the output before each wait for input.</summary>
    public static void Encode(string path, MessageSyntax syntax, IMessageWriter writer, CancellationToken cancel) =>
        Read(path, syntax, writer.Write, beforeWait: () =>
        {
            cancel.ThrowIfCancellationRequested();
            writer.Flush();
        });

    /// <summary>
    /// Passes each message in a file to a callback as it is read, and returns the number of messages.
    /// </summary>
    public static long Read(string path, MessageSyntax syntax, Action<BurstContent> onMessage, Action beforeWait)
    {
        using TextReader text = InputFile.OpenText(path);
        return InputFile.WithFileName(path, () => Read(new LineReader(text, beforeWait), syntax, onMessage));
    }

    /// <summary>
    /// Reads messages and returns their number. If a header names the syntax's column, as the output of decode and
    /// receive does, only that column is read, and titles above the header are skipped. Otherwise every cell is read.
    /// </summary>
    public static long Read(LineReader lines, MessageSyntax syntax, Action<BurstContent> onMessage)
    {
        var cleaner = new TextCleaner();
        MessageTable? table = null;
        long count = 0;

        // The error of the first line of words. It stands unless a header follows, which makes that line a title.
        InputException? titleError = null;
        while (lines.TryRead(out Memory<char> line))
        {
            if (table is null)
            {
                table = count == 0 ? MessageTable.FromComment(line.Span, syntax) : null;
                line = cleaner.Clean(line);
                table ??= count == 0 ? MessageTable.FromHeader(line, syntax) : null;
                if (table is not null)
                    continue;
            }

            long number = lines.LineNumber;
            BurstContent[] messages;
            try
            {
                messages = [.. MessageCells(line).Select(syntax.Parse)];
            }
            catch (InputException error)
            {
                var located = new InputException($"line {number}: {error.Message}");
                if (table is not null || count > 0)
                    throw located;
                bool isWords = Word().IsMatch(line.Span);
                string advice = $". A header must name a column '{syntax.ColumnName}'";
                titleError ??= isWords ? new InputException(located.Message + advice) : located;
                if (!isWords || number > MaxTitleLines)
                    throw titleError;
                continue;
            }

            if (table is null && titleError is not null && messages.Length > 0)
                throw titleError;
            Array.ForEach(messages, onMessage);
            count += messages.Length;
        }

        if (cleaner.InComment)
            throw new InputException("a block comment in it is never closed");
        if (table is null && titleError is not null)
            throw titleError;
        return count > 0 ? count : throw new InputException($"it holds no {syntax.ColumnName}");

        IEnumerable<Cell> MessageCells(Memory<char> line) =>
            table is null ? ListCells(line, syntax.ColumnName)
            : table.ReadRow(line, lines, cleaner) is Cell cell ? [cell]
            : [];
    }

    /// <summary>The cells of a line with no header, where any mix of separators may stand between messages.</summary>
    private static IEnumerable<Cell> ListCells(Memory<char> line, string columnName)
    {
        if (line.Span is ",0")
            throw new InputException($"it is pandas' header for an index: name the column '{columnName}'");
        bool isMatrixLiteral = line.Span.ContainsAny('[', ']');
        line = TextCleaner.Unwrap(line);
        if (!isMatrixLiteral && line.Span.TrimStart().ContainsAny(';', '\t') && CommaInNumber().IsMatch(line.Span))
            throw new InputException("its commas may be decimal marks or separators: use one kind of separator");
        IEnumerable<Memory<char>> fields = [line];
        foreach (Separator separator in ListSeparators)
            fields = fields.SelectMany(separator.Fields);

        // A comment that a spreadsheet has quoted leaves its first quote behind.
        return fields.Select(field => Cell.Parse(field)).Where(cell => cell.Text.Span is not ("" or "\""));
    }

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex CommaInNumber();

    [GeneratedRegex(@"\b\p{L}{2}")]
    private static partial Regex Word();
}
