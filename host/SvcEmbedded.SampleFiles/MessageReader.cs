using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles;

/// <summary>Parses the messages to encode, from command-line arguments or from a text file.</summary>
internal static class MessageReader
{
    private const string ColumnName = "message";
    private const string TableSeparators = ",;\t";
    private const string ListSeparators = TableSeparators + " ";
    private const string Padding = " \"";

    public static int Parse(ReadOnlySpan<char> text, Mapping mapping) =>
        TryParse(text, mapping) ?? throw new InputException(InvalidMessageText(text, mapping));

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
    /// only that column is read. Otherwise every cell is a message.
    /// </summary>
    public static long Read(LineReader lines, Mapping mapping, Action<int> onMessage)
    {
        var cleaner = new TextCleaner();
        int? column = null;
        bool isFirst = true;
        long count = 0;
        while (lines.TryRead(out Memory<char> raw))
        {
            ReadOnlySpan<char> line = TextCleaner.Unwrap(cleaner.Clean(raw)).Span;
            if (line.IsEmpty)
                continue;
            bool isHeader = isFirst && line.Contains(ColumnName, StringComparison.OrdinalIgnoreCase);
            isFirst = false;
            if (isHeader)
            {
                column = FindColumn(line) ?? throw MissingColumnError(lines.LineNumber);
                continue;
            }

            int index = 0;
            foreach (Range range in line.SplitAny(column is null ? ListSeparators : TableSeparators))
            {
                ReadOnlySpan<char> cell = line[range].Trim(Padding);
                bool isMessage = column is null ? !cell.IsEmpty : index == column;
                if (isMessage)
                {
                    if (TryParse(cell, mapping) is not int message)
                        throw new InputException($"line {lines.LineNumber}: {InvalidMessageText(cell, mapping)}");
                    onMessage(message);
                    count++;
                }

                index++;
            }

            if (index <= column)
                throw MissingColumnError(lines.LineNumber);
        }

        return count > 0 ? count : throw new InputException("it holds no message");
    }

    /// <summary>The index of the last header cell named "message", or null if there is none.</summary>
    private static int? FindColumn(ReadOnlySpan<char> header)
    {
        int? column = null;
        int index = 0;
        foreach (Range range in header.SplitAny(TableSeparators))
        {
            if (header[range].Trim(Padding).Equals(ColumnName, StringComparison.OrdinalIgnoreCase))
                column = index;
            index++;
        }

        return column;
    }

    private static InputException MissingColumnError(long line) => new($"line {line} has no message column");

    private static int? TryParse(ReadOnlySpan<char> text, Mapping mapping) =>
        WholeNumber.Parse(text) is ulong message && message < (ulong)mapping.Messages ? (int)message : null;

    private static string InvalidMessageText(ReadOnlySpan<char> text, Mapping mapping) =>
        $"{Phrases.Quote(text)} is not a message: {mapping.Bits} bits carry 0 to {mapping.Messages - 1}, "
        + "written in decimal, as 0x... or as 0b...";
}
