namespace SvcEmbedded.Model;

/// <summary>
/// The coherent decoder, which needs a channel estimate. It owns its working memory, so decoding allocates nothing, and
/// an instance is not thread-safe.
/// </summary>
public sealed class BlockDecoder
{
    // Blocks that would fill less than a quarter of the SIMD lanes are quicker to decode one at a time.
    private const int MinLaneFillDivisor = 4;

    private readonly Codebook book;
    private readonly DecoderKind kind;
    private readonly int samples;
    private readonly BlockStages stages;

    // Both are null on the scalar path.
    private readonly SingleDecoder? singleDecoder;
    private readonly LaneDecoder? lanes;

    /// <summary>Makes a decoder for one codebook.</summary>
    public BlockDecoder(Codebook book, DecoderKind kind = DecoderKind.Ml)
        : this(book, kind, LaneDecoder.SupportedPaths[^1]) { }

    /// <summary>
    /// Makes a decoder on a given SIMD path. <see cref="SimdPath.Scalar"/> runs the reference code in <see
    /// cref="Stages"/>.
    /// </summary>
    internal BlockDecoder(Codebook book, DecoderKind kind, SimdPath path)
    {
        ArgumentNullException.ThrowIfNull(book);
        if (!Enum.IsDefined(kind))
            throw new ArgumentOutOfRangeException(nameof(kind));
        this.book = book;
        this.kind = kind;
        samples = 2 * book.Chips;
        stages = new BlockStages(samples, book.CorrelationCount);
        (singleDecoder, lanes) = book.Arithmetic switch
        {
            Arithmetic.Version1 => (SingleDecoder.Create(book, kind, path), LaneDecoder.Create(book, kind, path)),
        };
    }

    /// <summary>
    /// The matched filter's output conj(h)·y in the last <see cref="Decode"/>, as I and Q of each chip.
    /// </summary>
    public ReadOnlySpan<int> Matched => stages.Matched;

    /// <summary>The right shift that the last <see cref="Decode"/> chose for its block.</summary>
    public int Shift => stages.Shift;

    /// <summary>The soft values in the last <see cref="Decode"/>, as I and Q of each chip.</summary>
    public ReadOnlySpan<short> Soft => stages.Soft;

    /// <summary>
    /// The correlations in the last <see cref="Decode"/>, column by column. u is a correlation with the I soft values,
    /// and v with the Q soft values. Under colex a column has u then v. Under grouped an I column has only u, and a Q
    /// column only v.
    /// </summary>
    public ReadOnlySpan<int> Correlation => stages.Correlation;

    /// <summary>Decodes one block. Any sample values give a defined result.</summary>
    /// <param name="y">The received samples, as i0, q0, i1, q1, ….</param>
    /// <param name="h">The channel estimate, in the same layout as y, at any scale.</param>
    public Decision Decode(ReadOnlySpan<short> y, ReadOnlySpan<short> h)
    {
        CheckLengths(y, h, blocks: 1);
        if (singleDecoder is not null)
            return singleDecoder.Decode(y, h, stages);
        return book.Arithmetic switch
        {
            Arithmetic.Version1 => DecodeVersion1(y, h),
        };
    }

    /// <summary>
    /// Decodes many blocks, with the same decisions as <see cref="Decode"/> and in less time per block. The stage
    /// properties are unspecified afterwards.
    /// </summary>
    /// <param name="y">The received samples, block after block.</param>
    /// <param name="h">The channel estimates, block after block.</param>
    /// <param name="decisions">Receives one decision per block.</param>
    public void DecodeBatch(ReadOnlySpan<short> y, ReadOnlySpan<short> h, Span<Decision> decisions) =>
        DecodeBatch(y, h, decisions, observe: null);

    /// <summary>
    /// Decodes many blocks, and calls <c>observe</c> with each block's index while the stage properties hold that
    /// block's values.
    /// </summary>
    internal void DecodeBatch(
        ReadOnlySpan<short> y,
        ReadOnlySpan<short> h,
        Span<Decision> decisions,
        Action<int>? observe
    )
    {
        CheckLengths(y, h, decisions.Length);
        int first = 0;
        while (lanes is not null && (decisions.Length - first) >= lanes.Lanes / MinLaneFillDivisor)
        {
            int count = Math.Min(lanes.Lanes, decisions.Length - first);
            Range range = (first * samples)..((first + count) * samples);
            lanes.Decode(y[range], h[range], decisions.Slice(first, count));
            for (int lane = 0; observe is not null && lane < count; lane++)
            {
                lanes.ReadStages(lane, stages);
                observe(first + lane);
            }

            first += count;
        }

        for (int block = first; block < decisions.Length; block++)
        {
            decisions[block] = Decode(y.Slice(block * samples, samples), h.Slice(block * samples, samples));
            observe?.Invoke(block);
        }
    }

    private Decision DecodeVersion1(ReadOnlySpan<short> y, ReadOnlySpan<short> h)
    {
        Profile profile = book.Profile;
        Stages.Matched(y, h, profile.SampleLimit, stages.Matched);
        stages.Shift = Stages.Shift(stages.Matched, profile.SoftBits);
        Stages.Soft(stages.Matched, stages.Shift, profile, stages.Soft);
        Stages.Correlation(book, stages.Soft, stages.Correlation);
        return Stages.Decide(book, kind, stages.Soft, stages.Correlation);
    }

    private void CheckLengths(ReadOnlySpan<short> y, ReadOnlySpan<short> h, int blocks)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, (long)blocks * samples, nameof(y));
        ArgumentOutOfRangeException.ThrowIfNotEqual(h.Length, y.Length, nameof(h));
    }
}
