using System.Text;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>Writes Intel HEX. The constants are its record types.</summary>
internal static class IntelHex
{
    public const byte Data = 0;
    public const byte EndOfFile = 1;
    public const byte SegmentAddress = 2;
    public const byte SegmentStart = 3;
    public const byte LinearAddress = 4;
    public const byte LinearStart = 5;

    // The types that the micro:bit's Universal Hex adds.
    public const byte BlockStart = 0x0A;
    public const byte BlockEnd = 0x0B;
    public const byte PaddedData = 0x0C;
    public const byte CustomData = 0x0D;
    public const byte OtherData = 0x0E;

    public static string Format(MemorySegment image)
    {
        var text = new StringBuilder();
        long page = 0;
        foreach (MemorySegment record in image.SplitIntoRecords())
        {
            if (record.Address >> 16 != page)
            {
                page = record.Address >> 16;
                text.Append(Record(LinearAddress, 0, [(byte)(page >> 8), (byte)page]));
            }

            text.Append(Record(Data, record.Address, record.Bytes));
        }

        return text.Append(Record(EndOfFile, 0, [])).ToString();
    }

    public static byte Checksum(byte[] fields) => (byte)-fields.Sum(field => field);

    private static string Record(byte type, long address, byte[] data)
    {
        byte[] fields = [(byte)data.Length, (byte)(address >> 8), (byte)address, type, .. data];
        return $":{Convert.ToHexString(fields)}{Checksum(fields):X2}\n";
    }
}
