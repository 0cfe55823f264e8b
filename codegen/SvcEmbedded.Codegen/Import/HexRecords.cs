using System.Buffers;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Reads Intel HEX, Universal Hex and S-records, from emit or from a flash programmer, into memory segments.
/// </summary>
internal sealed partial class HexRecords
{
    private const int MaxRecordBytes = 515;
    private const int MaxLinesTried = 32;

    // The number of bytes in a record that its byte count does not include.
    private const int IntelOverheadBytes = 5;
    private const int MotorolaOverheadBytes = 1;

    private readonly List<(long Board, MemorySegment Segment)> records = [];
    private long baseAddress;

    // The ID of the board that the records are for. In Universal Hex, each board has its own address space.
    private long board;

    // Intel HEX must close with an end-of-file record. S-records need none.
    private bool awaitsEndOfFile;

    /// <summary>The name of the format, or null if the text is neither Intel HEX nor S-records.</summary>
    public static string? DetectFormat(Memory<char> text) =>
        TextLine
            .Split(text)
            .Take(MaxLinesTried)
            .Where(line => Record().IsMatch(line.Text.Span))
            .Select(line => line.Text.Span.Contains(':') ? "Intel HEX" : "S-records")
            .FirstOrDefault();

    /// <summary>
    /// Reads all records, and skips any other line. If a skipped line was a damaged record, the image has a gap and
    /// fails its own checks.
    /// </summary>
    public static (List<MemorySegment> Memory, int WordBytes) Read(Memory<char> text)
    {
        var reader = new HexRecords();
        var cleaner = new TextCleaner();
        foreach (TextLine line in TextLine.Split(text))
        {
            ReadOnlySpan<char> record = cleaner.Clean(line.Text).Span.Trim();
            if (record is [':', ..])
                reader.ReadIntel(line.Number, record[1..]);
            else if (record is ['S' or 's', >= '0' and <= '9', ..])
                reader.ReadMotorola(line.Number, type: record[1] - '0', record[2..]);
        }

        if (reader.awaitsEndOfFile)
            throw new InputException("it is cut short: its end-of-file record is missing");
        int wordBytes = reader.WordBytes();
        List<MemorySegment> segments = [];
        foreach (var ofBoard in reader.records.GroupBy(record => record.Board, record => record.Segment))
        {
            var memory = new MemoryMap();
            foreach (MemorySegment record in ofBoard)
                memory.Add(record.Address * wordBytes, record.Bytes);
            segments.AddRange(memory.Merge());
        }

        return (segments, wordBytes);
    }

    /// <summary>Checks a record's byte count and checksum, and returns its bytes without the checksum.</summary>
    private static byte[] ParseFields(
        int line,
        ReadOnlySpan<char> digits,
        int overheadBytes,
        Func<byte[], byte> checksum
    )
    {
        var bytes = new byte[Math.Min(digits.Length / 2, MaxRecordBytes)];
        bool isHex = Convert.FromHexString(digits, bytes, out _, out _) == OperationStatus.Done;

        // In 16-bit Intel HEX, the count is in words.
        int counted = bytes.Length - overheadBytes;
        bool hasStatedLength =
            bytes.Length >= 2
            && (counted == bytes[0] || (overheadBytes == IntelOverheadBytes && counted == 2 * bytes[0]));
        if (!isHex || !hasStatedLength)
        {
            throw new InputException(
                $"line {line} is damaged: it is not as many pairs of hexadecimal digits as it states"
            );
        }

        byte[] fields = bytes[..^1];
        return checksum(fields) == bytes[^1]
            ? fields
            : throw new InputException(
                $"line {line} is damaged: its checksum is {bytes[^1]:X2}, but its contents give {checksum(fields):X2}"
            );
    }

    private static long BigEndian(byte[] bytes) => bytes.Aggregate(0L, (value, part) => (value << 8) | part);

    // The fields are a count, two bytes of address, a type and the data.
    private void ReadIntel(int line, ReadOnlySpan<char> digits)
    {
        byte[] fields = ParseFields(line, digits, IntelOverheadBytes, IntelHex.Checksum);
        byte type = fields[3];
        byte[] data = fields[4..];
        awaitsEndOfFile = type != IntelHex.EndOfFile;
        switch (type)
        {
            case IntelHex.Data:
            case IntelHex.CustomData:
                Add(baseAddress + BigEndian(fields[1..3]), data);
                break;
            case IntelHex.EndOfFile:
                baseAddress = 0;
                break;
            case IntelHex.SegmentAddress when data.Length == 2:
                baseAddress = BigEndian(data) << 4;
                break;
            case IntelHex.LinearAddress when data.Length == 2:
                baseAddress = BigEndian(data) << 16;
                break;
            case IntelHex.BlockStart when data.Length >= 2:
                board = BigEndian(data[..2]);
                break;
            case IntelHex.BlockEnd:
            case IntelHex.PaddedData:
            case IntelHex.OtherData:
                // None of these is written to flash.
                break;
            case IntelHex.SegmentStart:
            case IntelHex.LinearStart:
                // A program's entry point is not needed.
                break;
            default:
                throw new InputException($"line {line} is not a valid record of type {type:X2}");
        }
    }

    // Only S1, S2 and S3 records hold data. The data follows a count and an address of 2, 3 or 4 bytes.
    private void ReadMotorola(int line, int type, ReadOnlySpan<char> digits)
    {
        byte[] fields = ParseFields(line, digits, MotorolaOverheadBytes, SRecords.Checksum);
        if (type is < 1 or > 3)
            return;
        int dataStart = type + 2;
        if (fields.Length < dataStart)
            throw new InputException($"line {line} is too short for its address");
        Add(BigEndian(fields[1..dataStart]), fields[dataStart..]);
    }

    private void Add(long address, byte[] data) => records.Add((board, new MemorySegment(address, data)));

    /// <summary>
    /// Infers the number of bytes per address from the spacing of the records. Tools for FPGAs and DSPs count addresses
    /// in words, so with byte addresses most records would overlap the next.
    /// </summary>
    private int WordBytes()
    {
        int Spacing(MemorySegment one, MemorySegment next)
        {
            long step = next.Address - one.Address;
            return step > 0 && one.Bytes.Length % step == 0 ? (int)(one.Bytes.Length / step) : 0;
        }

        int[] spacings = [.. records.Zip(records.Skip(1), (one, next) => Spacing(one.Segment, next.Segment))];
        int usual = TextRow.MostFrequent(spacings);
        return usual > 1 && 2 * spacings.Count(spacing => spacing == usual) > spacings.Length ? usual : 1;
    }

    [GeneratedRegex(@"\A\s*(:[0-9A-Fa-f]{10}|[Ss][0-9][0-9A-Fa-f]{8})")]
    private static partial Regex Record();
}
