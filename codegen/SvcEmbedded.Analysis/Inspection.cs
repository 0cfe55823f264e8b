using System.Text.Json.Nodes;
using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>The figures that inspect reports for a codebook.</summary>
internal sealed class Inspection
{
    // The Rayleigh bound visits every pair of messages, which takes seconds for more bits than this.
    private const int MaxRayleighBits = 13;

    public Inspection(Codebook book, CancellationToken cancel)
    {
        Book = book;
        Gram = new GramHistogram(book.Matrix);
        long[] pairsBySigns = DistanceSpectrum.BySigns(book.Mapping, book.Chips, Column.FromMatrix(book.Matrix));
        Distances =
        [
            .. pairsBySigns
                .Select((pairs, signs) => (Signs: signs, Neighbours: (double)pairs / book.Mapping.Messages))
                .Where(term => term.Neighbours > 0),
        ];
        var awgn = new UnionBound(Channel.Awgn, book.Chips, Distances.Select(term => (term.Signs, 0, term.Neighbours)));
        AwgnSnrDb = awgn.ReferenceSnrDb();
        if (book.Bits <= MaxRayleighBits)
            RayleighSnrDb = UnionBound.Of(book, Channel.Rayleigh, cancel).ReferenceSnrDb();
        BlindTwins = PhaseAmbiguity.FindTwins(book.Mapping, book.Chips, Column.FromMatrix(book.Matrix)).Count();
        if (BlindTwins == 0)
            UnknownPhaseSnrDb = UnionBound.Of(book, Channel.UnknownPhase, cancel).ReferenceSnrDb();
        MmpFailures = RoundTrip.CountMmpFailures(book, cancel);
    }

    public Codebook Book { get; }

    public GramHistogram Gram { get; }

    /// <summary>
    /// For each number of differing I and Q signs, the mean number of neighbours of a codeword. Nearest first.
    /// </summary>
    public IReadOnlyList<(int Signs, double Neighbours)> Distances { get; }

    public double AwgnSnrDb { get; }

    public double? RayleighSnrDb { get; }

    /// <summary>Null where the codebook cannot work blind.</summary>
    public double? UnknownPhaseSnrDb { get; }

    /// <summary>The number of codewords that an unknown phase can rotate into another codeword.</summary>
    public int BlindTwins { get; }

    public int MmpFailures { get; }

    public JsonObject ToJson() =>
        new()
        {
            ["bits"] = Book.Bits,
            ["chips"] = Book.Chips,
            ["columns"] = Book.Columns,
            ["mapping"] = Book.Mapping.Kind.Name(),
            ["fingerprint"] = Book.Fingerprint,
            ["maxAbsInnerProduct"] = Gram.MaxAbsInnerProduct,
            ["innerProductBound"] = GramHistogram.InnerProductBound(Book.Chips, Book.Columns),
            ["coherence"] = Math.Round(Gram.Coherence, 6),
            ["welchBound"] = Math.Round(GramHistogram.WelchBound(Book.Chips, Book.Columns), 6),
            ["gram"] = new JsonArray([.. Gram.Entries.Select(GramJson)]),
            ["distances"] = new JsonArray([.. Distances.Select(DistanceJson)]),
            ["awgnSnrDb"] = Math.Round(AwgnSnrDb, 3),
            ["rayleighSnrDb"] = RayleighSnrDb is double snrDb ? Math.Round(snrDb, 3) : null,
            ["unknownPhaseSnrDb"] = UnknownPhaseSnrDb is double blindDb ? Math.Round(blindDb, 3) : null,
            ["blindTwins"] = BlindTwins,
            ["mmpFailures"] = MmpFailures,
            ["romBytes"] = Book.RomBytes(),
            ["decodingInstructions"] = Book.DecodingInstructions(),
            ["tableBytes"] = Book.TableBytes(),
            ["correlator"] = Book.CorrelatorInC().Name(),
            ["decodingWork"] = Book.DecodingWork(),
        };

    private static JsonObject GramJson((int InnerProduct, int Pairs) entry) =>
        new() { ["innerProduct"] = entry.InnerProduct, ["pairs"] = entry.Pairs };

    private static JsonObject DistanceJson((int Signs, double Neighbours) term) =>
        new() { ["signs"] = term.Signs, ["neighbours"] = term.Neighbours };
}
