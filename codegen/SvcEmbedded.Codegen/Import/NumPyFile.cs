using System.IO.Compression;
using System.IO.Hashing;
using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Reads NumPy's .npy files, versions 1 to 3, and .npz files, which are ZIP archives of .npy files. Pickled objects are
/// never loaded.
/// </summary>
internal static class NumPyFile
{
    private const string Extension = ".npy";

    public static NumberGrid ReadArray(byte[] bytes) => Load(new MemoryStream(bytes), crc: null);

    public static NumberGrid ReadArchive(byte[] bytes, ImportContext context)
    {
        // The archive's whole directory is loaded at once, so count its entries first.
        SizeLimit.Check(bytes.AsSpan().Count("PK\u0001\u0002"u8), SizeLimit.MaxArrays, "arrays");
        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes));
            ZipArchiveEntry[] entries =
            [
                .. archive.Entries.Where(entry => entry.FullName.EndsWith(Extension, StringComparison.Ordinal)),
            ];
            if (entries.Length == 0)
            {
                throw new InputException(
                    "it is a ZIP archive with no .npy file in it: "
                        + "save a spreadsheet as CSV, and unpack any other archive"
                );
            }

            return context.Choose([.. entries.Select(ToNamedArray)]);
        }
        catch (Exception error)
            when (error is InvalidDataException or IOException or NotSupportedException or ArgumentOutOfRangeException)
        {
            throw new InputException($"the ZIP archive is damaged or cut short: {error.Message}");
        }
    }

    private static NamedArray<NumberGrid> ToNamedArray(ZipArchiveEntry entry)
    {
        using Stream stream = entry.Open();
        NpyHeader header = NpyHeader.Read(stream);
        string name = entry.FullName[..^Extension.Length];
        bool isNumeric = header.Type.IsReal || header.Type.IsComplex;
        return ArrayMatrix.ToNamedArray(name, header.Shape, isNumeric, () => Load(entry.Open(), entry.Crc32));
    }

    private static NumberGrid Load(Stream stream, uint? crc)
    {
        using (stream)
        {
            NpyHeader header = NpyHeader.Read(stream);
            if (!header.Type.IsReal)
            {
                string what = header.Type.IsComplex ? "complex" : "not plain numbers";
                throw new InputException(
                    $"its entries are {what}: save an array of real numbers, such as a.real.astype(float)"
                );
            }

            (int rows, int columns) = ArrayMatrix.CheckedShape(header.Shape);
            byte[] data = BinaryArray.ReadExactly(
                stream,
                rows * columns * header.Type.Size,
                $"{rows} by {columns} entries"
            );
            if (stream.ReadByte() >= 0)
            {
                throw new InputException(
                    $"more data follows its {rows} by {columns} entries: "
                        + "it holds several arrays, or its stated shape is wrong"
                );
            }

            if (crc is not null && crc != Crc32.HashToUInt32([.. header.Bytes, .. data]))
                throw new InputException("the array is damaged: its CRC does not match");
            return ArrayMatrix.ToGrid(data, header.Type, rows, columns, header.IsColumnMajor);
        }
    }
}
