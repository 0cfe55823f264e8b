using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Codegen.Import;

/// <summary>Merges the records of a dump into contiguous memory segments.</summary>
internal sealed class MemoryMap
{
    private const int MaxStretches = 1 << 18;

    private readonly List<(long Address, List<byte> Bytes)> stretches = [];

    public void Add(long address, ReadOnlySpan<byte> data)
    {
        if (stretches.Count == 0 || stretches[^1].Address + stretches[^1].Bytes.Count != address)
            stretches.Add((address, []));
        stretches[^1].Bytes.AddRange(data);
        SizeLimit.Check(stretches.Count, MaxStretches, "separate stretches of memory");
    }

    /// <summary>
    /// Returns the merged segments in address order. Records may come in any order, and may overlap where their bytes
    /// agree.
    /// </summary>
    public List<Segment> Join()
    {
        List<(long Address, List<byte> Bytes)> joined = [];
        foreach ((long address, List<byte> bytes) in stretches.OrderBy(stretch => stretch.Address))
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

        return joined.ConvertAll(stretch => new Segment(stretch.Address, [.. stretch.Bytes]));
    }
}
