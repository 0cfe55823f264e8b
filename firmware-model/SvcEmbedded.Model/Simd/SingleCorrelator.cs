namespace SvcEmbedded.Model;

/// <summary>Computes the correlation stage for one block, with one correlation per 32-bit lane.</summary>
internal abstract unsafe class SingleCorrelator
{
    /// <summary>Makes the quicker correlator for a codebook: a Walsh transform or a table of signs.</summary>
    public static SingleCorrelator For<T, TWide>(Codebook book)
        where T : unmanaged
        where TWide : struct, ISimd<T>
    {
        bool walshIsQuicker = SingleWalsh<T, TWide>.Cost(book) < SignTable<T, TWide>.Cost(book);
        return walshIsQuicker && LinearStructure.Find(book) is LinearStructure structure
            ? new SingleWalsh<T, TWide>(book, structure)
            : new SignTable<T, TWide>(book);
    }

    /// <summary>
    /// Correlates one block. Both buffers must be padded as in <see cref="BlockStages"/>, and the padding after the
    /// soft values must be zero.
    /// </summary>
    public abstract void Run(short* soft, int* output);
}
