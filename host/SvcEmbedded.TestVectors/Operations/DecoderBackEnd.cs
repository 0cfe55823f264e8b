using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>
/// The back end of one decoder: the layout of its correlation stage, and its decision on any correlations. Faults are
/// simulated by changing the correlations. For one thread at a time.
/// </summary>
internal sealed class DecoderBackEnd(Codebook book, DecoderType kind)
{
    private BlindSearch? blind;

    public Codebook Book => book;

    public DecoderType Kind => kind;

    /// <summary>
    /// Whether the decoder is given h. Without h, the stages up to the soft values act as if h were 1.
    /// </summary>
    public bool HasChannel { get; } = TakesChannel(kind);

    /// <summary>The number of values in the correlation stage.</summary>
    public int CorrelationCount => HasChannel ? book.CorrelationCount : 2 * book.Columns;

    public static bool TakesChannel(DecoderType kind) =>
        kind switch
        {
            DecoderType.Ml or DecoderType.Mmp => true,
            DecoderType.Blind => false,
        };

    /// <summary>The column and rail of an element of the correlation stage.</summary>
    public (int Column, int Rail) ElementAt(int index) =>
        HasChannel ? book.ColumnAndRailAt(index) : Math.DivRem(index, 2);

    /// <summary>
    /// The index in the correlation stage of a column's value on a rail, if the stage has that value.
    /// </summary>
    public int IndexOf(int column, int rail) =>
        HasChannel ? book.Mapping.CorrelationIndex(column, rail) : (2 * column) + rail;

    /// <summary>Whether the correlation stage has a value for this column on this rail.</summary>
    public bool Correlates(int column, int rail) => ElementAt(IndexOf(column, rail)).Rail == rail;

    /// <summary>
    /// Decides on any correlations. Changed correlations can give an all-zero block a metric, so such a block is
    /// replaced to keep the confidence from dividing by 0.
    /// </summary>
    public Decision Decide(ReadOnlySpan<short> soft, ReadOnlySpan<int> correlation)
    {
        ReadOnlySpan<short> nonZeroSoft = soft.ContainsAnyExcept((short)0) ? soft : [1];
        return kind switch
        {
            DecoderType.Ml => Stages.Decide(book, DecoderKind.Ml, nonZeroSoft, correlation),
            DecoderType.Mmp => Stages.Decide(book, DecoderKind.Mmp, nonZeroSoft, correlation),
            DecoderType.Blind => BlindStages.Decide(book.Profile, soft, (blind ??= new(book.Mapping)).Run(correlation)),
        };
    }

    /// <summary>
    /// The outputs from the correlation stage onward, for a device with these wrong ROM bits, if any.
    /// </summary>
    public int[] Outputs(
        ReadOnlySpan<short> soft,
        ReadOnlySpan<int> correlation,
        Decision decision,
        IReadOnlyList<(int Chip, int Column)> wrongBits
    )
    {
        int[] outputs = [.. correlation, 0, 0, 0, 0];

        // A wrong bit negates one term of each of its column's correlations.
        foreach ((int chip, int column) in wrongBits)
        {
            for (int rail = 0; rail < 2; rail++)
            {
                if (Correlates(column, rail))
                    outputs[IndexOf(column, rail)] -= 2 * book.Matrix[chip, column] * soft[(2 * chip) + rail];
            }
        }

        if (wrongBits.Count > 0)
            decision = Decide(soft, outputs.AsSpan(0, correlation.Length));
        ReadOnlySpan<int> last = [decision.Message, decision.Metric, decision.Confidence, decision.Erased ? 1 : 0];
        last.CopyTo(outputs.AsSpan(correlation.Length));
        return outputs;
    }
}
