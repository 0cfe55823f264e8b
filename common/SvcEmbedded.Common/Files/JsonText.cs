using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace SvcEmbedded.Common.Files;

internal static class JsonText
{
    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>Formats JSON for a report: indented, with LF line endings and a final newline.</summary>
    public static string Format(JsonNode document) => document.ToJsonString(Layout) + "\n";

    /// <summary>A writer with the same layout, for a document that is too large to hold.</summary>
    public static Utf8JsonWriter CreateWriter(Stream stream) =>
        new(
            stream,
            new JsonWriterOptions
            {
                Indented = true,
                NewLine = Layout.NewLine,
                Encoder = Layout.Encoder,
            }
        );
}
