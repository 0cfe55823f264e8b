using System.IO.Compression;
using System.Text;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Arrays;

/// <summary>The header of a MATLAB variable, and the byte offset in the file at which the variable starts.</summary>
internal sealed record MatVariable(string Name, long[] Shape, int Start, bool IsNumeric, bool IsSparse, bool IsComplex);

/// <summary>
/// Reads MATLAB's level 5 MAT-file, which save -v6 and -v7 write. Only the chosen variable is decompressed past its
/// name, so the rest of a workspace costs almost nothing.
/// </summary>
/// <remarks>
/// After the header, each variable is a tag (a type and a size) and a body, which may be compressed. The body is a
/// sequence of tagged fields: the flags with the class, the dimensions, the name, and the entries in column-major
/// order.
/// </remarks>
internal sealed class MatFile(byte[] bytes)
{
    private const int HeaderBytes = 128;
    private const int TagBytes = 8;
    private const int MaxFieldBytes = 4096;
    private const int MatrixTag = 14;
    private const int CompressedTag = 15;
    private const int SparseClass = 5;
    private const int LastNumericClass = 15;
    private const int OpaqueClass = 17;
    private const uint ClassMask = 0xFF;
    private const uint ComplexFlag = 0x800;

    private readonly bool bigEndian = bytes[HeaderBytes - 2] == 'M';

    /// <summary>
    /// The header ends in a version of 0x0100 or 0x0200 and the letters MI, each in the file's byte order.
    /// </summary>
    public static bool Matches(byte[] bytes) =>
        bytes.Length >= HeaderBytes
        && bytes.AsSpan(HeaderBytes - 4, 4) is [0, 1 or 2, (byte)'I', (byte)'M'] or [1 or 2, 0, (byte)'M', (byte)'I'];

    public List<MatVariable> Variables()
    {
        int majorVersion = bytes[HeaderBytes - (bigEndian ? 4 : 3)];
        if (majorVersion == 2)
            throw new InputException("it is a MATLAB v7.3 file, which is HDF5: save it again with save(..., '-v7')");
        return GuardDecompression(ListVariables);
    }

    /// <summary>
    /// Loads the entries of a dense numeric variable, in column-major order. The caller must first check the variable's
    /// shape against its own limits.
    /// </summary>
    public (double[] Real, double[]? Imaginary) Load(MatVariable variable) =>
        GuardDecompression(() =>
        {
            using Stream stream = OpenVariable(variable.Start);
            ReadVariableHeader(stream);
            int count = (int)variable.Shape.Aggregate(1L, (product, length) => product * length);
            double[] real = ReadEntries(stream, count);
            double[]? imaginary = variable.IsComplex ? ReadEntries(stream, count) : null;

            // Reading to the end also checks the checksum of compressed data.
            return stream.ReadByte() < 0 ? (real, imaginary) : throw Mismatch(count);
        });

