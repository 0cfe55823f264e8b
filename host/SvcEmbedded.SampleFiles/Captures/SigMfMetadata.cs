using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// The parsed JSON metadata of a SigMF recording. It requires only the fields needed to read the samples, since real
/// files omit many.
/// </summary>
internal sealed partial class SigMfMetadata
{
    // Nearly the longest string that .NET can hold, so that whatever svce can write, it can read.
    public const int MaxBytes = 1000 << 20;

    // Integers up to this limit are exact in a double.
    private const double MaxCount = 9e15;

    private readonly JsonObject root;
    private readonly JsonObject global;

    // The first sample index, the centre frequency in Hz and the time of each capture segment.
    private readonly (long Start, double Frequency, DateTimeOffset? Time)[] tunings;

    private SigMfMetadata(JsonObject root)
    {
        this.root = root;
        global = root["global"] as JsonObject ?? throw new InputException("it has no SigMF 'global' object");
        string datatype = ReadString(global, "core:datatype") ?? throw new InputException("it has no core:datatype");
        Type = ParseType(datatype, ReadCount(global, "core:num_channels"));

        // rtl_433 writes 0 for a rate that it does not know.
        SampleRate = ReadNumber(global, "core:sample_rate") is double rate and not 0 ? rate : null;
        if (SampleRate < 0)
            throw new InputException($"its core:sample_rate is {SampleRate}");
        JsonObject[] segments = ReadObjects("captures");
        if (segments.Skip(1).Any(segment => ReadCount(segment, "core:header_bytes") > 0))
            throw new InputException("it has headers between its captures, but only one before the first is skipped");

        Dataset = ReadString(global, "core:dataset");
        FirstIndex = ReadCount(global, "core:offset");
        HeaderBytes = segments.Length > 0 ? ReadCount(segments[0], "core:header_bytes") : 0;
        TrailingBytes = ReadCount(global, "core:trailing_bytes");
        tunings =
        [
            .. segments.Select(segment =>
                (StartOf(segment), ReadNumber(segment, "core:frequency") ?? 0, ReadTime(segment))
            ),
        ];
        IEnumerable<long> ends = segments
            .Concat(ReadObjects("annotations"))
            .Select(item => StartOf(item) + ReadCount(item, "core:sample_count"));
        MinSamples = ends.DefaultIfEmpty().Max() - FirstIndex;
    }

    public RawType Type { get; }

    public double? SampleRate { get; }

    /// <summary>The data file's name (core:dataset), or null for the default .sigmf-data file.</summary>
    public string? Dataset { get; }

    /// <summary>The index of the data file's first sample (core:offset).</summary>
    public long FirstIndex { get; }

    public long HeaderBytes { get; }

    public long TrailingBytes { get; }

    /// <summary>
    /// The minimum number of samples that the capture segments and annotations imply. SigMF states no length.
    /// </summary>
    public long MinSamples { get; }

    public static SigMfMetadata Read(Stream input)
    {
        byte[] bytes = InputFile.ReadAtMost(input, MaxBytes)
            ?? throw new InputException($"SigMF metadata may have {MaxBytes >> 20} MiB");
        var lenient = new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            AllowDuplicateProperties = false,
        };
        try
        {
            JsonNode? root = JsonNode.Parse(TextEncoding.Decode(bytes), documentOptions: lenient);
            return new SigMfMetadata(root as JsonObject ?? throw new InputException("it is no JSON object"));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InputException($"the SigMF metadata is not valid JSON, or is cut short: {error.Message}");
        }
    }

    public static long StartOf(JsonObject item) => ReadCount(item, "core:sample_start");

    /// <summary>The SigMF core:datatype for a value type. Throws if there is none.</summary>
    public static string NameOf(RawType type)
    {
        string order = type.Element.BigEndian ? "_be" : "_le";
        string name = $"c{type.Element.Kind}{8 * type.Size}{(type.Size > 1 ? order : "")}";
        return ComplexType().IsMatch(name)
            ? name
            : throw new InputException($"SigMF has no type for these {8 * type.Size}-bit samples");
    }

    /// <summary>The centre frequency in Hz at a sample index, or 0 if none is stated.</summary>
    public double FrequencyAt(long index) => tunings.LastOrDefault(tuning => tuning.Start <= index).Frequency;

    /// <summary>The time of a sample index, from the last core:datetime before it, or null if none is stated.</summary>
    public DateTimeOffset? TimeAt(long index, double sampleRate)
    {
        (long start, _, DateTimeOffset? time) = tunings.LastOrDefault(tuning =>
            tuning.Start <= index && tuning.Time is not null
        );
        double seconds = (index - start) / sampleRate;
        return seconds < (DateTimeOffset.MaxValue - time)?.TotalSeconds - 1
            ? time?.ToUniversalTime().AddSeconds(seconds)
            : null;
    }

    /// <summary>A deep copy of the whole document, which the caller may modify.</summary>
    public JsonObject Copy() => root.DeepClone().AsObject();

    private static RawType ParseType(string name, long channels)
    {
        // Two real channels are interleaved just as I and Q are.
        bool isRealPair = name.StartsWith('r') && channels == 2;
        if (channels > 1 && !isRealPair)
            throw new InputException("it has several channels, but only one complex or two real ones are read");
        Match type = ComplexType().Match(isRealPair ? $"c{name[1..]}" : name);
        if (!type.Success)
        {
            string why =
                name.StartsWith('r') && !isRealPair ? "is real, but I and Q are needed" : "is not a SigMF type";
            throw new InputException($"its core:datatype {Phrases.Quote(name)} {why}");
        }

        int bits = int.Parse(type.Groups["bits"].Value, CultureInfo.InvariantCulture);
        return RawType.Of(name[1], bits / 8, name.EndsWith("_be", StringComparison.Ordinal));
    }

    private static string? ReadString(JsonObject item, string key) =>
        item[key] switch
        {
            null => null,
            JsonValue value when value.TryGetValue(out string? text) => text,
            _ => throw new InputException($"its {key} is not a string"),
        };

    /// <summary>
    /// Reads an optional number. A numeric string is accepted too, since some programs quote numbers.
    /// </summary>
    private static double? ReadNumber(JsonObject item, string key)
    {
        if (item[key] is not JsonNode node)
            return null;
        bool isNumber = double.TryParse(
            node.ToString(),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double x
        );
        return isNumber && double.IsFinite(x)
            ? x
            : throw new InputException($"its {key} is {Phrases.Quote(node.ToString())}, which is not a number");
    }

    /// <summary>A time with no zone is in UTC. A bad time counts as none, since the samples need none.</summary>
    private static DateTimeOffset? ReadTime(JsonObject segment)
    {
        string text = segment["core:datetime"]?.ToString() ?? "";
        bool isTime = DateTimeOffset.TryParse(
            text,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out DateTimeOffset time
        );
        return isTime && IsoDateAndTime().IsMatch(text) ? time : null;
    }

    private static long ReadCount(JsonObject item, string key)
    {
        double count = ReadNumber(item, key) ?? 0;
        return count is >= 0 and <= MaxCount ? (long)count : throw new InputException($"its {key} is {count}");
    }

    private JsonObject[] ReadObjects(string key) => root[key] is JsonArray list ? [.. list.OfType<JsonObject>()] : [];

    [GeneratedRegex(@"\Ac(?:f(?<bits>32|64)|[iu](?<bits>8|16|32))(?:_le|_be)?\z")]
    private static partial Regex ComplexType();

    [GeneratedRegex(@"\A\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d")]
    private static partial Regex IsoDateAndTime();
}
