namespace SvcEmbedded.Model;

/// <summary>
/// The buffers for one block's matched, shift, soft and correlation stages. Each span is followed by padding, so that a
/// whole SIMD vector can be loaded or stored across its end.
/// </summary>
internal sealed class BlockStages(int samples, int correlations)
{
    private const int Padding = 64;

    private readonly int[] matched = new int[samples + Padding];
    private readonly short[] soft = new short[samples + Padding];
    private readonly int[] correlation = new int[correlations + Padding];

    public Span<int> Matched => matched.AsSpan(0, matched.Length - Padding);

    public int Shift { get; set; }

    public Span<short> Soft => soft.AsSpan(0, soft.Length - Padding);

    public Span<int> Correlation => correlation.AsSpan(0, correlation.Length - Padding);
}
