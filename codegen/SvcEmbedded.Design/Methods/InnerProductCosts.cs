using SvcEmbedded.Analysis;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// A table of the energy that a pair of codewords contributes at one SNR, with one cell for each complex inner product.
/// </summary>
internal sealed class InnerProductCosts
{
    private readonly int chips;

    public InnerProductCosts(int chips, double snrDb)
    {
        this.chips = chips;
        var pairwise = new BlindPairwiseError(chips, snrDb);
        float Cost(int overlap) => overlap > chips * chips ? 0 : Annealing.Cost(pairwise.Of(overlap));
        IEnumerable<int> parts = Enumerable.Range(-chips, RowLength);
        ByCell = [.. parts.SelectMany(_ => parts, Overlap.Of).Select(Cost)];
    }

    public float[] ByCell { get; }

    /// <summary>The table's row length: the step in cell index per unit of the real part.</summary>
    public int RowLength => (2 * chips) + 1;

    public int CellIndex(int real, int imaginary) => ((real + chips) * RowLength) + imaginary + chips;
}
