namespace SvcEmbedded.SampleFiles;

/// <summary>The layout of one block as the cells of a row.</summary>
/// <param name="Chips">The number of chips per block.</param>
/// <param name="IsComplex">Whether a cell holds a complex number, rather than just I or Q.</param>
internal readonly record struct RowShape(int Chips, bool IsComplex)
{
    public int CellsPerChip => IsComplex ? 1 : 2;

    /// <summary>The number of cells in y, and also in h.</summary>
    public int Width => Chips * CellsPerChip;

    /// <summary>The standard column names, for error messages.</summary>
    public string StandardNames => IsComplex ? "y0, y1, ... and h0, h1, ..." : "i0, q0, i1, q1, ... and hi0, hq0, ...";

    public bool IsBlockWidth(int cells) => cells == Width || cells == 2 * Width;

    /// <summary>The standard column name of a slot. Slots count the cells of y and then h in standard order.</summary>
    public string NameOf(int slot)
    {
        (int chip, int rail) = Math.DivRem(slot % Width, CellsPerChip);
        bool isChannel = slot >= Width;
        if (IsComplex)
            return $"{(isChannel ? 'h' : 'y')}{chip}";
        return $"{(isChannel ? "h" : "")}{(rail == 0 ? 'i' : 'q')}{chip}";
    }
}
