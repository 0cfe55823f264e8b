using SvcEmbedded.Analysis;
using SvcEmbedded.Design;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Paper;

/// <summary>
/// The result for one seed of one design, in the comparison with the designs that the paper mentions but does not
/// measure. The decoder is unquantised ML.
/// </summary>
/// <param name="Figure">The paper's figure, which gives the bits and chips.</param>
/// <param name="Name">The name of the design.</param>
/// <param name="Coherence">The coherence of the design's matrix.</param>
/// <param name="SnrDb">
/// For each channel, the SNR needed for the BLER at which the paper compares. Infinite if the BLER was never reached.
/// </param>
internal sealed record AlternativeResult(
    PaperFigure Figure,
    string Name,
    double Coherence,
    IReadOnlyDictionary<Channel, double> SnrDb
)
{
    private static readonly ReferenceScheme[] ReferenceSchemes =
    [
        ReferenceScheme.Elad,
        ReferenceScheme.Tropp,
        ReferenceScheme.Abolghasemi,
        ReferenceScheme.Yan,
        ReferenceScheme.SvcK4,
    ];

    /// <summary>
    /// The designs to compare: the paper's OCA, the reference schemes, and our designs. All use the bits, chips and
    /// seed of the given OCA measurement.
    /// </summary>
    public static IEnumerable<(string Name, Func<Scheme> Build)> DesignsToCompare(
        MatrixMeasurement oca,
        CancellationToken cancel
    )
    {
        (int bits, int chips) = (oca.Figure.Bits, oca.Figure.Chips);
        yield return (Method.Oca.Name(), () => new SvcScheme(oca.Book));
        foreach (ReferenceScheme reference in ReferenceSchemes)
            yield return (reference.Name(), () => new ReferenceDesign(reference, bits, chips, oca.Seed).Build(cancel));
        foreach (MappingKind mapping in Enum.GetValues<MappingKind>())
        {
            var request = new DesignRequest(bits, chips) { Mapping = mapping, Seed = oca.Seed };
            yield return ($"our {mapping.Name()}", () => new SvcScheme(Designer.Design(request, cancel: cancel)));
        }
    }

    public static double CoherenceOf(Scheme scheme) =>
        scheme is RealScheme real ? real.Coherence : new GramHistogram(((SvcScheme)scheme).Book.Matrix).Coherence;
}
