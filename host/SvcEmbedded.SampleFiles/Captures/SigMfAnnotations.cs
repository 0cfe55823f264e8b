using System.Text.Json;
using System.Text.Json.Nodes;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>A SigMF annotation: a labelled region of a capture in time and frequency.</summary>
/// <param name="Start">The first sample, counted from 0.</param>
/// <param name="Count">The length in samples.</param>
/// <param name="LowHz">The lower frequency edge, in Hz from the capture's centre frequency.</param>
/// <param name="HighHz">The upper frequency edge, in Hz from the capture's centre frequency.</param>
/// <param name="Label">A few words for a viewer to show.</param>
/// <param name="Comment">An optional longer description.</param>
internal sealed record Annotation(long Start, long Count, double LowHz, double HighHz, string Label, string? Comment);

/// <summary>Formats annotated SigMF metadata for a capture of any format, keeping any existing metadata.</summary>
/// <param name="Layout">The layout of the capture.</param>
/// <param name="SampleRate">In samples per second. Used if the capture's metadata states no rate.</param>
/// <param name="Generator">The core:generator name. Existing annotations with this name are replaced.</param>
internal sealed record SigMfAnnotations(CaptureLayout Layout, double SampleRate, string Generator)
{
    private const string Version = "1.2.0";
    private const int FlushBytes = 1 << 15;

    // The keys that CreateMetadata and Build write, outside the annotations.
    private static readonly string[] OwnKeys =
    [
        "core:datatype",
        "core:version",
        "core:sample_rate",
        "core:dataset",
        "core:trailing_bytes",
        "core:sample_start",
        "core:header_bytes",
    ];

    /// <summary>
    /// Returns a warning if a viewer could not find the samples from metadata at this path, or else null. Throws if
    /// SigMF has no datatype for the samples, or if writing there would lose what another program or a user wrote.
    /// </summary>
    public string? CheckPath(string path)
    {
        _ = SigMfMetadata.NameOf(Layout.Type);
        if (OutputFile.IsStandardOutput(path))
            return null;
        _ = MetadataToExtend(path);
        if (Layout.DataPath is not string data)
        {
            string expected = SigMfFile.DataPathOf(path);
            bool isFound = File.Exists(expected) && Layout.HeaderBytes == 0;
            return isFound ? null : $"{path} has no data file: save the bare samples, with no header, as {expected}.";
        }

        static string Folder(string file) => Path.GetDirectoryName(Path.GetFullPath(file)) ?? file;
        return Paths.AreSame(Folder(data), Folder(path))
            ? null
            : $"SigMF names its samples without a folder, so a viewer needs {path} beside {data}.";
    }

    /// <summary>Stores annotations, which are in order of time. It keeps what others wrote in the file.</summary>
    public void Save(OutputWriter writer, string path, IEnumerable<Annotation> annotations)
    {
        SigMfMetadata? basis = MetadataToExtend(path);
        writer.Write(path, stream => Write(stream, basis, path, annotations));
    }

    /// <summary>The JSON text for a new recording, whose samples will be stored beside it.</summary>
    public string FormatNew(IEnumerable<Annotation> annotations)
    {
        using var text = new MemoryStream();
        Write(text, basis: null, Paths.StandardStream, annotations);
        return OutputFile.Utf8.GetString(text.ToArray());
    }

    /// <summary>Writes the metadata, and holds only one of the new annotations at a time.</summary>
    private void Write(Stream stream, SigMfMetadata? basis, string path, IEnumerable<Annotation> annotations)
    {
        using Utf8JsonWriter json = JsonText.CreateWriter(stream);
        json.WriteStartObject();
        foreach ((string key, JsonNode? value) in Build(basis, path))
        {
            json.WritePropertyName(key);
            if (key == "annotations")
                WriteMerged(
                    json,
                    new(value!.AsArray().Cast<JsonObject>()),
                    annotations.Select(each => ToJson(each, basis))
                );
            else if (value is null)
                json.WriteNullValue();
            else
                value.WriteTo(json);
        }

        json.WriteEndObject();
        json.Flush();
        stream.Write("\n"u8);
    }

    /// <summary>Writes two lists of annotations, each in order of time, as one.</summary>
    private static void WriteMerged(Utf8JsonWriter json, Queue<JsonObject> kept, IEnumerable<JsonObject> added)
    {
        json.WriteStartArray();
        foreach (JsonObject item in added)
        {
            while (kept.TryPeek(out JsonObject? next) && SigMfMetadata.StartOf(next) <= SigMfMetadata.StartOf(item))
                kept.Dequeue().WriteTo(json);
            item.WriteTo(json);
            if (json.BytesPending > FlushBytes)
                json.Flush();
        }

        foreach (JsonObject item in kept)
            item.WriteTo(json);
        json.WriteEndArray();
    }

    private static SigMfMetadata? ReadExisting(string path)
    {
        // A pipe or a device has no length.
        if (OutputFile.IsStandardOutput(path) || new FileInfo(Paths.Resolve(path)) is not { Exists: true, Length: > 0 })
            return null;
        using Stream stream = InputFile.Open(path);
        try
        {
            return SigMfMetadata.Read(stream);
        }
        catch (InputException error)
        {
            throw Refusal(path, $"it exists, and cannot be added to ({error.Message})");
        }
    }

