using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Reads the text format that Octave's save writes by default: variables, each under a few lines of "# key: value".
/// </summary>
internal static class OctaveText
{
    private const int MaxLinesTried = 8;
    private const string NameLine = "# name: ";
    private const string TypeLine = "# type: ";

    public static bool Matches(Memory<char> text)
    {
        IEnumerable<TextLine> first = TextLine.Split(text).Take(MaxLinesTried);
        return first.Count(line => line.Text.Span.StartsWith(NameLine) || line.Text.Span.StartsWith(TypeLine)) > 1;
    }

    public static IReadOnlyList<NamedArray<NumberGrid>> Find(Memory<char> text)
    {
        List<(Dictionary<string, string> Keys, List<TextLine> Data)> variables = [];
        foreach (TextLine line in TextLine.Split(text))
        {
            if (line.Text.Span.StartsWith(NameLine))
                variables.Add(([], []));
            SizeLimit.Check(variables.Count, SizeLimit.MaxArrays, "arrays");
            if (variables.Count == 0)
                continue;
            if (line.Text.Span[0] == '#')
                AddKey(line.Text.ToString(), variables[^1].Keys);
            else
                variables[^1].Data.Add(line);
        }

        return [.. variables.Select(variable => ToNamedArray(variable.Keys, variable.Data))];
    }

    private static void AddKey(string line, Dictionary<string, string> keys)
    {
        string[] parts = line.Split(": ", 2);
        if (parts is ["# name" or "# type" or "# rows" or "# columns" or "# ndims", string value])
            keys[parts[0]["# ".Length..]] = value.Trim();
    }

    private static NamedArray<NumberGrid> ToNamedArray(Dictionary<string, string> keys, List<TextLine> data)
    {
        string type = keys.GetValueOrDefault("type", "");
        bool isVector = SizeOf(keys, data).Split(' ').Contains("1");
        bool plausible = type.EndsWith("matrix", StringComparison.Ordinal) && !isVector;
        return new(keys["name"], Phrases.Quote(type)[1..^1], () => Load(type, keys, data), plausible);
    }

    // Integer and logical types give their dimensions on one line, and then one entry per line in column-major order.
    private static bool IsColumnMajor(Dictionary<string, string> keys, List<TextLine> data) =>
        keys.ContainsKey("ndims") && data.Count > 0;

    private static string SizeOf(Dictionary<string, string> keys, List<TextLine> data) =>
        IsColumnMajor(keys, data)
            ? data[0].Text.ToString()
            : $"{keys.GetValueOrDefault("rows")} {keys.GetValueOrDefault("columns")}";

    private static NumberGrid Load(string type, Dictionary<string, string> keys, List<TextLine> data)
    {
        bool isSpecial = type.Split(' ').Intersect(["sparse", "diagonal", "permutation", "complex"]).Any();
        if (isSpecial || !type.EndsWith("matrix", StringComparison.Ordinal))
            throw new InputException($"its type is {Phrases.Quote(type)}, not a full real matrix");

        bool isColumnMajor = IsColumnMajor(keys, data);
        List<Cell> cells = [];
        Separator.Space.Split(SizeOf(keys, data).AsMemory(), cells);
        if (cells is not [{ IsInteger: true } rows, { IsInteger: true } columns])
            throw new InputException("it does not state a size of two dimensions");
        ImportLimits.CheckShape((long)rows.Value, (long)columns.Value);

        int height = (int)rows.Value;
        int width = (int)columns.Value;
        int lines = isColumnMajor ? height * width : height;
        int perLine = isColumnMajor ? 1 : width;
        int present = isColumnMajor ? data.Count - 1 : data.Count;
        if (present != lines)
        {
            throw new InputException(
                $"it states {height} by {width}, which takes {lines} lines of entries, but has {present}"
            );
        }

        List<double> values = [];
        foreach (TextLine line in data.TakeLast(lines))
        {
            Separator.Space.Split(line.Text, cells);
            if (cells.Count != perLine)
                throw new InputException($"line {line.Number} has {cells.Count} entries, not {perLine}");
            values.AddRange(cells.Select(cell => cell.Value));
        }

        return isColumnMajor
            ? NumberGrid.FromColumnMajor(height, width, [.. values])
            : new NumberGrid(height, width, [.. values], [.. data.Select(line => line.Number)]);
    }
}
