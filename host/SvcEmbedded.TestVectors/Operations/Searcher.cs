using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>
/// The second half of one decoder: what its correlation stage holds, and its decision on any such values. Faults are
/// simulated by moving those values. For one thread at a time.
/// </summary>
internal sealed class Searcher(Codebook book, DecoderType kind)
{
    private BlindSearch? blind;

    public Codebook Book => book;

    public DecoderType Kind => kind;

    /// <summary>Whether it is given h. One that is not acts as if h were 1 up to the soft values.</summary>
    public bool HasChannel { get; } = TakesChannel(kind);

    /// <summary>The length of the correlation stage.</summary>
    public int Correlations => HasChannel ? book.Correlations : 2 * book.Columns;

    public static bool TakesChannel(DecoderType kind) =>
        kind switch
        {
            DecoderType.Ml or DecoderType.Mmp => true,
            DecoderType.Blind => false,
        };

    /// <summary>Whose value an element of the correlation stage is.</summary>
    public (int Column, int Rail) ElementAt(int index) =>
        HasChannel ? book.CorrelationAt(index) : Math.DivRem(index, 2);

    /// <summary>Where the stage has a column's value on a rail, if it has one.</summary>
    public int IndexOf(int column, int rail) =>
        HasChannel ? book.Mapping.CorrelationIndex(column, rail) : (2 * column) + rail;

    public bool Correlates(int column, int rail) => ElementAt(IndexOf(column, rail)).Rail == rail;

    /// <summary>Moved correlations can give silence a metric, and then the confidence must not divide by 0.</summary>
    public Decision Decide(ReadOnlySpan<short> soft, ReadOnlySpan<int> correlation)
    {
        ReadOnlySpan<short> audible = soft.ContainsAnyExcept((short)0) ? soft : [1];
        return kind switch
        {
            DecoderType.Ml => Stages.Decide(book, DecoderKind.Ml, audible, correlation),
            DecoderType.Mmp => Stages.Decide(book, DecoderKind.Mmp, audible, correlation),
            DecoderType.Blind => BlindStages.Decide(book.Profile, soft, (blind ??= new(book.Mapping)).Run(correlation)),
        };
    }

    /// <summary>The stages from correlation on, of a device whose ROM has some bits wrong, or none.</summary>
    public int[] Outputs(
        ReadOnlySpan<short> soft,
        ReadOnlySpan<int> right,
        Decision decision,
        IReadOnlyList<(int Chip, int Column)> wrongBits
    )
    {
        int[] outputs = [.. right, 0, 0, 0, 0];

        // A wrong bit turns one term of its column's correlations into its negative.
        foreach ((int chip, int column) in wrongBits)
        {
            for (int rail = 0; rail < 2; rail++)
            {
                if (Correlates(column, rail))
                    outputs[IndexOf(column, rail)] -= 2 * book.Matrix[chip, column] * soft[(2 * chip) + rail];
            }
        }

        if (wrongBits.Count > 0)
            decision = Decide(soft, outputs.AsSpan(0, right.Length));
        ReadOnlySpan<int> last = [decision.Message, decision.Metric, decision.Confidence, decision.Erased ? 1 : 0];
        last.CopyTo(outputs.AsSpan(right.Length));
        return outputs;
    }
}
