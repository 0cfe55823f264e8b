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
            ReferenceScheme.Esvc => new EsvcScheme(DesignSupportBook(cancel), rotated: false),
            ReferenceScheme.SvcCr => new EsvcScheme(DesignSupportBook(cancel), rotated: true),
            ReferenceScheme.Elad => BuildFromFrame(Elad.Step, cancel),
            ReferenceScheme.Tropp => BuildFromFrame(Tropp.Step, cancel),
            ReferenceScheme.Abolghasemi => BuildFromFrame(Abolghasemi.Step, cancel),
            ReferenceScheme.Yan => BuildFromFrame(Yan.Step, cancel),
            ReferenceScheme.SvcK4 => BuildFourColumn(cancel),
        };

    /// <summary>The paper's transmitter and mapping, with real columns.</summary>
    private RealScheme BuildFromFrame(Func<Matrix<double>, Matrix<double>> step, CancellationToken cancel)
    {
        if (Chips < 2)
            throw CannotCarry("columns of one chip can differ only in sign");
        Mapping colex = Mapping.Colex(Bits);
        Matrix<double> frame = UnitNormFrame.Design(step, Chips, colex.Columns, Seed, cancel);
        return new RealScheme(Bits, frame, colex.ToSupport) { Coherence = UnitNormFrame.Coherence(frame) };
    }

    private RealScheme BuildFourColumn(CancellationToken cancel)
    {
        // The matrix is designed for one bit, so that the search optimises only the coherence.
        int columns = FourColumnSvc.MinColumns(Bits);
        SpreadingMatrix? matrix = Chips > 1 ? DesignOphm(bits: 1, columns, cancel).Matrix : null;
        if (matrix is null || Column.FromMatrix(matrix).Distinct().Count() < columns)
            throw CannotCarry($"OPHM gives no {columns} different columns of that length");
        return FourColumnSvc.Of(Bits, matrix);
    }

    // These columns carry symbols of every phase, so they are designed for low coherence.
    private Codebook DesignSupportBook(CancellationToken cancel)
    {
        if (Bits <= EsvcScheme.SymbolBits)
        {
            throw new InputException(
                $"{Reference.Name()} cannot carry {Bits} bits: "
                    + $"its symbols take {EsvcScheme.SymbolBits}, and its support at least one more"
            );
        }

        return DesignOphm(Bits - EsvcScheme.SymbolBits, columns: null, cancel);
    }

    private Codebook DesignOphm(int bits, int? columns, CancellationToken cancel)
    {
        var request = new DesignRequest(bits, Chips)
        {
            Method = Method.Ophm,
            Columns = columns,
            Seed = Seed,
        };
        return Designer.Design(request, cancel: cancel);
    }

    private InputException CannotCarry(string cause) =>
        new($"{Reference.Name()} cannot carry {Bits} bits on {Chips} chips: {cause}");
}
