using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles;

/// <summary>Parses the messages to encode, from command-line arguments or from a text file.</summary>
internal static partial class MessageReader
{
    private const int MaxTitleLines = 100;

    private static readonly Separator[] ListSeparators = [new(','), new(';'), Separator.Space];

    public static int Parse(string text, Mapping mapping) => MessageCell.Parse(Cell.Parse(text.AsMemory()), mapping);

    /// <summary>Encodes each message in a file as it is read, flushing the output before each wait for input.</summary>
    public static void Encode(string path, Mapping mapping, IMessageWriter writer, CancellationToken cancel) =>
        Read(path, mapping, writer.Write, beforeWait: () =>
        {
            cancel.ThrowIfCancellationRequested();
            writer.Flush();
        });

    /// <summary>
    /// Passes each message in a file to a callback as it is read, and returns the number of messages.
    /// </summary>
    public static long Read(string path, Mapping mapping, Action<int> onMessage, Action beforeWait)
    {
        using TextReader text = InputFile.OpenText(path);
        return InputFile.WithFileName(path, () => Read(new LineReader(text, beforeWait), mapping, onMessage));
    }

    /// <summary>
    /// Reads messages and returns their number. If a header names a "message" column, as the output of decode does,
    /// only that column is read, and titles above the header are skipped. Otherwise every cell is a message.
    /// </summary>
    public static long Read(LineReader lines, Mapping mapping, Action<int> onMessage)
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
                table = count == 0 ? MessageTable.FromComment(line.Span) : null;
                line = cleaner.Clean(line);
                table ??= count == 0 ? MessageTable.FromHeader(line) : null;
                if (table is not null)
                    continue;
            }

            long number = lines.LineNumber;
            int[] messages;
            try
            {
                messages = [.. MessageCells(line).Select(cell => MessageCell.Parse(cell, mapping))];
            }
            catch (InputException error)
            {
                var located = new InputException($"line {number}: {error.Message}");
                if (table is not null || count > 0)
                    throw located;
                bool isWords = Word().IsMatch(line.Span);
                string advice = $". A header must name a column '{MessageTable.ColumnName}'";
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
        return count > 0 ? count : throw new InputException("it holds no message");

        IEnumerable<Cell> MessageCells(Memory<char> line) =>
            table is null ? ListCells(line)
            : table.ReadRow(line, lines, cleaner) is Cell cell ? [cell]
            : [];
    }

    /// <summary>The cells of a line with no header, where any mix of separators may stand between messages.</summary>
    private static IEnumerable<Cell> ListCells(Memory<char> line)
    {
        if (line.Span is ",0")
            throw new InputException($"it is pandas' header for an index: name the column '{MessageTable.ColumnName}'");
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
