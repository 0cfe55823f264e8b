using System.Text;

namespace SvcEmbedded.Common.Files;

/// <summary>
/// Detects the encoding of users' text. A non-ASCII byte of a legacy code page becomes U+FFFD, which does no harm in a
/// title or a comment and is refused in a value.
/// </summary>
internal static class TextEncoding
{
    private const int MinSampleBytes = 8;
    private const int MaxSampleBytes = 4096;

    // Text without a byte-order mark is taken as UTF-16 if it has more than one zero byte per MaxBytesPerZero bytes at
    // even offsets or at odd offsets, and over ZeroImbalance times as many there as at the other offsets.
    private const int MaxBytesPerZero = 64;
    private const int ZeroImbalance = 4;

    private static readonly Encoding BigEndianUtf32 = new UTF32Encoding(bigEndian: true, byteOrderMark: true);

    // UTF-32 comes first, since its little-endian mark starts like that of UTF-16.
    private static readonly Encoding[] EncodingsWithBom =
    [
        Encoding.UTF32,
        BigEndianUtf32,
        Encoding.UTF8,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    /// <summary>
    /// Whether the first bytes of a stream are enough to detect its encoding: 8 bytes, or a whole line of one-byte
    /// characters.
    /// </summary>
    public static bool CanDetect(ReadOnlySpan<byte> start)
    {
        if (start.Length >= MinSampleBytes)
            return true;
        bool isWholeLine = start is [_, .., (byte)'\n' or (byte)'\r'];

        // The byte-order marks of UTF-16 start with FE or FF.
        return isWholeLine && !start.Contains((byte)0) && start[0] < 0xFE;
    }

    /// <summary>The encoding of the text that starts with these bytes, and the length of its byte-order mark.</summary>
    public static (Encoding Encoding, int Mark) Detect(ReadOnlySpan<byte> start)
    {
        foreach (Encoding encoding in EncodingsWithBom)
        {
            if (start.StartsWith(encoding.Preamble))
                return (encoding, encoding.Preamble.Length);
        }

        return (FromZeroBytes(start[..Math.Min(start.Length, MaxSampleBytes)]), 0);
    }

    /// <summary>Whether there are control characters that no editor writes.</summary>
    public static bool IsBinary(ReadOnlySpan<char> text) =>
        text.ContainsAnyInRange('\0', '\b') || text.ContainsAnyInRange('\u000E', '\u0019');

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        (Encoding encoding, int bomLength) = Detect(bytes);
        return encoding.GetString(bytes[bomLength..]);
    }

    // Without a mark, the zero bytes of ASCII characters show their width and order.
    private static Encoding FromZeroBytes(ReadOnlySpan<byte> sample)
    {
        Span<int> zeros = stackalloc int[4];
        for (int i = 0; i < sample.Length; i++)
            zeros[i % 4] += sample[i] == 0 ? 1 : 0;

        // In UTF-32 the top byte of a character is always zero, the next byte is usually zero, and the lowest is not
        // always zero.
        int quads = sample.Length / 4;
        if (quads > 0 && zeros[3] >= quads && zeros[2] > quads / 2 && zeros[0] < quads)
            return Encoding.UTF32;
        if (quads > 0 && zeros[0] >= quads && zeros[1] > quads / 2 && zeros[3] < quads)
            return BigEndianUtf32;

        int even = zeros[0] + zeros[2];
        int odd = zeros[1] + zeros[3];
        bool hasManyZeros = Math.Max(even, odd) > sample.Length / MaxBytesPerZero;
        bool isOneSided = Math.Max(even, odd) > ZeroImbalance * Math.Min(even, odd);
        if (hasManyZeros && isOneSided)
            return odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
        return Encoding.UTF8;
    }
}
