namespace SvcEmbedded.Model;

/// <summary>Computes the correlation stage for one block, with one correlation per 32-bit lane.</summary>
internal abstract unsafe class SingleCorrelator
{
    /// <summary>Makes the quicker correlator for a codebook: a Walsh transform or a table of signs.</summary>
    public static SingleCorrelator For<T, TWide>(Codebook book)
        where T : unmanaged
        where TWide : struct, ISimd<T>
    {
        bool walshIsQuicker = SingleWalshCorrelator<T, TWide>.Cost(book) < SignTableCorrelator<T, TWide>.Cost(book);
        return walshIsQuicker && LinearStructure.Find(book) is LinearStructure structure
            ? new SingleWalshCorrelator<T, TWide>(book, structure)
            : new SignTableCorrelator<T, TWide>(book);
    }

    /// <summary>
    /// Correlates one block. Both buffers must be padded as in <see cref="BlockStages"/>, and the padding after the
    /// soft values must be zero.
    /// </summary>
    public abstract void Run(short* soft, int* output);
}
