using System.Text.Json.Nodes;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Catalogue;

/// <summary>Precomputed designs for common shapes, embedded as one JSON file per message size.</summary>
internal static class BuiltInCatalogue
{
    public const int MinBits = 4;
    public const int MaxBits = 12;

    private const int Version = 1;
    private const ulong Seed = 1;

    // Efforts above the minimum gain only about 0.01 dB.
    private const int PaperShapeEffort = 40;
    private const int PaperPayloadEffort = 10;
    private const int MinEffort = 4;

    private static readonly int[] ChipCounts = [8, 12, 15, 16, 20, 24, 25, 32, 40, 46, 48, 64];
    private static readonly (int Bits, int Chips)[] PaperShapes = [(8, 15), (8, 20), (11, 25), (11, 40), (12, 46)];

    public static string FileName(int bits) => $"{bits:00}-bits.json";

    /// <summary>The offered shapes for a message size, at each common number of chips.</summary>
    public static IEnumerable<MatrixShape> Shapes(int bits) =>
        ChipCounts.SelectMany(chips => MatrixShape.Offered(bits, chips));

    public static CatalogueEntry? Find(MatrixShape shape) =>
        ReadEntries(shape.Mapping.Bits)
            .Where(entry => (int)entry["chips"]! == shape.Chips)
            .Select(CatalogueEntry.FromJson)
            .FirstOrDefault(entry => entry.Mapping == shape.Mapping);

    public static IEnumerable<JsonNode> ReadEntries(int bits)
    {
        using Stream? file = typeof(BuiltInCatalogue).Assembly.GetManifestResourceStream($"catalogue/{FileName(bits)}");
        return file is null ? [] : JsonNode.Parse(file)!["entries"]!.AsArray().OfType<JsonNode>();
    }

    /// <summary>Reruns every search for a message size, and returns the file's text, with one entry per line.</summary>
    public static string Regenerate(int bits, IProgress<string>? progress, CancellationToken cancel)
    {
        string Line(MatrixShape shape)
        {
            var context = new SearchContext(
                $"{bits} bits, {shape.Chips} chips, {shape.Columns} columns",
                Seed,
                progress,
                cancel
            );
            return CatalogueEntry.Make(shape, Effort(bits, shape.Chips), context).ToJson().ToJsonString();
        }

        IEnumerable<string> entries = Shapes(bits).Select(Line);
        return $$"""
            {
              "version": {{Version}},
              "method": "{{Method.ErrorRate.Name()}}",
              "channel": "awgn",
              "entries": [
                {{string.Join(",\n    ", entries)}}
              ]
            }

            """;
    }

    private static int Effort(int bits, int chips)
    {
        if (PaperShapes.Contains((bits, chips)))
            return PaperShapeEffort;
        return PaperShapes.Any(shape => shape.Bits == bits) ? PaperPayloadEffort : MinEffort;
    }
}
