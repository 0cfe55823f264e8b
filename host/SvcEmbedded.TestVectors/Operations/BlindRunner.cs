using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>Runs the blind decoder, optionally with wrong ROM bits to model a faulty device.</summary>
internal sealed class BlindRunner(Searcher searcher, IReadOnlyList<(int Chip, int Column)> wrongBits) : Runner
{
    private readonly BlindDecoder scalar = new(searcher.Book, SimdPath.Scalar);
    private BlindDecoder? quick;

    public override int[] Run(Stimulus input) => Outputs(scalar, input);

    public override int[][] RunBatch(IReadOnlyList<Stimulus> inputs) =>
        [.. inputs.Select(input => Outputs(quick ??= new(searcher.Book), input))];

    private int[] Outputs(BlindDecoder decoder, Stimulus input)
    {
        Decision decision = decoder.Decode(input.Block);
        return
        [
            decoder.Shift,
            .. decoder.Soft,
            .. searcher.Outputs(decoder.Soft, decoder.Correlation, decision, wrongBits),
        ];
    }
}