    private static T GuardDecompression<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new InputException("its compressed data is damaged");
        }
    }

    private static InputException Mismatch(int count) =>
        new($"it is damaged: the variable's data does not match its {count} entries");

    private List<MatVariable> ListVariables()
    {
        List<MatVariable> found = [];
        int next = HeaderBytes;
        for (int count = 1; next < bytes.Length; count++)
        {
            SizeLimit.Check(count, SizeLimit.MaxArrays, "arrays");
            int start = next;
            if (bytes.Length - start < TagBytes || ReadUInt32(bytes, start + 4) > bytes.Length - start - TagBytes)
                throw new InputException($"it is cut short, or the size of the variable at byte {start} is wrong");
            next += TagBytes + (int)ReadUInt32(bytes, start + 4);

            using Stream stream = OpenVariable(start);
            (uint flags, long[] shape, string name) = ReadVariableHeader(stream);

            // A variable with no name is MATLAB's own record of objects.
            if (name.Length == 0)
                continue;
            bool isNumeric = (flags & ClassMask) is >= SparseClass and <= LastNumericClass;
            bool isSparse = (flags & ClassMask) == SparseClass;
            found.Add(new MatVariable(name, shape, start, isNumeric, isSparse, IsComplex: (flags & ComplexFlag) != 0));
        }

        return found;
    }

    private Stream OpenVariable(int start)
    {
        var body = new MemoryStream(bytes, start + TagBytes, (int)ReadUInt32(bytes, start + 4));
        if (ReadUInt32(bytes, start) == MatrixTag)
            return body;
        var inflated = new ZLibStream(body, CompressionMode.Decompress);
        if (
            ReadUInt32(bytes, start) == CompressedTag
            && ReadUInt32(BinaryArray.ReadExactly(inflated, TagBytes, "a tag"), 0) == MatrixTag
        )
            return inflated;
        inflated.Dispose();
        throw new InputException($"it is damaged: byte {start} does not start a variable");
    }

    private (uint Flags, long[] Shape, string Name) ReadVariableHeader(Stream stream)
    {
        byte[] flags = ReadField(stream, MaxFieldBytes).Data;
        if (flags.Length < 4)
            throw new InputException("it is damaged: a variable has no class");

        // An object, such as a table or a string, has no dimensions here.
        bool isObject = (ReadUInt32(flags, 0) & ClassMask) == OpaqueClass;
        long[] shape = isObject ? [] : ReadShape(stream);
        string name = Encoding.UTF8.GetString(ReadField(stream, MaxFieldBytes).Data);
        return (ReadUInt32(flags, 0), shape, name);
    }

    private long[] ReadShape(Stream stream)
    {
        byte[] words = ReadField(stream, MaxFieldBytes).Data;
        return
        [
            .. Enumerable.Range(0, words.Length / sizeof(uint)).Select(i => (long)ReadUInt32(words, i * sizeof(uint))),
        ];
    }

    // MATLAB stores a matrix in the narrowest type that holds it, whatever its class.
    private double[] ReadEntries(Stream stream, int count)
    {
        (uint tag, byte[] data) = ReadField(stream, sizeof(double) * count);
        ElementType type = TypeOf(tag);
        return data.Length == count * type.Size ? type.ReadAll(data) : throw Mismatch(count);
    }

    private ElementType TypeOf(uint tag)
    {
        (char kind, int size) = tag switch
        {
            1 => ('i', 1),
            2 => ('u', 1),
            3 => ('i', 2),
            4 => ('u', 2),
            5 => ('i', 4),
            6 => ('u', 4),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => throw new InputException($"it is damaged: {tag} is not a type of number"),
        };
        return new ElementType(kind, size, bigEndian);
    }

    // Up to four bytes of data are packed into the tag itself. Longer data is padded to a multiple of eight bytes.
    private (uint Tag, byte[] Data) ReadField(Stream stream, int maxBytes)
    {
        byte[] tag = BinaryArray.ReadExactly(stream, TagBytes, "a tag");
        if (ReadUInt32(tag, 0) >> 16 is >= 1 and <= 4 and uint small)
            return (ReadUInt32(tag, 0) & 0xFFFF, tag[4..(4 + (int)small)]);
        if (ReadUInt32(tag, 4) > maxBytes)
        {
            throw new InputException(
                $"it is damaged: a part of a variable states {ReadUInt32(tag, 4)} bytes, "
                    + $"where at most {maxBytes} belong"
            );
        }

        byte[] data = BinaryArray.ReadExactly(stream, (int)ReadUInt32(tag, 4), "a part of a variable");
        int padding = -data.Length & 7;
        stream.ReadAtLeast(new byte[padding], padding, throwOnEndOfStream: false);
        return (ReadUInt32(tag, 0), data);
    }

    private uint ReadUInt32(byte[] data, int offset) =>
        (uint)new ElementType('u', 4, bigEndian).Read(data.AsSpan(offset));
}
