using System.Text;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>Writes Motorola S-records, with the narrowest addresses that reach the image's last byte.</summary>
internal static class SRecords
{
    private const int HeaderType = 0;
    private const int CountType = 5;

    public static string Format(MemorySegment image, string title)
    {
        (int addressBytes, int dataType, int endType) = image.End switch
        {
            <= 1 << 16 => (2, 1, 9),
            <= 1 << 24 => (3, 2, 8),
            _ => (4, 3, 7),
        };
        MemorySegment[] records = [.. image.SplitIntoRecords()];
        return Record(HeaderType, addressBytes: 2, address: 0, Encoding.ASCII.GetBytes(title))
            + string.Concat(records.Select(record => Record(dataType, addressBytes, record.Address, record.Bytes)))
            + Record(CountType, addressBytes: 2, address: records.Length, [])
            + Record(endType, addressBytes, address: 0, []);
    }

    public static byte Checksum(byte[] fields) => (byte)~fields.Sum(field => field);

    private static string Record(int type, int addressBytes, long address, byte[] data)
    {
        byte[] fields =
        [
            (byte)(addressBytes + data.Length + 1),
            .. Enumerable.Range(1, addressBytes).Select(i => (byte)(address >> (8 * (addressBytes - i)))),
            .. data,
        ];
        return $"S{type}{Convert.ToHexString(fields)}{Checksum(fields):X2}\n";
    }
}
