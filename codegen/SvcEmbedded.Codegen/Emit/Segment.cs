namespace SvcEmbedded.Codegen.Emit;

/// <summary>Bytes at consecutive addresses.</summary>
internal readonly record struct Segment(long Address, byte[] Bytes)
{
    private const int RecordBytes = 16;

    /// <summary>The first address past the bytes.</summary>
    public long End => Address + Bytes.Length;

    /// <summary>Cut at multiples of 16, so that no piece crosses a 64 KiB boundary.</summary>
    public IEnumerable<Segment> Records()
    {
        for (int offset = 0, length; offset < Bytes.Length; offset += length)
        {
            length = Math.Min(Bytes.Length - offset, RecordBytes - (int)((Address + offset) % RecordBytes));
            yield return new Segment(Address + offset, Bytes[offset..(offset + length)]);
        }
    }
}
