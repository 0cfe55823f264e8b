using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>
/// Computes one block's correlations with any matrix, from a table of the signs as 16-bit values. One multiply-add
/// accumulates two chips into a vector of correlations. A byte shuffle gives each lane the soft values of its own rail.
/// Vectors with the same pattern of rails form a tile, and share that shuffle.
/// </summary>
internal sealed unsafe class SignTableCorrelator<T, TWide> : SingleCorrelator
    where T : unmanaged
    where TWide : struct, ISimd<T>
{
    private const int TileVectors = 4;

    // Shuffle selectors that pick i0 and i1, or q0 and q1, from two chips stored as i0, q0, i1, q1.
    private const int BytesOfI = 0x05040100;
    private const int BytesOfQ = 0x07060302;

    private readonly int pairs;

    // For each tile: its shuffle selectors, and then for each pair of chips the signs of each vector.
    private readonly VectorArray<T> table;

    // Each vector's first index in the correlation stage. A tile with too few vectors repeats its last vector.
    private readonly int[] starts;

    public SignTableCorrelator(Codebook book)
    {
        pairs = (book.Chips + 1) / 2;
        IEnumerable<int[]> tiles = Enumerable
            .Range(0, Vectors(book))
            .Select(vector => vector * TWide.Count)
            .GroupBy(start => RailMask(book, start))
            .SelectMany(alike => alike.Chunk(TileVectors));
        starts = [.. tiles.SelectMany(tile => tile.Concat(Enumerable.Repeat(tile[^1], TileVectors - tile.Length)))];
        int tileLength = 1 + (pairs * TileVectors);
        table = new(starts.Length / TileVectors * tileLength);
        foreach ((int index, int start) in starts.Index())
        {
            (int tile, int vector) = Math.DivRem(index, TileVectors);
            T* selectors = table.First + (tile * tileLength);
            for (int lane = 0; lane < TWide.Count; lane++)
            {
                (int column, int rail) = WrappedColumnAndRailAt(book, start + lane);
                ((int*)selectors)[lane] = rail == 0 ? BytesOfI : BytesOfQ;
                WriteSigns(book.Matrix.Column(column), (short*)(selectors + 1 + vector) + (2 * lane));
            }
        }
    }

    /// <summary>The estimated time per block, in vector multiplications.</summary>
    public static int Cost(Codebook book) => Vectors(book) * ((book.Chips + 1) / 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(short* soft, int* output)
    {
        T* signs = table.First;
        long* end = (long*)soft + pairs;
        for (int first = 0; first < starts.Length; first += TileVectors)
        {
            T selectors = *signs++;
            T c0 = default;
            T c1 = default;
            T c2 = default;
            T c3 = default;
            for (long* pair = (long*)soft; pair < end; pair++, signs += TileVectors)
            {
                T values = TWide.SelectBytes(*pair, selectors);
                c0 = TWide.Add(c0, TWide.MultiplyAddPairs32(values, signs[0]));
                c1 = TWide.Add(c1, TWide.MultiplyAddPairs32(values, signs[1]));
                c2 = TWide.Add(c2, TWide.MultiplyAddPairs32(values, signs[2]));
                c3 = TWide.Add(c3, TWide.MultiplyAddPairs32(values, signs[3]));
            }

            *(T*)(output + starts[first]) = c0;
            *(T*)(output + starts[first + 1]) = c1;
            *(T*)(output + starts[first + 2]) = c2;
            *(T*)(output + starts[first + 3]) = c3;
        }
    }

    private static int Vectors(Codebook book) => (book.CorrelationCount + TWide.Count - 1) / TWide.Count;

    /// <summary>
    /// The column and rail of a lane. An index past the end of the stage wraps to the start, which under colex keeps
    /// the rails alternating.
    /// </summary>
    private static (int Column, int Rail) WrappedColumnAndRailAt(Codebook book, int index) =>
        book.ColumnAndRailAt(index % book.CorrelationCount);

    /// <summary>The rails of a vector's lanes as a bit mask: bit n is set where lane n is on Q.</summary>
    private static int RailMask(Codebook book, int start) =>
        Enumerable.Range(0, TWide.Count).Sum(lane => WrappedColumnAndRailAt(book, start + lane).Rail << lane);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteSigns(ReadOnlySpan<byte> column, short* lane)
    {
        for (int pair = 0; pair < pairs; pair++, lane += TileVectors * 2 * TWide.Count)
        {
            lane[0] = (short)SpreadingMatrix.Sign(column, 2 * pair);
            lane[1] = (short)SpreadingMatrix.Sign(column, (2 * pair) + 1);
        }
    }
}
