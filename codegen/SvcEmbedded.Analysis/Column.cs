using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>
/// A matrix column of up to 256 signs, packed in four 64-bit words. A set bit is −1, and the bits past the last chip
/// are clear.
/// </summary>
internal readonly record struct Column(ulong W0, ulong W1, ulong W2, ulong W3)
{
    /// <summary>The Hamming weight: the number of chips that are −1.</summary>
    public int Weight => Distance(default);

    public int this[int chip] => 1 - (2 * (int)((Word(chip >> 6) >> chip) & 1));

    public static Column operator ^(Column a, Column b) => new(a.W0 ^ b.W0, a.W1 ^ b.W1, a.W2 ^ b.W2, a.W3 ^ b.W3);

    public static Column FromSigns(int chips, Func<int, int> sign)
    {
        Column column = default;
        for (int chip = 0; chip < chips; chip++)
        {
            if (sign(chip) < 0)
                column = column.Flip(chip);
        }

        return column;
    }

    public static Column Random(int chips, SeededRandom random) => FromSigns(chips, _ => random.NextSign());

    /// <summary>The number of distinct columns of this length: 2^chips, capped at 2^30.</summary>
    public static int PossibleCount(int chips) => 1 << Math.Min(chips, 30);

    public static Column[] FromMatrix(SpreadingMatrix matrix)
    {
        Column At(int column) => FromSigns(matrix.Chips, chip => matrix[chip, column]);
        return [.. Enumerable.Range(0, matrix.Columns).Select(At)];
    }

    public static SpreadingMatrix ToMatrix(int chips, Column[] columns) =>
        SpreadingMatrix.FromSigns(chips, columns.Length, (chip, column) => columns[column][chip]);

    /// <summary>The Hamming distance, in chips. The inner product is chips − 2·distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Distance(Column other) =>
        BitOperations.PopCount(W0 ^ other.W0)
        + BitOperations.PopCount(W1 ^ other.W1)
        + BitOperations.PopCount(W2 ^ other.W2)
        + BitOperations.PopCount(W3 ^ other.W3);

    public ulong Word(int index) =>
        index switch
        {
            0 => W0,
            1 => W1,
            2 => W2,
            _ => W3,
        };

    public Column Flip(int chip) =>
        (chip >> 6) switch
        {
            0 => this with { W0 = W0 ^ (1UL << chip) },
            1 => this with { W1 = W1 ^ (1UL << chip) },
            2 => this with { W2 = W2 ^ (1UL << chip) },
            _ => this with { W3 = W3 ^ (1UL << chip) },
        };
}
