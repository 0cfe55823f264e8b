using System.Globalization;
using System.Text.Json.Nodes;
using SvcEmbedded.Analysis;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Catalogue;

/// <summary>A stored result of the error-rate method on AWGN, for one shape, seed and effort.</summary>
/// <param name="Mapping">The mapping, which also sets the columns.</param>
/// <param name="Chips">The codeword length, at most 64.</param>
/// <param name="Seed">The search's seed.</param>
/// <param name="Effort">The search's effort.</param>
/// <param name="Words">The design, in the stored form that the mapping's <see cref="MappingDesign"/> defines.</param>
internal sealed record CatalogueEntry(Mapping Mapping, int Chips, ulong Seed, int Effort, ulong[] Words)
{
    public static CatalogueEntry Make(MatrixShape shape, int effort, SearchContext context)
    {
        ulong[] words = MappingDesign.For(shape.Mapping.Kind).SearchCatalogueWords(shape, effort, context);
        return new CatalogueEntry(shape.Mapping, shape.Chips, context.Seed, effort, words);
    }

    public static CatalogueEntry FromJson(JsonNode entry)
    {
        int Number(string name) => (int)entry[name]!;
        static ulong Hex(string word) => ulong.Parse(word, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

        MappingKind kind = Names.Find<MappingKind>((string)entry["mapping"]!)!.Value;
        Mapping mapping = Mapping.Of(kind, Number("bits"), () => (Number("iBits"), Number("qBits")));
        ulong[] words = [.. ((string)entry["words"]!).Split(' ').Select(Hex)];
        return new CatalogueEntry(mapping, Number("chips"), (ulong)entry["seed"]!, Number("effort"), words);
    }

    public Column[] ToColumns() => MappingDesign.For(Mapping.Kind).ColumnsFromWords(Mapping, Chips, Words);

    /// <summary>
    /// The entry as JSON. It includes the required SNR and the fingerprint under the default profile, so that a diff
    /// shows what changed.
    /// </summary>
    public JsonObject ToJson()
    {
        Codebook book = new(Column.ToMatrix(Chips, ToColumns()), Mapping, new Profile());
        var entry = new JsonObject
        {
            ["bits"] = Mapping.Bits,
            ["chips"] = Chips,
            ["mapping"] = Mapping.Kind.Name(),
            ["columns"] = Mapping.Columns,
        };
        if (Mapping.HasGroups)
        {
            entry["iBits"] = Mapping.IBits;
            entry["qBits"] = Mapping.QBits;
        }

        entry["seed"] = Seed;
        entry["effort"] = Effort;
        entry["snrDb"] = Math.Round(UnionBound.Of(book, Channel.Awgn).ReferenceSnrDb(), 3);
        entry["fingerprint"] = book.Fingerprint;
        entry["words"] = string.Join(' ', Words.Select(word => $"{word:x}"));
        return entry;
    }
}
