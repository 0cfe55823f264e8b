using System.Numerics;

namespace SvcEmbedded.Model;

/// <summary>An immutable ±1 matrix with a row for each chip, packed as it is in ROM.</summary>
public sealed class SpreadingMatrix
{
    internal const int MaxChips = 256;
    internal const int MaxColumns = 4096;

    private readonly byte[] packed;

    /// <summary>Copies a matrix from the layout of <see cref="Packed"/>.</summary>
    /// <exception cref="CodebookException">The shape is out of range or does not match the bytes.</exception>
    public SpreadingMatrix(int chips, int columns, ReadOnlySpan<byte> packed)
    {
        CheckShape(chips, columns);
        Chips = chips;
        Columns = columns;
        BytesPerColumn = BytesFor(chips);
        if (packed.Length != columns * BytesPerColumn)
            throw new CodebookException(
                $"a {chips}x{columns} matrix takes {columns * BytesPerColumn} bytes, not {packed.Length}"
            );
        this.packed = packed.ToArray();
        int chipsInLastByte = ((chips - 1) % 8) + 1;
        for (int column = 0; column < columns; column++)
        {
            if (Column(column)[^1] >> chipsInLastByte != 0)
                throw new CodebookException($"column {column} has a bit set past its last chip");
        }
    }

    /// <summary>The number of rows, 1 to 256.</summary>
    public int Chips { get; }

    /// <summary>The number of columns, 2 to 4096.</summary>
    public int Columns { get; }

    /// <summary>
    /// The matrix as bits, column after column, each column padded with zeros to whole bytes. Chip r is bit r mod 8 of
    /// its column's byte r / 8, and a set bit is −1.
    /// </summary>
    public ReadOnlySpan<byte> Packed => packed;

    internal int BytesPerColumn { get; }

    /// <summary>The entry, +1 or −1.</summary>
    public int this[int chip, int column]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)chip, (uint)Chips, nameof(chip));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)Columns, nameof(column));
            return Sign(Column(column), chip);
        }
    }

    /// <summary>Builds a matrix from a function of chip and column that gives +1 or −1.</summary>
    /// <exception cref="CodebookException">The shape is out of range, or an entry is not ±1.</exception>
    public static SpreadingMatrix FromSigns(int chips, int columns, Func<int, int, int> sign)
    {
        ArgumentNullException.ThrowIfNull(sign);
        CheckShape(chips, columns);
        int stride = BytesFor(chips);
        var packed = new byte[columns * stride];
        for (int column = 0; column < columns; column++)
        {
            for (int chip = 0; chip < chips; chip++)
            {
                int entry = sign(chip, column);
                if (entry is not (1 or -1))
                    throw new CodebookException($"chip {chip} of column {column} is {entry}, not +1 or -1");
                if (entry < 0)
                    packed[(column * stride) + (chip / 8)] |= (byte)(1 << (chip % 8));
            }
        }

        return new SpreadingMatrix(chips, columns, packed);
    }

    internal static void CheckShape(int chips, int columns)
    {
        CodebookException.RequireInRange("chips", chips, 1, MaxChips);
        CodebookException.RequireInRange("columns", columns, 2, MaxColumns);
    }

    internal static int BytesFor(int chips) => (chips + 7) / 8;

    internal static int Sign(ReadOnlySpan<byte> column, int chip) => 1 - (2 * ((column[chip >> 3] >> (chip & 7)) & 1));

    internal ReadOnlySpan<byte> Column(int column) => packed.AsSpan(column * BytesPerColumn, BytesPerColumn);

    internal int InnerProduct(int first, int second)
    {
        ReadOnlySpan<byte> a = Column(first);
        ReadOnlySpan<byte> b = Column(second);
        int differing = 0;
        for (int i = 0; i < a.Length; i++)
            differing += BitOperations.PopCount((uint)(a[i] ^ b[i]));
        return Chips - (2 * differing);
    }
}
