using System.Buffers.Binary;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Reads UF2, the USB Flashing Format: blocks of 512 bytes, each with an address and up to 476 bytes of data.
/// </summary>
internal static class Uf2File
{
    private const int BlockBytes = 512;
    private const int FlagsOffset = 8;
    private const int AddressOffset = 12;
    private const int SizeOffset = 16;
    private const int FamilyOffset = 28;
    private const int DataOffset = 32;
    private const int MaxDataBytes = 476;
    private const uint NotForFlash = 0x1;
    private const uint HasFamily = 0x2000;

    public static ReadOnlySpan<byte> Magic => [0x55, 0x46, 0x32, 0x0A, 0x57, 0x51, 0x5D, 0x9E];

    private static ReadOnlySpan<byte> EndMagic => [0x30, 0x6F, 0xB1, 0x0A];

    /// <summary>
    /// Returns the file's memory segments. One file may serve several device families, each with its own address space.
    /// </summary>
    public static List<MemorySegment> Read(byte[] bytes)
    {
        SortedDictionary<uint, MemoryMap> families = [];
        for (int start = 0; start < bytes.Length; start += BlockBytes)
        {
            if (bytes.Length - start < BlockBytes)
                throw new InputException($"it is cut short in the UF2 block at byte {start}");
            ReadOnlySpan<byte> block = bytes.AsSpan(start, BlockBytes);
            uint size = Word(block, SizeOffset);
            if (!block.StartsWith(Magic) || !block.EndsWith(EndMagic) || size > MaxDataBytes)
                throw new InputException($"the UF2 block at byte {start} is damaged");
            uint flags = Word(block, FlagsOffset);
            if ((flags & NotForFlash) != 0)
                continue;
            uint family = (flags & HasFamily) != 0 ? Word(block, FamilyOffset) : 0;
            if (!families.TryGetValue(family, out MemoryMap? memory))
                families[family] = memory = new MemoryMap();
            memory.Add(Word(block, AddressOffset), block.Slice(DataOffset, (int)size));
        }

        return [.. families.Values.SelectMany(memory => memory.Merge())];
    }

    private static uint Word(ReadOnlySpan<byte> block, int offset) =>
        BinaryPrimitives.ReadUInt32LittleEndian(block[offset..]);
}
