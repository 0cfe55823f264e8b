using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation;

/// <summary>A coding scheme with a decoder. Each BLER curve measures one such codec.</summary>
/// <param name="Name">The name shown in tables and plots.</param>
/// <param name="Scheme">The codewords.</param>
/// <param name="Decoder">
/// The decoder. A reference scheme has only ml-float, or blind-float under an unknown phase.
/// </param>
/// <param name="CodeId">A codebook's fingerprint, or the name of a reference scheme.</param>
/// <param name="ErasureThreshold">The erasure threshold, 0 to 255. It overrides the codebook's threshold.</param>
internal sealed record SimulatedCodec(
    string Name,
    Scheme Scheme,
    SimulatedDecoder Decoder,
    string CodeId,
    int ErasureThreshold
)
{
    public Codebook? Book => (Scheme as SvcScheme)?.Book;

    /// <summary>
    /// The matching coherent decoder of the fixed-point model. Null for blind and floating-point decoders.
    /// </summary>
    public DecoderKind? ModelDecoder =>
        Decoder switch
        {
            SimulatedDecoder.Ml => DecoderKind.Ml,
            SimulatedDecoder.Mmp => DecoderKind.Mmp,
            SimulatedDecoder.MlFloat or SimulatedDecoder.MmpLs => null,
            SimulatedDecoder.Blind or SimulatedDecoder.BlindFloat => null,
        };

    public bool IsFixedPoint => ModelDecoder is not null || Decoder == SimulatedDecoder.Blind;

    public bool IsBlind => Decoder.IsBlind();

    /// <summary>
    /// Whether the decoder is mmp-ls and the matrix has coherence 1. Least squares cannot tell a column from its copy
    /// or its negative, at any SNR.
    /// </summary>
    public bool HasAmbiguousColumns =>
        Decoder == SimulatedDecoder.MmpLs
        && new GramHistogram(Book!.Chips, Column.FromMatrix(Book.Matrix).AsSpan(0, Book.Mapping.Columns)).Coherence
            == 1;

    public static SimulatedCodec Of(string name, Codebook book, SimulatedDecoder decoder) =>
        new(name, new SvcScheme(book), decoder, book.Fingerprint, book.Profile.ErasureThreshold);

    public static SimulatedCodec Of(
        ReferenceScheme reference,
        int bits,
        int chips,
        Channel channel,
        CancellationToken cancel
    )
    {
        if (channel == Channel.UnknownPhase)
            return WithPilots(reference, bits, chips);
        Scheme scheme = new ReferenceDesign(reference, bits, chips).Build(cancel);
        return new($"{reference.Name()} {bits}/{chips}", scheme, SimulatedDecoder.MlFloat, reference.Name(), 0);
    }

    /// <summary>The union bound on the BLER. Null for schemes whose chips are not QPSK symbols.</summary>
    public UnionBound? ComputeUnionBound(Channel channel, CancellationToken cancel) =>
        Scheme switch
        {
            NrScheme => NrCode.Bound(Scheme.Bits, Scheme.Chips, channel, cancel),
            SvcScheme svc => UnionBound.Of(svc.Book, IsBlind ? Channel.UnknownPhase : channel, cancel),
            _ => null,
        };

    public BatchDecoder MakeDecoder(ChannelConditions conditions) =>
        Decoder switch
        {
            SimulatedDecoder.Ml or SimulatedDecoder.Mmp or SimulatedDecoder.Blind => MakeFixedPointDecoder(conditions),
            SimulatedDecoder.MlFloat => MakeMlFloatDecoder(),
            SimulatedDecoder.MmpLs => MakeLeastSquaresDecoder(),
            SimulatedDecoder.BlindFloat => new BlindFloatDecoder((QpskScheme)Scheme, ErasureThreshold),
        };

    private static SimulatedCodec WithPilots(ReferenceScheme reference, int bits, int chips)
    {
        if (reference != ReferenceScheme.Nr)
        {
            throw new InputException(
                $"{reference.Name()} needs a channel estimate. Under --channel unknown-phase, --compare takes only nr"
            );
        }

        int pilots = NrCode.PilotCount(chips, Channel.UnknownPhase);
        string name = $"{reference.Name()} {bits}/{chips} with {pilots} pilots";
        return new(name, new NrScheme(bits, chips, pilots), SimulatedDecoder.BlindFloat, reference.Name(), 0);
    }

    private FixedPointDecoder MakeFixedPointDecoder(ChannelConditions conditions)
    {
        Codebook book = Book!.WithProfile(Book.Profile with { ErasureThreshold = ErasureThreshold });
        return new FixedPointDecoder(book, ModelDecoder, conditions);
    }

    private FloatDecoder MakeMlFloatDecoder()
    {
        var scratch = new double[Scheme.Messages];
        return new FloatDecoder(Scheme, z => Scheme.Decide(z, scratch), ErasureThreshold);
    }

    private FloatDecoder MakeLeastSquaresDecoder() =>
        new(Scheme, new LeastSquaresMmp((SvcScheme)Scheme).Decide, ErasureThreshold);
}
