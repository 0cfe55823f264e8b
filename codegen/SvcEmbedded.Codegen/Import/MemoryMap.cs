using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Codegen.Import;

/// <summary>Merges the records of a dump into contiguous memory segments.</summary>
internal sealed class MemoryMap
{
    private const int MaxSegments = 1 << 18;

    private readonly List<(long Address, List<byte> Bytes)> segments = [];

    public void Add(long address, ReadOnlySpan<byte> data)
    {
        if (segments.Count == 0 || segments[^1].Address + segments[^1].Bytes.Count != address)
            segments.Add((address, []));
        segments[^1].Bytes.AddRange(data);
        SizeLimit.Check(segments.Count, MaxSegments, "separate stretches of memory");
    }

    /// <summary>
    /// Returns the merged segments in address order. Records may come in any order, and may overlap where their bytes
    /// agree.
    /// </summary>
    public List<MemorySegment> Merge()
    {
        List<(long Address, List<byte> Bytes)> joined = [];
        foreach ((long address, List<byte> bytes) in segments.OrderBy(segment => segment.Address))
        {
            if (joined.Count == 0 || address > joined[^1].Address + joined[^1].Bytes.Count)
                joined.Add((address, []));
            int offset = (int)(address - joined[^1].Address);
            List<byte> all = joined[^1].Bytes;
            for (int i = 0; i < bytes.Count; i++)
            {
                if (offset + i == all.Count)
                    all.Add(bytes[i]);
                else if (all[offset + i] != bytes[i])
                    throw new InputException($"it gives two values for address 0x{address + i:X8}");
            }
        }

        return joined.ConvertAll(segment => new MemorySegment(segment.Address, [.. segment.Bytes]));
    }
}
