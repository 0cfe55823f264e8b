using System.Buffers;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Finds matrix literals in brackets, as written in MATLAB, Python and C and as printed by NumPy. If there are inner
/// brackets, each inner pair is a row. Otherwise a semicolon or a line ending ends a row.
/// </summary>
/// <remarks>
/// One pass over the characters tracks the bracket depth and collects the rows of the open literal. A literal that
/// closes with two or more rows of values is listed under the name of the variable that it is assigned to. An error in
/// a literal is reported only if that literal is chosen, since a script has many other brackets.
/// </remarks>
internal sealed partial class MatrixLiteralScanner
{
    // The number of characters on each side of a literal that are searched for its name and for operators.
    private const int MaxContextChars = 256;

    // MATLAB's line continuation.
    private const string Continuation = "...";

    private static readonly SearchValues<char> TokenEnds = SearchValues.Create(" \t,;[]{}()");

    private readonly List<NamedArray<NumberGrid>> found = [];
    private readonly List<TextRow> rows = [];
    private TextRow? row;
    private int tokens;
    private int depth;
    private int firstLine;
    private string before = "";
    private bool nested;

    // Why the open literal cannot be read. It is reported only if this literal is chosen as the matrix.
    private string? error;

    public static IReadOnlyList<NamedArray<NumberGrid>> Find(IReadOnlyList<TextLine> lines)
    {
        var scanner = new MatrixLiteralScanner();
        string continuedText = "";
        foreach (TextLine line in lines)
        {
            scanner.Scan(line, continuedText);
            continuedText = ContinuedText(line.Text.Span);
        }

        if (scanner.depth > 0 && scanner.IsMatrix())
        {
            throw new InputException(
                $"the bracket at line {scanner.firstLine} is never closed: the file may be cut short"
            );
        }

        return scanner.found;
    }

    /// <summary>
    /// Returns the line if its statement continues on the next line, as after "C =". Otherwise returns an empty string.
    /// </summary>
    private static string ContinuedText(ReadOnlySpan<char> line)
    {
        bool continues = line is [.., '=' or '(' or '-' or '*'] || line.EndsWith(Continuation);
        return continues && line.Length < MaxContextChars ? line.TrimEnd('.').ToString() : "";
    }

    private static bool HasValues(TextRow row) =>
        row.Cells.Count(cell => cell.Kind != CellKind.Text) > 1 || row.Cells is [{ IsRun: true }];

    private void Scan(TextLine line, string continuedText)
    {
        ReadOnlySpan<char> text = line.Text.Span;
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            bool opens = c is '[' or '{' || (c == '(' && depth > 0);
            if (opens)
            {
                if (depth == 0)
                    BeginLiteral(line.Number, continuedText + text[Math.Max(0, i - MaxContextChars)..i].ToString());
                OpenBracket(line.Number);
            }
            else if (depth == 0 || c is ' ' or '\t' or ',')
            {
                continue;
            }
            else if (c == ';')
            {
                row = null;
            }
            else if (c is ']' or '}' or ')')
            {
                row = null;
                depth--;
                if (depth == 0)
                    EndLiteral(after: text[(i + 1)..Math.Min(text.Length, i + MaxContextChars)].ToString());
            }
            else if (text[i..] is Continuation && !nested)
            {
                // The row stays open.
                return;
            }
            else
            {
                int length = TokenLength(text, i);
                Add(line.Number, Cell.Parse(line.Text.Slice(i, length)));
                i += length - 1;
            }
        }

        if (depth == 1)
            EndRowAtLineEnd(line);
    }

    // A continuation mark may directly follow the last token of a line.
    private int TokenLength(ReadOnlySpan<char> line, int start)
    {
        int end = line[start..].IndexOfAny(TokenEnds);
        if (end > 0)
            return end;
        bool isContinued = !nested && line.EndsWith(Continuation);
        return line.Length - start - (isContinued ? Continuation.Length : 0);
    }

    private void EndRowAtLineEnd(TextLine line)
    {
        if (row is { Cells.Count: > 1 } && line.Text.Span is [.., ','])
        {
            error ??=
                $"line {line.Number} ends in a comma, so the brackets hold one flat list: "
                + "put each row in brackets of its own";
        }

        row = null;
    }

    private void BeginLiteral(int line, string textBefore)
    {
        firstLine = line;
        before = textBefore;
        nested = false;
        error = null;
    }

    private void OpenBracket(int line)
    {
        depth++;
        SizeLimit.Check(depth, ImportLimits.MaxNesting, "nested brackets");
        if (depth > 2)
            error ??= $"line {line} opens a third level of brackets: keep one matrix of rows in the file";
        else if (depth == 2 && !nested && rows.Count > 0)
            error ??= $"line {line} has brackets among plain entries";
        nested |= depth > 1;
        row = null;
    }

    private void Add(int line, Cell cell)
    {
        tokens++;
        SizeLimit.Check(tokens, ImportLimits.MaxTokens, "values");
        if (nested && depth == 1)
            error ??= $"line {line} has {cell.Quoted} outside the brackets of a row";
        if (row is null)
        {
            row = new TextRow(line, []);
            rows.Add(row);
            SizeLimit.Check(rows.Count, SizeLimit.MaxTableLines, "rows");
        }

        row.Cells.Add(cell);
    }

    private bool IsMatrix() => rows.Count(HasValues) > 1;

    private void EndLiteral(string after)
    {
        if (IsMatrix())
        {
            // Nothing is evaluated, so whatever could transpose or negate the entries is refused.
            Match head = AllowedBefore().Match(before[(before.LastIndexOf(';') + 1)..]);
            if (!head.Success || !AllowedAfter().IsMatch(after))
            {
                error ??=
                    $"the matrix at line {firstLine} is part of an expression, which is not evaluated: "
                    + "save its result to a file instead";
            }

            TextRow[] kept = [.. rows];
            string? reason = error;
            NumberGrid Load() => reason is null ? TextRow.ToGrid(kept) : throw new InputException(reason);
            string name = head.Groups["name"].Success ? head.Groups["name"].Value : $"line{firstLine}";
            found.Add(new NamedArray<NumberGrid>(name, $"{kept.Length} rows from line {firstLine}", Load));
            SizeLimit.Check(found.Count, SizeLimit.MaxArrays, "arrays");
        }

        rows.Clear();
    }

    // What may precede a literal: a declaration and its =, then a positive scale factor and calls that only set the
    // type.
    [GeneratedRegex(
        @"\A([^=]*?\b(?<name>[A-Za-z_](?>\w*))(?>\s*)(?>\[[^=]*)?=)?"
            + @"(?>\s|[\d./*()]|sqrt|(np|numpy|torch)\.|array|asarray|matrix|tensor|u?int\d+|single|double|logical)*\z"
    )]
    private static partial Regex AllowedBefore();

    // What may follow a literal: a positive scale factor and a type, up to the end of the statement.
    [GeneratedRegex(@"\A(?>\s|[\d./*(),]|sqrt|(np|numpy|math)\.|dtype *= *[\w.'""]+)*(;|\z)")]
    private static partial Regex AllowedAfter();
}
