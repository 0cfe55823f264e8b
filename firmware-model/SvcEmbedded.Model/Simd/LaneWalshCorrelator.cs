using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>
/// Computes the correlations of a <see cref="LinearStructure"/> by a Walsh–Hadamard transform, with one block per lane.
/// Each rail is transformed in place, and each word's bin is stored at the index of the word's column.
/// </summary>
internal sealed unsafe class LaneWalshCorrelator<T, TOps> : LaneCorrelator<T>
    where T : unmanaged
    where TOps : struct, ISimd<T>
{
    private readonly int columns;
    private readonly WalshTransform<T, TOps>[] rails;

    // For each soft value, the column of its bin and its fixed sign.
    private readonly (int Column, int Sign)[] bins;

    public LaneWalshCorrelator(Codebook book, LinearStructure structure)
    {
        columns = book.Columns;
        rails = [Transform(rail: 0), Transform(rail: 1)];
        bins = [.. Enumerable.Range(0, 2 * book.Chips).Select(sample => Bin(rail: sample % 2, chip: sample / 2))];

        WalshTransform<T, TOps> Transform(int rail) =>
            new(structure.WordBits(rail), word => structure.Column(rail, word));

        (int, int) Bin(int rail, int chip) =>
            (structure.Column(rail, structure.Check(rail, chip)), structure.Sign(rail, chip));
    }

    /// <summary>
    /// The estimated time per vector of blocks, in units of one look-up of <see cref="PartialSumCorrelator{T, TOps}"/>.
    /// </summary>
    public static int Cost(Codebook book) => (4 * book.Chips) + (book.Columns * (int.Log2(book.Columns) + 4) / 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public override void Run(T* soft, T* output)
    {
        new Span<T>(output, columns).Clear();
        foreach ((int column, int sign) in bins)
            output[column] = TOps.Add(output[column], TOps.Multiply(*soft++, TOps.Broadcast(sign)));
        foreach (WalshTransform<T, TOps> rail in rails)
            rail.Run(output);
    }
}
