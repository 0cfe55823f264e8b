using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Radio.Channels;

/// <summary>Parses the bytes that firmware writes to a radio's FIFO, in hexadecimal.</summary>
internal static partial class FifoReader
{
    private const string ColumnName = "fifo";

    /// <summary>One burst, such as 561d, 56 1D or 0x56, 0x1d.</summary>
    public static byte[] Parse(string text)
    {
        string[] groups = text.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries);
        string[] digits = [.. groups.Select(group => HexBytes().Match(group).Groups["digits"].Value)];

        // Groups of unequal length are more likely a row of a table than one burst.
        if (digits.Length == 0 || digits.Any(group => group.Length == 0 || group.Length != digits[0].Length))
            throw new InputException($"{Phrases.Quote(text)} is not bytes in hexadecimal, such as 561d or 56 1d");
        return Convert.FromHexString(string.Concat(digits));
    }

    public static List<byte[]> Read(string path)
    {
        using TextReader text = InputFile.OpenText(path);
        return InputFile.WithFileName(path, () => Read(new LineReader(text, beforeWait: () => { })));
    }

    /// <summary>A burst from each line, or from the column "fifo" where a header names it, as encode's does.</summary>
    public static List<byte[]> Read(LineReader lines)
    {
        List<byte[]> bursts = [];
        var cleaner = new TextCleaner();
        (Separator Separator, int Index)? column = null;
        while (lines.TryRead(out Memory<char> line))
        {
            line = cleaner.Clean(line);
            if (line.Span.Trim(" \t,;\"").IsEmpty)
                continue;
            if (FindColumn(line) is { } named)
            {
                column = named;
                continue;
            }

            if (column is var (separator, index))
                line = separator.Fields(line).ElementAtOrDefault(index);
            try
            {
                bursts.Add(Parse(Cell.Parse(TextCleaner.Unwrap(line)).Text.ToString()));
            }
            catch (InputException error)
            {
                throw new InputException($"line {lines.LineNumber}: {error.Message}");
            }
        }

        if (cleaner.InComment)
            throw new InputException("a block comment in it is never closed");
        return bursts.Count > 0 ? bursts : throw new InputException("it holds no burst");
    }

    private static (Separator, int)? FindColumn(Memory<char> header)
    {
        foreach (Separator separator in Separator.OfTables)
        {
            foreach ((int index, Memory<char> name) in separator.Fields(header).Index())
            {
                if (Cell.Parse(name).Text.Span.Equals(ColumnName, StringComparison.OrdinalIgnoreCase))
                    return (separator, index);
            }
        }

        return null;
    }

    [GeneratedRegex(@"^(0[xX])?(?<digits>([0-9a-fA-F]{2})+)\z")]
    private static partial Regex HexBytes();
}
