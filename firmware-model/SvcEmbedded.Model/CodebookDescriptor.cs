using System.Buffers.Binary;

namespace SvcEmbedded.Model;

/// <summary>
/// The binary header that describes all of a codebook except its matrix entries. The fingerprint hashes these bytes,
/// and the ROM image holds them.
/// </summary>
internal static class CodebookDescriptor
{
    public const int Bytes = 14;

    private const int ChipsOffset = 10;
    private const int ColumnsOffset = 12;

    public static byte[] ToBytes(Codebook book) =>
        [
            (byte)book.Arithmetic,
            (byte)book.Bits,
            (byte)book.Mapping.Kind,
            (byte)book.Mapping.IBits,
            (byte)book.Mapping.QBits,
            (byte)book.Profile.SampleBits,
            (byte)book.Profile.SoftBits,
            (byte)book.Profile.Rounding,
            (byte)book.Profile.MmpBreadth,
            (byte)book.Profile.ErasureThreshold,
            (byte)book.Chips,
            (byte)(book.Chips >> 8),
            (byte)book.Columns,
            (byte)(book.Columns >> 8),
        ];

    public static (int Chips, int Columns) ReadShape(ReadOnlySpan<byte> descriptor) =>
        (
            BinaryPrimitives.ReadUInt16LittleEndian(descriptor[ChipsOffset..]),
            BinaryPrimitives.ReadUInt16LittleEndian(descriptor[ColumnsOffset..])
        );

    /// <summary>The inverse of <see cref="ToBytes"/>, given the packed matrix.</summary>
    public static Codebook ToCodebook(ReadOnlySpan<byte> descriptor, ReadOnlySpan<byte> packed)
    {
        Arithmetic arithmetic = Codebook.KnownArithmetic(descriptor[0]);
        var kind = (MappingKind)descriptor[2];
        if (!Enum.IsDefined(kind))
            throw new CodebookException($"mapping {descriptor[2]} is unknown to this release");
        (int, int) indexBits = (descriptor[3], descriptor[4]);
        var mapping = Mapping.Of(kind, descriptor[1], () => indexBits);
        var profile = new Profile
        {
            SampleBits = descriptor[5],
            SoftBits = descriptor[6],
            Rounding = (Rounding)descriptor[7],
            MmpBreadth = descriptor[8],
            ErasureThreshold = descriptor[9],
        };
        (int chips, int columns) = ReadShape(descriptor);
        return new Codebook(new SpreadingMatrix(chips, columns, packed), mapping, profile, arithmetic);
    }
}
