using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>Runs the blind decoder, optionally with wrong ROM bits to model a faulty device.</summary>
internal sealed class BlindRunner(DecoderBackEnd backEnd, IReadOnlyList<(int Chip, int Column)> wrongBits)
    : OperationRunner
{
    private readonly BlindDecoder scalar = new(backEnd.Book, SimdPath.Scalar);
    private BlindDecoder? vectorized;

    public override int[] Run(Stimulus input) => Outputs(scalar, input);

    public override int[][] RunBatch(IReadOnlyList<Stimulus> inputs) =>
        [.. inputs.Select(input => Outputs(vectorized ??= new(backEnd.Book), input))];

    private int[] Outputs(BlindDecoder decoder, Stimulus input)
    {
        Decision decision = decoder.Decode(input.Block);
        return
        [
            decoder.Shift,
            .. decoder.Soft,
            .. backEnd.Outputs(decoder.Soft, decoder.Correlation, decision, wrongBits),
        ];
    }
}
