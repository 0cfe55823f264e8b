using System.Buffers;
using System.Text.RegularExpressions;

namespace SvcEmbedded.Common.Text;

/// <summary>
/// Normalises the characters and removes the comments of one file's lines, in place. Give it the lines in order, since
/// a block comment may span lines.
/// </summary>
internal sealed partial class TextCleaner
{
    // The code of a full-width character minus the code of its ASCII equivalent.
    private const int FullWidthOffset = 0xFEE0;

    private static readonly SearchValues<char> CommentStarts = SearchValues.Create("#%/\"");

    // The text that ends the open block comment, or null outside a block comment.
    private string? commentEnd;

    public bool InComment => commentEnd is not null;

    /// <summary>
    /// Removes the markup around a row: brackets, a final separator, and LaTeX's rules and dollar signs.
    /// </summary>
    public static Memory<char> Unwrap(Memory<char> line)
    {
        Span<char> span = line.Span;
        if (span.ContainsAny('\\', '$'))
        {
            foreach (ValueMatch match in Latex().EnumerateMatches(span))
                span.Slice(match.Index, match.Length).Fill(' ');
        }

        return line.TrimStart(" [({").TrimEnd(" \t])},;");
    }

    /// <summary>Replaces look-alike characters with ASCII.</summary>
    public static void Normalise(Span<char> line)
    {
        if (!line.ContainsAnyExceptInRange(' ', '~'))
            return;
        foreach (ref char c in line)
            c = ToAscii(c);
    }

    /// <summary>Normalises the line, and replaces its comments with spaces. A quoted cell holds no comment.</summary>
    public Memory<char> Clean(Memory<char> line)
    {
        Span<char> rest = line.Span;
        Normalise(rest);

        // The fence around a block of Markdown.
        if (rest.StartsWith("```"))
            return default;
        while (!rest.IsEmpty)
        {
            if (commentEnd is not null)
            {
                int close = rest.IndexOf(commentEnd);
                int length = close < 0 ? rest.Length : close + commentEnd.Length;
                rest[..length].Fill(' ');
                rest = rest[length..];
                commentEnd = close < 0 ? commentEnd : null;
            }
            else if (rest.IndexOfAny(CommentStarts) is >= 0 and int start)
            {
                rest = rest[start..];
                rest = rest[0] == '"' ? SkipQuoted(rest, line.Span[..^rest.Length]) : StartComment(rest);
            }
            else
            {
                break;
            }
        }

        return line.TrimEnd();
    }

    /// <summary>
    /// Returns the text after a quoted cell. A spreadsheet also quotes a comment line, so a comment mark may directly
    /// follow a line's first quote.
    /// </summary>
    private static Span<char> SkipQuoted(Span<char> rest, ReadOnlySpan<char> before)
    {
        bool isQuotedComment = before.IsWhiteSpace() && rest[1..].TrimStart() is ['#' or '%' or '/', ..];
        bool startsCell = before is [] or [.., ' ' or '\t' or ',' or ';' or '|'];
        return rest[(startsCell && !isQuotedComment ? Math.Max(1, Separator.QuotedLength(rest)) : 1)..];
    }

    /// <summary>
    /// Blanks the line comment that starts here, or the opening mark of a block comment. Returns the text still to
    /// scan.
    /// </summary>
    private Span<char> StartComment(Span<char> rest)
    {
        if (rest is ['/', '*', ..] || rest.TrimEnd() is "%{" or "#{")
        {
            commentEnd = rest[0] == '/' ? "*/" : $"{rest[0]}}}";
            rest[..2].Fill(' ');
            return rest[2..];
        }

        bool isLoneSlash = rest is ['/'] or ['/', not '/', ..];
        if (isLoneSlash || SpreadsheetError().IsMatch(rest))
            return rest[1..];
        rest.Fill(' ');
        return [];
    }

    private static char ToAscii(char c) =>
        c switch
        {
            '\t' => c,
            '\u2212' or (>= '\u2010' and <= '\u2015') or '\uFE63' => '-',
            '\u201C' or '\u201D' or '\u201E' => '"',
            '\u2018' or '\u2019' => '\'',
            >= '\uFF01' and <= '\uFF5E' => (char)(c - FullWidthOffset),

            // Invisible marks, and the end-of-file byte of DOS.
            (>= '\u200B' and <= '\u200F') or '\u2060' or '\uFEFF' or '\u001A' => ' ',
            _ => char.IsWhiteSpace(c) ? ' ' : c,
        };

    [GeneratedRegex(@"\$|\\\\|\\(hline|toprule|midrule|bottomrule)")]
    private static partial Regex Latex();

    // Spreadsheet errors such as #N/A. If one in the first cell were taken for a comment, its row would be silently
    // lost.
    [GeneratedRegex(@"\A#(N/A|NAME\?|[A-Z/0]{3,7}!|#+ *[,;\t] *[-+#\d])")]
    private static partial Regex SpreadsheetError();
}
