using System.Buffers.Binary;
using System.IO.Hashing;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>
/// Builds and parses the self-describing binary image that the bin, hex and srec formats hold: magic number, version,
/// descriptor, fingerprint, packed matrix and CRC-32.
/// </summary>
internal static class RomImage
{
    public const int MaxBytes = MatrixOffset + (SpreadingMatrix.MaxColumns * SpreadingMatrix.MaxChips / 8) + CrcBytes;

    private const int Version = 1;
    private const int DescriptorOffset = 6;
    private const int FingerprintOffset = DescriptorOffset + CodebookDescriptor.Bytes;
    private const int FingerprintBytes = 8;
    private const int MatrixOffset = FingerprintOffset + FingerprintBytes;
    private const int CrcBytes = 4;

    /// <summary>
    /// The first byte is not ASCII, so the magic number does not occur in ASCII text, such as a program's strings.
    /// </summary>
    public static ReadOnlySpan<byte> Magic => [0x89, (byte)'S', (byte)'V', (byte)'C'];

    public static byte[] Build(Codebook book)
    {
        byte[] body =
        [
            .. Magic,
            Version,
            0,
            .. CodebookDescriptor.ToBytes(book),
            .. Convert.FromHexString(book.Fingerprint),
            .. book.Matrix.Packed,
        ];
        return [.. body, .. Crc32.Hash(body)];
    }

    /// <summary>
    /// Whether a header follows the magic number. This tells an image, even with one corrupt byte, from a program that
    /// merely holds the magic number as a constant.
    /// </summary>
    /// <remarks>
    /// At least two of the next three bytes must be right: the two of the image version, and the arithmetic version.
    /// </remarks>
    public static bool HasHeader(ReadOnlySpan<byte> bytes) =>
        bytes[Magic.Length..] is [Version, 0, ..] or [_, 0, 1, ..] or [Version, _, 1, ..];

    public static string StatedFingerprint(ReadOnlySpan<byte> bytes) =>
        bytes.Length < MatrixOffset ? "none" : Convert.ToHexStringLower(bytes[FingerprintOffset..MatrixOffset]);

    /// <summary>Parses the image at the start of the bytes, and ignores any bytes after the image.</summary>
    public static Codebook Parse(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < MatrixOffset)
            throw new CodebookException("it is cut short in its header");
        int version = BinaryPrimitives.ReadUInt16LittleEndian(bytes[Magic.Length..]);
        if (version != Version)
        {
            throw new CodebookException(
                $"its version, {version}, is unknown to this release, which reads version {Version}"
            );
        }

        (int chips, int columns) = CodebookDescriptor.ReadShape(bytes[DescriptorOffset..]);
        SpreadingMatrix.CheckShape(chips, columns);
        int end = MatrixOffset + (columns * SpreadingMatrix.BytesFor(chips));
        if (bytes.Length < end + CrcBytes)
        {
            throw new CodebookException(
                $"it is cut short: {chips} chips by {columns} columns take {end + CrcBytes} bytes, "
                    + $"but there are {bytes.Length}"
            );
        }

        uint stated = BinaryPrimitives.ReadUInt32LittleEndian(bytes[end..]);
        uint actual = Crc32.HashToUInt32(bytes[..end]);
        if (stated != actual)
            throw new CodebookException($"it is damaged: it states CRC {stated:x8}, but its contents give {actual:x8}");
        var book = CodebookDescriptor.ToCodebook(bytes[DescriptorOffset..FingerprintOffset], bytes[MatrixOffset..end]);
        string fingerprint = StatedFingerprint(bytes);
        if (fingerprint != book.Fingerprint)
        {
            throw new CodebookException(
                $"it was altered: it states fingerprint {fingerprint}, but its contents give {book.Fingerprint}"
            );
        }

        return book;
    }
}
