using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace SvcEmbedded.Model;

/// <summary>Reads and writes the codebook's JSON file, which docs/files.md specifies.</summary>
internal static class CodebookJson
{
    public const string FormatName = "svc-codebook";
    private const int Version = 1;
    private const Arithmetic DefaultArithmetic = Arithmetic.Version1;

    public static string Format(Codebook book)
    {
        using var bytes = new MemoryStream();
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var json = new Utf8JsonWriter(bytes, options))
        {
            json.WriteStartObject();
            json.WriteString("format", FormatName);
            json.WriteNumber("version", Version);
            json.WriteString("fingerprint", book.Fingerprint);
            if (book.Arithmetic != DefaultArithmetic)
                json.WriteNumber("arithmetic", (int)book.Arithmetic);
            json.WriteNumber("bits", book.Bits);
            json.WriteNumber("chips", book.Chips);
            json.WriteNumber("columns", book.Columns);
            json.WriteString("mapping", book.Mapping.Kind.Name());
            if (book.Mapping.HasGroups)
            {
                json.WriteNumber("iBits", book.Mapping.IBits);
                json.WriteNumber("qBits", book.Mapping.QBits);
            }

            json.WriteStartObject("profile");
            json.WriteNumber("sampleBits", book.Profile.SampleBits);
            json.WriteNumber("softBits", book.Profile.SoftBits);
            json.WriteString("rounding", book.Profile.Rounding.Name());
            json.WriteNumber("mmpBreadth", book.Profile.MmpBreadth);
            json.WriteNumber("erasureThreshold", book.Profile.ErasureThreshold);
            json.WriteEndObject();
            json.WriteStartObject("origin");
            foreach ((string name, string value) in book.Origin)
                json.WriteString(name, value);
            json.WriteEndObject();
            json.WriteStartArray("matrix");
            for (int chip = 0; chip < book.Chips; chip++)
                json.WriteStringValue(FormatRow(book.Matrix, chip));
            json.WriteEndArray();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray()) + "\n";
    }

    public static Codebook Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var options = new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            AllowDuplicateProperties = false,
            MaxDepth = 16,
        };
        try
        {
            using var document = JsonDocument.Parse(Encoding.UTF8.GetBytes(text.TrimStart('\uFEFF')), options);
            return Read(document.RootElement);
        }
        catch (JsonException error)
        {
            throw new CodebookException(
                error.LineNumber is long line
                    ? $"not a codebook: the JSON is broken or cut short at line {line + 1}"
                    : $"not a codebook: {error.Message}"
            );
        }
        catch (InvalidOperationException)
        {
            throw new CodebookException("not a codebook: a string in it is not valid Unicode");
        }
    }

    private static string FormatRow(SpreadingMatrix matrix, int chip) =>
        string.Concat(Enumerable.Range(0, matrix.Columns).Select(column => matrix[chip, column] > 0 ? '+' : '-'));

    private static Codebook Read(JsonElement root)
    {
        bool statesFormat =
            root.ValueKind == JsonValueKind.Object
            && root.TryGetProperty("format", out JsonElement format)
            && format.ToString() == FormatName;
        if (!statesFormat)
            throw new CodebookException($"not a codebook: it lacks \"format\": \"{FormatName}\"");
        int version = ReadInteger(root, "version");
        if (version != Version)
        {
            throw new CodebookException(
                $"codebook format version {version} is unknown to this release, which reads version {Version}"
            );
        }

        Arithmetic arithmetic = root.TryGetProperty("arithmetic", out _)
            ? Codebook.KnownArithmetic(ReadInteger(root, "arithmetic"))
            : DefaultArithmetic;
        int bits = ReadInteger(root, "bits");
        MappingKind kind = ReadEnum<MappingKind>(root, "mapping");
        var mapping = Mapping.Of(kind, bits, () => (ReadInteger(root, "iBits"), ReadInteger(root, "qBits")));
        JsonElement settings = ReadMember(root, "profile", JsonValueKind.Object);
        var profile = new Profile
        {
            SampleBits = ReadInteger(settings, "sampleBits"),
            SoftBits = ReadInteger(settings, "softBits"),
            Rounding = ReadEnum<Rounding>(settings, "rounding"),
            MmpBreadth = ReadInteger(settings, "mmpBreadth"),
            ErasureThreshold = ReadInteger(settings, "erasureThreshold"),
        };
        var book = new Codebook(ReadMatrix(root), mapping, profile, arithmetic) { Origin = ReadOrigin(root) };

        string stated = ReadMember(root, "fingerprint", JsonValueKind.String).ToString();
        return stated.Equals(book.Fingerprint, StringComparison.OrdinalIgnoreCase)
            ? book
            : throw new CodebookException(
                "the codebook is damaged or was edited: "
                    + $"it states fingerprint {stated}, but its contents give {book.Fingerprint}"
            );
    }

    /// <summary>Reads the origin. It is only a note, so a missing or malformed origin is not an error.</summary>
    private static (string Name, string Value)[] ReadOrigin(JsonElement root)
    {
        if (!root.TryGetProperty("origin", out JsonElement origin) || origin.ValueKind != JsonValueKind.Object)
            return [];
        return [.. origin.EnumerateObject().Select(note => (note.Name, note.Value.ToString()))];
    }

    private static SpreadingMatrix ReadMatrix(JsonElement root)
    {
        int chips = ReadInteger(root, "chips");
        int columns = ReadInteger(root, "columns");
        SpreadingMatrix.CheckShape(chips, columns);
        JsonElement matrix = ReadMember(root, "matrix", JsonValueKind.Array);
        if (matrix.GetArrayLength() != chips)
            throw new CodebookException($"\"matrix\" has {matrix.GetArrayLength()} rows, but \"chips\" is {chips}");
        string[] rows = [.. matrix.EnumerateArray().Select(row => row.ToString())];
        int bad = Array.FindIndex(rows, row => row.Length != columns || row.AsSpan().ContainsAnyExcept('+', '-'));
        return bad < 0
            ? SpreadingMatrix.FromSigns(chips, columns, (chip, column) => rows[chip][column] == '+' ? 1 : -1)
            : throw new CodebookException(
                $"the row of chip {bad} in \"matrix\" must be a string of {columns} signs, each + or -"
            );
    }

    private static JsonElement ReadMember(JsonElement parent, string name, JsonValueKind kind)
    {
        if (!parent.TryGetProperty(name, out JsonElement member))
            throw new CodebookException($"the codebook lacks \"{name}\"");
        return member.ValueKind == kind
            ? member
            : throw new CodebookException($"\"{name}\" must be a JSON {kind.Name()}");
    }

    // Some JSON tools write 8 back as 8.0.
    private static int ReadInteger(JsonElement parent, string name)
    {
        bool isNumber = ReadMember(parent, name, JsonValueKind.Number).TryGetDecimal(out decimal value);
        if (!isNumber || !decimal.IsInteger(value) || Math.Abs(value) > int.MaxValue)
            throw new CodebookException($"\"{name}\" must be a whole number of ordinary size");
        return (int)value;
    }

    private static T ReadEnum<T>(JsonElement parent, string name)
        where T : struct, Enum =>
        Names.Find<T>(ReadMember(parent, name, JsonValueKind.String).ToString())
        ?? throw new CodebookException($"\"{name}\" must be one of: {string.Join(", ", Names.All<T>())}");
}
