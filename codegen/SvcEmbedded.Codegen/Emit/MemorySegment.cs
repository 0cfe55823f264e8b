namespace SvcEmbedded.Codegen.Emit;

/// <summary>A segment of memory: bytes at consecutive addresses.</summary>
internal readonly record struct MemorySegment(long Address, byte[] Bytes)
{
    /// <summary>The number of 32-bit addresses.</summary>
    public const long AddressSpace = 1L << 32;

    private const int RecordBytes = 16;

    /// <summary>The first address past the bytes.</summary>
    public long End => Address + Bytes.Length;

    /// <summary>
    /// Splits the segment at addresses that are multiples of 16, so that no record crosses a 64 KiB boundary.
    /// </summary>
    public IEnumerable<MemorySegment> SplitIntoRecords()
    {
        int offset = 0;
        while (offset < Bytes.Length)
        {
            int toBoundary = RecordBytes - (int)((Address + offset) % RecordBytes);
            int length = Math.Min(Bytes.Length - offset, toBoundary);
            yield return new MemorySegment(Address + offset, Bytes[offset..(offset + length)]);
            offset += length;
        }
    }
}
