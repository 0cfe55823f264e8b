using System.Globalization;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Parses memory as a debugger or xxd prints it, or as TI-TXT. Each line has an optional address, groups of hexadecimal
/// digits, and perhaps the same bytes as text. Parsing can be lenient, since an image has a CRC and a fingerprint.
/// </summary>
internal sealed partial class HexDump
{
    private const int MaxLineLength = 1024;
    private const int MaxWordBytes = 8;

    // A longer run of repeated lines is not expanded, since no image is so long.
    private const int MaxRepeatedBytes = 1 << 18;

    private readonly List<DumpLine> rows;

    public HexDump(Memory<char> text)
    {
        rows =
        [
            .. TextLine
                .Split(text)
                .Select(line => Parse(line.Text.Span))
                .OfType<DumpLine>()
                .Take(ImportLimits.MaxEntries + 1),
        ];
        SizeLimit.Check(rows.Count, ImportLimits.MaxEntries, "lines of hexadecimal");
        int groupBytes = TextRow.MostFrequent(rows.Where(row => row.Bytes.Length > 0).Select(row => row.GroupBytes));
        WordBytes = groupBytes is > 0 and <= MaxWordBytes ? groupBytes : 1;
    }

    /// <summary>The number of bytes per group of digits, 1 to 8. The text does not show their byte order.</summary>
    public int WordBytes { get; }

    /// <summary>Whether the text is certainly a dump, and cannot be a matrix with numbered rows.</summary>
    public bool IsCertainlyDump =>
        rows.Count(row => row.Address is not null && row.Bytes.Length > 2 * row.GroupBytes) > 1
        && rows.Exists(row => row.Address is not null && row.Bytes.Any(value => value >= 0xA0));

    /// <summary>The dump's memory segments, with the bytes in the order in which they are printed.</summary>
    public List<MemorySegment> ToSegments()
    {
        // The text at the end of a line may start with what looks like one more group.
        int width = TextRow.MostFrequent(rows.Select(row => row.Bytes.Length).Where(length => length > 0));
        List<(long Address, List<byte> Bytes)> segments = [(0, [])];
        byte[] last = [];
        bool repeats = false;
        int total = 0;
        foreach (DumpLine row in rows)
        {
            (long start, List<byte> bytes) = segments[^1];
            long gap = row.Address - start - bytes.Count ?? 0;
            if (repeats && last.Length > 0 && gap is > 0 and <= MaxRepeatedBytes)
            {
                total += (int)gap;
                SizeLimit.Check(total, SizeLimit.MaxFileBytes, "repeated bytes");
                bytes.AddRange(Enumerable.Range(0, (int)gap).Select(i => last[i % last.Length]));
            }
            else if (gap != 0 && !IsWordAddress(row, start, bytes.Count))
            {
                segments.Add((row.Address!.Value, []));
            }

            repeats = row.IsRepeat;
            if (!repeats)
                last = row.Address is null ? row.Bytes : row.Bytes[..Math.Min(width, row.Bytes.Length)];
            segments[^1].Bytes.AddRange(repeats ? [] : last);
        }

        return segments.ConvertAll(segment => new MemorySegment(segment.Address, [.. segment.Bytes]));
    }

    private static DumpLine? Parse(ReadOnlySpan<char> text)
    {
        if (text.Trim() is "*")
            return new DumpLine(null, [], 0, IsRepeat: true);
        Match line = text.Length > MaxLineLength ? Match.Empty : Line().Match(text.ToString());
        if (!line.Success)
            return null;
        List<string> groups = [.. line.Groups["group"].Captures.Select(capture => capture.Value)];
        string? address = line.Groups["address"].Success ? line.Groups["address"].Value : null;

        // hexdump and od put no mark after the address, which is longer than a group.
        if (
            address is null
            && groups is [{ Length: >= 6 and <= 8 } first, string second, ..]
            && first.Length != second.Length
        )
        {
            address = first;
            groups.RemoveAt(0);
        }

        int digits = groups.Count > 0 ? groups[0].Length : 0;
        if (digits % 2 != 0 || (digits == 0 && address is null))
            return null;

        // The last group may be shorter.
        int whole = groups.TakeWhile(group => group.Length == digits).Count();
        IEnumerable<string> tail = groups
            .Skip(whole)
            .Take(1)
            .Where(group => group.Length < digits && group.Length % 2 == 0);
        byte[] bytes = Convert.FromHexString(string.Concat(groups.Take(whole).Concat(tail)));
        long? parsedAddress = address is null
            ? null
            : long.Parse(address, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return new DumpLine(parsedAddress, bytes, digits / 2);
    }

    // The addresses of a file for $readmemh count words.
    private bool IsWordAddress(DumpLine row, long start, int bytesSoFar) =>
        (row.Address - start) * WordBytes == bytesSoFar;

    [GeneratedRegex(
        @"\A\s*(?:@(?<address>[0-9a-f]{1,15})\b|(?:0x)?0*(?<address>[0-9a-f]{1,15})(?: <[^>]*>)? ?[:=])?"
            + @"(?>[\s,]*(?:0x)?(?<group>[0-9a-f]+)(?=[\s,]|\z))*",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Line();

    /// <summary>
    /// One line of the dump. A repeat is hexdump's *, which repeats the previous line up to the next address.
    /// </summary>
    private sealed record DumpLine(long? Address, byte[] Bytes, int GroupBytes, bool IsRepeat = false);
}