    private static InputException Refusal(string path, string reason) =>
        new($"{path} was not replaced: {reason}. Give the annotations another name, or delete it");

    /// <summary>
    /// The metadata that the annotations join: that at the path if it describes this capture, else the capture's own.
    /// Throws if the file at the path can be neither extended nor replaced without loss.
    /// </summary>
    private SigMfMetadata? MetadataToExtend(string path)
    {
        if (ReadExisting(path) is not SigMfMetadata existing)
            return Layout.Metadata;
        JsonObject kept = existing.Copy();
        kept["annotations"] = new JsonArray([.. OthersAnnotations(kept)]);
        bool isAllOurs = HasOnlyOwnKeys(kept);
        bool hasSameType = existing.Type.Element == Layout.Type.Element;
        string described = existing.Dataset ?? Path.GetFileName(SigMfFile.DataPathOf(path));
        if (Layout.DataPath is string data && Paths.Comparer.Equals(described, Path.GetFileName(data)))
        {
            string beside = Path.Join(Path.GetDirectoryName(path), described);
            if (Paths.AreSame(beside, data) || !File.Exists(beside))
            {
                if (isAllOurs)
                    return Layout.Metadata;
                return hasSameType ? existing : throw Refusal(path, $"it gives {described} another core:datatype");
            }
        }

        // A .sigmf-data file cannot be read without its metadata. Samples from a pipe may be a copy of that file.
        bool mayBeSameSamples = Layout.DataPath is null && hasSameType;
        bool wouldOrphanData = existing.Dataset is null && File.Exists(SigMfFile.DataPathOf(path)) && !mayBeSameSamples;
        if ((isAllOurs && !wouldOrphanData) || JsonNode.DeepEquals(kept, Build(Layout.Metadata, path)))
            return Layout.Metadata;
        string doubt = Layout.DataPath is null ? "may be" : "is";
        throw Refusal(path, $"it describes {Phrases.Quote(described)}, which {doubt} another recording");
    }

    private static bool HasOnlyOwnKeys(JsonObject root) =>
        root is { Count: 3 }
        && root["annotations"] is JsonArray { Count: 0 }
        && root["captures"] is JsonArray and [JsonObject segment]
        && root["global"]!.AsObject().Concat(segment).All(field => OwnKeys.Contains(field.Key));

    private IEnumerable<JsonObject> OthersAnnotations(JsonObject root) =>
        (root["annotations"] as JsonArray ?? [])
            .OfType<JsonObject>()
            .Where(old => old["core:generator"]?.ToString() != Generator)
            .Select(old => old.DeepClone().AsObject());

    /// <summary>The metadata without the new annotations.</summary>
    private JsonObject Build(SigMfMetadata? basis, string path)
    {
        JsonObject root = basis?.Copy() ?? CreateMetadata();
        JsonObject global = root["global"]!.AsObject();
        global["core:version"] ??= Version;
        if (basis?.SampleRate is null)
            global["core:sample_rate"] = SampleRate;
        if (Layout.DataPath is string data && !Paths.AreSame(data, SigMfFile.DataPathOf(path)))
            global["core:dataset"] = Path.GetFileName(data);
        root["captures"] ??= new JsonArray();
        root["annotations"] = new JsonArray([.. OthersAnnotations(root).OrderBy(SigMfMetadata.StartOf)]);
        return root;
    }

    private JsonObject CreateMetadata()
    {
        var global = new JsonObject { ["core:datatype"] = SigMfMetadata.NameOf(Layout.Type) };
        var segment = new JsonObject { ["core:sample_start"] = 0 };
        if (Layout.DataPath is string data && Layout.HeaderBytes > 0)
        {
            segment["core:header_bytes"] = Layout.HeaderBytes;
            if (TrailingBytes(data) is > 0 and long trailing)
                global["core:trailing_bytes"] = trailing;
        }

        return new JsonObject { ["global"] = global, ["captures"] = new JsonArray(segment) };
    }

    /// <summary>The number of bytes after the last sample. A WAV header may state too few samples.</summary>
    private long TrailingBytes(string data)
    {
        using Stream file = InputFile.Open(data);
        if (Layout.StatedBytes is not long stated || stated >= file.Length - Layout.HeaderBytes)
            return 0;
        file.Position = Layout.HeaderBytes + stated;
        long trailing = file.Length - file.Position;
        Span<byte> next = stackalloc byte[WaveFile.ChunkHeaderBytes];
        int count = file.ReadAtLeast(next, next.Length, throwOnEndOfStream: false);
        return Layout.Format == SampleFormat.Wav && WaveFile.AreSamples(next[..count]) ? 0 : trailing;
    }

    private JsonObject ToJson(Annotation annotation, SigMfMetadata? basis)
    {
        long index = annotation.Start + (basis?.FirstIndex ?? 0);
        double centre = basis?.FrequencyAt(index) ?? 0;
        var item = new JsonObject
        {
            ["core:sample_start"] = index,
            ["core:sample_count"] = annotation.Count,
            ["core:freq_lower_edge"] = Math.Round(centre + annotation.LowHz, 1),
            ["core:freq_upper_edge"] = Math.Round(centre + annotation.HighHz, 1),
            ["core:label"] = annotation.Label,
            ["core:generator"] = Generator,
        };
        if (annotation.Comment is not null)
            item["core:comment"] = annotation.Comment;
        return item;
    }
}
