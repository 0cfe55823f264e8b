using MathNet.Numerics.LinearAlgebra;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Design;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Frames;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation;

/// <summary>The schemes that a codebook can be compared with.</summary>
internal enum ReferenceScheme
{
    Nr,
    Esvc,
    SvcCr,
    Elad,
    Tropp,
    Abolghasemi,
    Yan,
    SvcK4,
}

/// <summary>Builds a reference scheme for a receiver that knows the channel.</summary>
/// <param name="Reference">The scheme to build.</param>
/// <param name="Bits">The number of bits in a message.</param>
/// <param name="Chips">The number of chips in a block.</param>
/// <param name="Seed">The seed for the design of the scheme's matrix.</param>
internal sealed record ReferenceDesign(ReferenceScheme Reference, int Bits, int Chips, ulong Seed = 1)
{
    public Scheme Build(CancellationToken cancel) =>
        Reference switch
        {
            ReferenceScheme.Nr => new NrScheme(Bits, Chips),
            ReferenceScheme.Esvc => new EsvcScheme(SupportBook(cancel), rotated: false),
            ReferenceScheme.SvcCr => new EsvcScheme(SupportBook(cancel), rotated: true),
            ReferenceScheme.Elad => OnFrame(Elad.Step, cancel),
            ReferenceScheme.Tropp => OnFrame(Tropp.Step, cancel),
            ReferenceScheme.Abolghasemi => OnFrame(Abolghasemi.Step, cancel),
            ReferenceScheme.Yan => OnFrame(Yan.Step, cancel),
            ReferenceScheme.SvcK4 => OnFourColumns(cancel),
        };

    /// <summary>The paper's transmitter and mapping, with real columns.</summary>
    private RealScheme OnFrame(Func<Matrix<double>, Matrix<double>> step, CancellationToken cancel)
    {
        if (Chips < 2)
            throw Refusal("columns of one chip can differ only in sign");
        Mapping colex = Mapping.Colex(Bits);
        Matrix<double> frame = Frame.Design(step, Chips, colex.Columns, Seed, cancel);
        return new RealScheme(Bits, frame, colex.ToSupport) { Coherence = Frame.Coherence(frame) };
    }

    private RealScheme OnFourColumns(CancellationToken cancel)
    {
        // The matrix is designed for one bit, so that the search optimises only the coherence.
        int columns = FourColumnSvc.Columns(Bits);
        SpreadingMatrix? matrix = Chips > 1 ? Ophm(bits: 1, columns, cancel).Matrix : null;
        if (matrix is null || Column.AllOf(matrix).Distinct().Count() < columns)
            throw Refusal($"OPHM gives no {columns} different columns of that length");
        return FourColumnSvc.Of(Bits, matrix);
    }

    // These columns carry symbols of every phase, so they are designed for low coherence.
    private Codebook SupportBook(CancellationToken cancel)
    {
        if (Bits <= EsvcScheme.SymbolBits)
        {
            throw new InputException(
                $"{Reference.Name()} cannot carry {Bits} bits: "
                    + $"its symbols take {EsvcScheme.SymbolBits}, and its support at least one more"
            );
        }

        return Ophm(Bits - EsvcScheme.SymbolBits, columns: null, cancel);
    }

    private Codebook Ophm(int bits, int? columns, CancellationToken cancel)
    {
        var request = new DesignRequest(bits, Chips)
        {
            Method = Method.Ophm,
            Columns = columns,
            Seed = Seed,
        };
        return Designer.Design(request, cancel: cancel);
    }

    private InputException Refusal(string cause) =>
        new($"{Reference.Name()} cannot carry {Bits} bits on {Chips} chips: {cause}");
}
