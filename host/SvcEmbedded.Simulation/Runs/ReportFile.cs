using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>
/// Reads and writes a simulation report as JSON, as docs/simulation.md specifies. Rates are derived from the counts,
/// and are not read back.
/// </summary>
internal static class ReportFile
{
    private const int MaxBytes = 64 << 20;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false),
            new IntegerStringConverter<BigInteger>(),
            new IntegerStringConverter<ulong>(),
        },
    };

    public static JsonNode ToJson(SimulationReport report) => JsonSerializer.SerializeToNode(report, Options)!;

    public static void Save(OutputWriter writer, SimulationReport report, string path) =>
        writer.WriteText(path, JsonText.Format(ToJson(report)));

    public static SimulationReport Load(string path)
    {
        try
        {
            var strict = new JsonDocumentOptions { AllowDuplicateProperties = false };
            using var document = JsonDocument.Parse(InputFile.ReadText(path, MaxBytes), strict);
            CheckFormat(document.RootElement, path);
            SimulationReport report = document.RootElement.Deserialize<SimulationReport>(Options)!;
            return ReportValidator.IsValid(report)
                ? report
                : throw new InputException($"{path} is damaged or was edited: its counts do not fit its settings");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // Only the serializer gives a path, and by then the text is known to be JSON with our format's name.
            string fault = error switch
            {
                JsonException { Path: "$" } => "is damaged or was edited: it lacks a key that every result has",
                JsonException { Path: string member } =>
                    $"is damaged or was edited: {member.TrimStart('$', '.')} has a wrong value, or lacks a key",
                JsonException { LineNumber: long line } =>
                    $"is not a simulation result: the JSON is broken or cut short at line {line + 1}. "
                        + "Each file must be one whole result, from simulate -o or --json",
                JsonException => "is damaged or was edited: it has a key twice",
                _ => "is damaged or was edited: it has a string that is not Unicode",
            };
            throw new InputException($"{path} {fault}");
        }
    }

    /// <summary>
    /// Returns the report to continue: the saved report if it belongs to the same run, or else the fresh report. Only a
    /// finished result of another run may be replaced. Unfinished counts and other files are never overwritten.
    /// </summary>
    public static SimulationReport Resume(SimulationReport fresh, string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
            return fresh;
        SimulationReport saved;
        try
        {
            saved = Load(path);
        }
        catch (InputException error)
        {
            throw new InputException($"{error.Message}. It was left as it is: remove it, or choose another file");
        }

        string? difference = FindDifference(saved, fresh);
        if (difference is null && saved.Shard != fresh.Shard)
            difference = $"shard {saved.Shard}, not {fresh.Shard}";
        if (difference is not null)
        {
            return saved.Complete
                ? fresh
                : throw new InputException(
                    $"{path} holds an unfinished run with {difference}. "
                        + "Repeat its command to resume it, remove it, or choose another file"
                );
        }

        foreach ((BlerCurve old, BlerCurve current) in saved.Curves.Zip(fresh.Curves))
            old.Name = current.Name;
        return saved;
    }

    /// <summary>
    /// Describes the first difference that shows two reports to come from different runs, or returns null. Curve names
    /// and shards are not compared.
    /// </summary>
    public static string? FindDifference(SimulationReport one, SimulationReport other)
    {
        foreach (var (first, second) in IdentifyingFields(one).Zip(IdentifyingFields(other)))
        {
            if (first != second)
                return $"{first.Name} {first.Value}, not {second.Value}";
        }

        return null;
    }

    /// <summary>
    /// The fields that identify a run, worded for an error message: each setting, and then the curves.
    /// </summary>
    private static IEnumerable<(string Name, string Value)> IdentifyingFields(SimulationReport report)
    {
        JsonObject settings = JsonSerializer.SerializeToNode(report.Settings, Options)!.AsObject();
        foreach ((string name, JsonNode? value) in settings)
            yield return (name, value?.ToJsonString().Trim('"') ?? "unset");
        yield return ("curves", string.Join(" + ", report.Curves.Select(Describe)));
    }

    private static string Describe(BlerCurve curve) =>
        $"{curve.Code} ({curve.Bits} bits, {curve.Chips} chips, {curve.Decoder.Name()})";

    private static void CheckFormat(JsonElement root, string path)
    {
        bool statesFormat =
            root.ValueKind == JsonValueKind.Object
            && root.TryGetProperty("format", out JsonElement format)
            && format.ToString() == SimulationReport.FormatName;
        if (!statesFormat)
        {
            throw new InputException(
                $"{path} is not a simulation result: it lacks \"format\": \"{SimulationReport.FormatName}\""
            );
        }

        string version = root.TryGetProperty("version", out JsonElement stated) ? stated.ToString() : "";
        if (version != $"{SimulationReport.CurrentVersion}")
        {
            throw new InputException(
                $"{path}: simulation format version '{version}' is unknown to this release, "
                    + $"which reads version {SimulationReport.CurrentVersion}"
            );
        }
    }

    /// <summary>Stores an integer as a JSON string, since many JSON tools round a number above 2^53.</summary>
    private sealed class IntegerStringConverter<T> : JsonConverter<T>
        where T : IBinaryInteger<T>
    {
        private const int TooManyDigits = 300;

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetString() is { Length: < TooManyDigits } text
            && T.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out T? value)
                ? value
                : throw new JsonException();

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString("D", CultureInfo.InvariantCulture));
    }
}
