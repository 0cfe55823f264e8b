using System.Text.Json.Nodes;
using SvcEmbedded.Common.Files;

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

    /// <summary>
    /// Returns a warning if a viewer could not find the samples from metadata at this path, or else null. Throws if
    /// SigMF has no datatype for the samples.
    /// </summary>
    public string? CheckPath(string path)
    {
        _ = SigMfMetadata.NameOf(Layout.Type);
        if (Layout.DataPath is not string data || OutputFile.IsStandardOutput(path))
            return null;
        static string Folder(string file) => Path.GetDirectoryName(Path.GetFullPath(file)) ?? file;
        return Paths.AreSame(Folder(data), Folder(path))
            ? null
            : $"SigMF names its samples without a folder, so a viewer needs {path} beside {data}.";
    }

    /// <summary>The JSON text of the metadata file that will be stored at this path.</summary>
    public string Format(string path, IEnumerable<Annotation> annotations)
    {
        JsonObject root = Layout.Metadata?.Copy() ?? CreateMetadata();
        JsonObject global = root["global"]!.AsObject();
        global["core:version"] ??= Version;
        global["core:sample_rate"] ??= SampleRate;
        if (Layout.DataPath is string data && !Paths.AreSame(data, SigMfFile.DataPathOf(path)))
            global["core:dataset"] = Path.GetFileName(data);
        root["captures"] ??= new JsonArray();

        IEnumerable<JsonObject> others = (root["annotations"] as JsonArray ?? [])
            .OfType<JsonObject>()
            .Where(old => old["core:generator"]?.ToString() != Generator)
            .Select(old => old.DeepClone().AsObject());
        root["annotations"] = new JsonArray([
            .. others.Concat(annotations.Select(ToJson)).OrderBy(SigMfMetadata.StartOf),
        ]);
        return JsonText.Format(root);
    }

    private JsonObject CreateMetadata()
    {
        var global = new JsonObject { ["core:datatype"] = SigMfMetadata.NameOf(Layout.Type) };
        var segment = new JsonObject { ["core:sample_start"] = 0 };
        if (Layout.DataPath is string data && Layout.HeaderBytes > 0)
        {
            segment["core:header_bytes"] = Layout.HeaderBytes;
            if (new FileInfo(data).Length - Layout.HeaderBytes - Layout.StatedBytes is > 0 and long trailing)
                global["core:trailing_bytes"] = trailing;
        }

        return new JsonObject { ["global"] = global, ["captures"] = new JsonArray(segment) };
    }

    private JsonObject ToJson(Annotation annotation)
    {
        long index = annotation.Start + (Layout.Metadata?.FirstIndex ?? 0);
        double centre = Layout.Metadata?.FrequencyAt(index) ?? 0;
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
