namespace SvcEmbedded.Common.Arrays;

/// <summary>The binary type of an element in a NumPy or MATLAB array.</summary>
/// <param name="Kind">
/// NumPy's kind code: b (Boolean), i (signed), u (unsigned), f (floating point) or c (complex).
/// </param>
/// <param name="Size">The number of bytes per element.</param>
/// <param name="BigEndian">Whether the most significant byte comes first.</param>
internal readonly record struct ElementType(char Kind, int Size, bool BigEndian)
{
    public bool IsReal => (Kind, Size) is ('b', 1) or ('i' or 'u', 1 or 2 or 4 or 8) or ('f', 2 or 4 or 8);

    public bool IsComplex => Kind == 'c';

    public double[] ReadAll(byte[] bytes)
    {
        var values = new double[bytes.Length / Size];
        for (int i = 0; i < values.Length; i++)
            values[i] = Read(bytes.AsSpan(i * Size));
        return values;
    }

    public double Read(ReadOnlySpan<byte> bytes)
    {
        ulong bits = 0;
        for (int i = 0; i < Size; i++)
            bits = (bits << 8) | bytes[BigEndian ? i : Size - 1 - i];
        int unusedBits = 64 - (8 * Size);
        return (Kind, Size) switch
        {
            ('f', 2) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            ('f', 4) => BitConverter.UInt32BitsToSingle((uint)bits),
            ('f', 8) => BitConverter.UInt64BitsToDouble(bits),
            ('i', _) => (long)(bits << unusedBits) >> unusedBits,
            _ => bits,
        };
    }
}
