namespace SvcEmbedded.Model;

/// <summary>
/// The noncoherent decoder, which needs no channel estimate. It is maximum likelihood when one unknown complex gain
/// acts on the whole block. It owns its working memory, so decoding allocates nothing, and an instance is not
/// thread-safe.
/// </summary>
public sealed class BlindDecoder
{
    private readonly Codebook book;
    private readonly int samples;
    private readonly BlockStages stages;

    // Both are null on the scalar path.
    private readonly BlindCorrelator? correlator;
    private readonly BlindSearch? search;

    /// <summary>Makes a decoder for one codebook.</summary>
    public BlindDecoder(Codebook book)
        : this(book, LaneDecoder.SupportedPaths[^1]) { }

    /// <summary>
    /// Makes a decoder on a given SIMD path. <see cref="SimdPath.Scalar"/> runs the reference code in <see
    /// cref="BlindStages"/>.
    /// </summary>
    internal BlindDecoder(Codebook book, SimdPath path)
    {
        ArgumentNullException.ThrowIfNull(book);
        this.book = book;
        samples = 2 * book.Chips;
        stages = new BlockStages(samples, correlations: 2 * book.Columns);
        correlator = BlindCorrelator.Create(book, path);
        search = correlator is null ? null : new BlindSearch(book.Mapping);
    }

    /// <summary>The right shift that the last <see cref="Decode"/> chose for its block.</summary>
    public int Shift => stages.Shift;

    /// <summary>The soft values in the last <see cref="Decode"/>, as I and Q of each chip.</summary>
    public ReadOnlySpan<short> Soft => stages.Soft;

    /// <summary>
    /// The correlations in the last <see cref="Decode"/>: for every column, u (with the I soft values) and then v (with
    /// the Q soft values).
    /// </summary>
    public ReadOnlySpan<int> Correlation => stages.Correlation;

    /// <summary>Decodes one block. Any sample values give a defined result.</summary>
    /// <param name="y">The received samples, as i0, q0, i1, q1, ….</param>
    public Decision Decode(ReadOnlySpan<short> y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, samples, nameof(y));
        return book.Arithmetic switch
        {
            Arithmetic.Version1 => DecodeVersion1(y),
        };
    }

    /// <summary>Decodes many blocks, with the same decisions as <see cref="Decode"/>.</summary>
    /// <param name="y">The received samples, block after block.</param>
    /// <param name="decisions">Receives one decision per block.</param>
    public void DecodeBatch(ReadOnlySpan<short> y, Span<Decision> decisions)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, (long)decisions.Length * samples, nameof(y));
        for (int block = 0; block < decisions.Length; block++)
            decisions[block] = Decode(y.Slice(block * samples, samples));
    }

    private Decision DecodeVersion1(ReadOnlySpan<short> y)
    {
        Profile profile = book.Profile;
        BlindStages.SaturateSamples(y, profile.SampleLimit, stages.Matched);
        stages.Shift = Stages.Shift(stages.Matched, profile.SoftBits);
        Stages.Soft(stages.Matched, stages.Shift, profile, stages.Soft);
        if (correlator is null)
            BlindStages.Correlation(book, stages.Soft, stages.Correlation);
        else
            correlator.Run(stages);
        (int, long) best = search?.Run(stages.Correlation) ?? BlindStages.Search(book.Mapping, stages.Correlation);
        return BlindStages.Decide(profile, stages.Soft, best);
    }
}
