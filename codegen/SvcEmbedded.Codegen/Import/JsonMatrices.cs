using System.Runtime.InteropServices;
using System.Text.Json;
using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Finds matrices anywhere in a JSON document: lists of rows, and the layouts that pandas writes. The search descends
/// from the root, stops at each node that looks like a matrix, and names the node by its dotted path. The entries of
/// the chosen matrix become cells, so they get the same checks as those of a text file.
/// </summary>
internal static class JsonMatrices
{
    // In bytes. Enough for a whole row of signs in one string, with each sign escaped as \u002B.
    private const int MaxCellBytes = 8 * SpreadingMatrix.MaxColumns;
    private const int MaxPathLength = 256;

    /// <summary>
    /// Parses JSON after checking its token count and depth, since a document takes far more memory than its text.
    /// </summary>
    /// <exception cref="JsonException">The text is not JSON.</exception>
    public static JsonDocument Parse(byte[] utf8)
    {
        var reader = new Utf8JsonReader(
            utf8,
            new JsonReaderOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = 2 * ImportLimits.MaxNesting,
            }
        );
        for (int tokens = 1; reader.Read(); tokens++)
        {
            SizeLimit.Check(tokens, ImportLimits.MaxTokens, "values");
            SizeLimit.Check(reader.CurrentDepth, ImportLimits.MaxNesting, "nested brackets");
        }

        return JsonDocument.Parse(
            utf8,
            new JsonDocumentOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                AllowDuplicateProperties = false,
            }
        );
    }

    public static NumberGrid Read(JsonElement root, ImportContext context)
    {
        List<NamedArray<NumberGrid>> found = [];
        Find(root, "", found, context);
        return context.Choose(found);
    }

    private static void Find(JsonElement node, string path, List<NamedArray<NumberGrid>> found, ImportContext context)
    {
        if (IsMatrix(node))
        {
            string items = node.ValueKind == JsonValueKind.Array ? "rows" : "columns";
            found.Add(new NamedArray<NumberGrid>(path, $"{Count(node)} {items}", () => Load(node, context)));
            SizeLimit.Check(found.Count, SizeLimit.MaxArrays, "arrays");
            return;
        }

        string parent = path.Length == 0 ? "" : $"{path[..Math.Min(path.Length, MaxPathLength)]}.";
        foreach ((string name, JsonElement child) in Children(node).Where(child => IsContainer(child.Value)))
            Find(child, parent + name, found, context);
    }

    // A list needs only one valid row, so that an error in another row is reported. In an object every member must be a
    // row, since an object may just hold unrelated lists.
    private static bool IsMatrix(JsonElement node) =>
        node.ValueKind switch
        {
            JsonValueKind.Array => node.EnumerateArray().Any(item => IsRow(item) || IsRun(item)),
            JsonValueKind.Object => Count(node) > 1 && node.EnumerateObject().All(member => IsRow(member.Value)),
            _ => false,
        };

    // A row is a flat list or object in which most entries are numbers or signs.
    private static bool IsRow(JsonElement node)
    {
        if (Count(node) <= 1 || Values(node).Any(IsContainer))
            return false;
        int tried = Math.Min(Count(node), Separator.MaxCells);
        int values = Values(node).Take(tried).Count(value => ToCell(value).Kind is CellKind.Number or CellKind.Signs);
        return 2 * values > tried;
    }

    private static bool IsRun(JsonElement node) => node.ValueKind == JsonValueKind.String && ToCell(node).IsRun;

    private static NumberGrid Load(JsonElement node, ImportContext context)
    {
        SizeLimit.Check(Count(node), SizeLimit.MaxTableLines, "rows");
        JsonElement[] items = [.. Ordered(node).Select(child => child.Value)];
        int widest = items.Max(item => IsContainer(item) ? Count(item) : ToCell(item).Text.Length);
        ImportLimits.CheckShape(items.Length, Math.Max(1, widest));

        // Keys may come in any order, so the first row's keys pick the entries of every row.
        string[] keys = [.. Ordered(items[0]).Select(child => child.Name)];
        NumberGrid grid = TextRow.ToGrid([.. items.Select((item, index) => ToRow(item, index + 1, keys))]);
        if (node.ValueKind == JsonValueKind.Array)
            return grid;
        context.Notes.Add("Took each outer key as a column, as pandas writes by default.");
        return NumberGrid.FromColumnMajor(grid.Columns, grid.Rows, grid.Values);
    }

    private static TextRow ToRow(JsonElement item, int number, string[] keys)
    {
        if (!IsContainer(item))
            return new TextRow(Line: 0, [ToCell(item)]);
        if (item.ValueKind == JsonValueKind.Array)
            return new TextRow(Line: 0, [.. Values(item).Select(ToCell)]);
        var members = Children(item).ToDictionary();
        if (members.Count != keys.Length || !keys.All(members.ContainsKey))
            throw new InputException($"row {number} has other keys than row 1");
        return new TextRow(Line: 0, [.. keys.Select(key => ToCell(members[key]))]);
    }

    // A tool that sorts keys puts c10 before c2. So keys that differ only in a final number are sorted by that number.
    private static IEnumerable<(string Name, JsonElement Value)> Ordered(JsonElement node)
    {
        (string Name, JsonElement Value)[] children = [.. Children(node)];
        int stems = children.Select(child => child.Name.AsSpan().TrimEnd("0123456789").ToString()).Distinct().Count();
        return stems == 1
            ? children.OrderBy(child => child.Name.Length).ThenBy(child => child.Name, StringComparer.Ordinal)
            : children;
    }

    private static Cell ToCell(JsonElement value) => Cell.Parse(new TextCleaner().Clean(TextOf(value).ToCharArray()));

    private static string TextOf(JsonElement value)
    {
        if (JsonMarshal.GetRawUtf8Value(value).Length > MaxCellBytes)
            return "(too long to show)";
        return value.ValueKind == JsonValueKind.Null ? "null" : value.ToString();
    }

    private static bool IsContainer(JsonElement node) => node.ValueKind is JsonValueKind.Array or JsonValueKind.Object;

    private static int Count(JsonElement node) =>
        node.ValueKind switch
        {
            JsonValueKind.Array => node.GetArrayLength(),
            JsonValueKind.Object => node.GetPropertyCount(),
            _ => 0,
        };

    private static IEnumerable<JsonElement> Values(JsonElement node) =>
        node.ValueKind == JsonValueKind.Array
            ? node.EnumerateArray()
            : node.EnumerateObject().Select(member => member.Value);

    private static IEnumerable<(string Name, JsonElement Value)> Children(JsonElement node) =>
        node.ValueKind switch
        {
            JsonValueKind.Array => node.EnumerateArray().Select((item, index) => ($"{index}", item)),
            JsonValueKind.Object => node.EnumerateObject().Select(member => (member.Name, member.Value)),
            _ => [],
        };
}
