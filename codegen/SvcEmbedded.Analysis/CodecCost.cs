using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>The algorithm that the C codec uses to compute a block's correlations.</summary>
internal enum CorrelatorKind
{
    Walsh,
    PartialSums,
    ChipByChip,
}

/// <summary>
/// Estimates the ROM size and instruction count of the C codec for a codebook, on a 32-bit core with the defaults of
/// svc_config.h. The estimates need no compiler; "svce footprint" measures the real figures.
/// </summary>
internal static class CodecCost
{
    private const int MaxWalshBytes = 1024;
    private const int CheckBytesPerChip = 4;

    // Cortex-M0 instruction counts at -O2, from the disassembly. FootprintTests checks their sum against a measurement.
    private const int PerBlock = 200;
    private const int PerChip = 68;
    private const int PerChipOfPartialSums = 19;
    private const int PerLookUp = 6;
    private const int PerColumn = 12;
    private const int PerPlainChip = 14;
    private const int PerScatteredSample = 12;
    private const int PerSampleAndLane = 8;
    private const int PerCell = 8;
    private const int PerCellAndStep = 2;
    private const int PerGroup = 12;

    /// <summary>The size of the packed matrix in bytes, without a header.</summary>
    public static int RomBytes(this Codebook book) => book.Matrix.Packed.Length;

    /// <summary>The number of additions to compute a block's correlations directly, with no fast algorithm.</summary>
    public static int DecodingWork(this Codebook book) => book.CorrelationCount * book.Chips;

    /// <summary>
    /// The size in bytes of the table that the C codec links: the linear code's checks if the codec uses the Walsh
    /// transform, otherwise the matrix.
    /// </summary>
    public static int TableBytes(this Codebook book) =>
        book.CorrelatorInC() == CorrelatorKind.Walsh ? CheckBytesPerChip * book.Chips : book.RomBytes();

    public static CorrelatorKind CorrelatorInC(this Codebook book)
    {
        if (GroupBytes(book) <= MaxWalshBytes && LinearStructure.Find(book) is not null)
            return CorrelatorKind.Walsh;
        return SumsFitInt16(book) ? CorrelatorKind.PartialSums : CorrelatorKind.ChipByChip;
    }

    /// <summary>The estimated Cortex-M0 instructions to decode one block by ml, to two significant digits.</summary>
    public static int DecodingInstructions(this Codebook book)
    {
        int columns = book.Mapping.Columns;
        int lookUps = (book.Chips + 3) / 4;
        int search = book.CorrelatorInC() switch
        {
            CorrelatorKind.Walsh => WalshInstructions(book),
            CorrelatorKind.PartialSums => (PerChipOfPartialSums * book.Chips)
                + (columns * (PerColumn + (PerLookUp * lookUps))),
            CorrelatorKind.ChipByChip => columns * (PerColumn + (PerPlainChip * book.Chips)),
        };
        return RoundToTwoDigits(PerBlock + (PerChip * book.Chips) + search);
    }

    private static bool SumsFitInt16(Codebook book) => book.Chips * book.Profile.SoftLimit <= short.MaxValue;

    private static int GroupBytes(Codebook book) => book.Mapping.GroupColumns * (SumsFitInt16(book) ? 2 : 4);

    private static int WalshInstructions(Codebook book)
    {
        Mapping mapping = book.Mapping;
        int groupsInBatch = Math.Min(mapping.Groups, 1 << int.Log2(MaxWalshBytes / GroupBytes(book)));
        int lanes = SumsFitInt16(book) && groupsInBatch > 1 ? 2 : 1;
        int groupsInLane = groupsInBatch / lanes;
        int RailInstructions(int indexBits)
        {
            int cells = groupsInLane << indexBits;
            int scatter = book.Chips * (PerScatteredSample + (PerSampleAndLane * lanes));
            return scatter + (cells * (PerCell + (PerCellAndStep * int.Log2(cells))));
        }

        int batches = mapping.Groups / groupsInBatch;
        return batches
            * (RailInstructions(mapping.IBits) + RailInstructions(mapping.QBits) + (PerGroup * groupsInLane));
    }

    private static int RoundToTwoDigits(int value)
    {
        int unit = 1;
        while (value / unit >= 100)
            unit *= 10;
        return (value + (unit / 2)) / unit * unit;
    }
}
