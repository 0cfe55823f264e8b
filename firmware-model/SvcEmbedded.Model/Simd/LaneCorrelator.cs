namespace SvcEmbedded.Model;

/// <summary>
/// Computes the correlation stage with one block per SIMD lane. Intermediate sums may wrap, because the final
/// correlation fits a lane.
/// </summary>
internal abstract unsafe class LaneCorrelator<T>
    where T : unmanaged
{
    /// <summary>The number of vectors of padding that the output needs after the end of the stage.</summary>
    public const int OutputPadding = 8;

    /// <summary>Makes the quicker correlator for a codebook: a Walsh transform or partial sums.</summary>
    public static LaneCorrelator<T> For<TOps>(Codebook book)
        where TOps : struct, ISimd<T>
    {
        bool walshIsQuicker = LaneWalshCorrelator<T, TOps>.Cost(book) < PartialSumCorrelator<T, TOps>.Cost(book);
        return walshIsQuicker && LinearStructure.Find(book) is LinearStructure structure
            ? new LaneWalshCorrelator<T, TOps>(book, structure)
            : new PartialSumCorrelator<T, TOps>(book);
    }

    public abstract void Run(T* soft, T* output);
}
