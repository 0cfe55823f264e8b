using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// The words of a hardware memory, parsed from a MEM, COE or MIF file, or from an emitted Verilog or VHDL ROM.
/// </summary>
internal sealed partial class WordList
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private const int MaxRangeWords = 1 << 18;

    private readonly Dictionary<long, BigInteger> words = [];
    private long rangeWords;

    private WordList(string format) => Format = format;

    public string Format { get; }

    /// <summary>The number of bits per word, if the file states it.</summary>
    public int? Width { get; private set; }

    /// <summary>Whether the text has the keywords of MIF or COE.</summary>
    public static bool HasKeywords(ReadOnlySpan<char> text) => MifContent().IsMatch(text) || CoeVector().IsMatch(text);

    /// <summary>
    /// Detects the format and parses the words. Text that matches no other format is taken as a file for $readmemh.
    /// </summary>
    public static WordList Parse(string text)
    {
        text = text.ReplaceLineEndings("\n");
        if (MifContent().IsMatch(text))
            return new WordList("a MIF file").ReadMif(MifComment().Replace(text, " "));
        if (CoeVector().IsMatch(text))
            return new WordList("a COE file").ReadCoe(text);
        if (VhdlEntry().IsMatch(text))
            return new WordList("a VHDL ROM").ReadEntries(VhdlEntry().Matches(VhdlComment().Replace(text, " ")), 2);
        text = VerilogComment().Replace(text, " ");
        return VerilogEntry().IsMatch(text)
            ? new WordList("a Verilog ROM").ReadEntries(VerilogEntry().Matches(text), 16)
            : new WordList("a file for $readmemh").ReadMem(text);
    }

    /// <summary>The words in address order, from the lowest address. A gap in the addresses is refused.</summary>
    public BigInteger[] InOrder()
    {
        if (words.Count == 0)
            throw new InputException($"read as {Format}, it holds no words");
        long first = words.Keys.Min();
        var all = new BigInteger[words.Count];
        for (int i = 0; i < all.Length; i++)
        {
            if (!words.TryGetValue(first + i, out all[i]))
                throw new InputException($"it has no word at address 0x{first + i:X}");
        }

        return all;
    }

    private static BigInteger ParseNumber(string digits, int radix)
    {
        string plain = digits.Replace("_", "", StringComparison.Ordinal);
        BigInteger value = 0;
        bool isValid = plain.Length is > 0 and <= RomWords.MaxWidth;
        foreach (char digit in isValid ? plain : "")
        {
            int part = "0123456789abcdef".IndexOf(char.ToLowerInvariant(digit), StringComparison.Ordinal);
            isValid &= part >= 0 && part < radix;
            value = (value * radix) + part;
        }

        return isValid ? value : throw new InputException($"{Phrases.Quote(digits)} is not a number in base {radix}");
    }

    private static long ParseAddress(string digits, int radix) =>
        ParseNumber(digits, radix) is var address && address < MemorySegment.AddressSpace
            ? (long)address
            : throw new InputException($"the address {Phrases.Quote(digits)} does not fit 32 bits");

    private static string[] Tokens(string text) =>
        text.Split(
            [' ', '\t', '\n', ',', '\u00A0', '\u001A'],
            ImportLimits.MaxTokens,
            StringSplitOptions.RemoveEmptyEntries
        );

    private static string? Setting(string text, string name) =>
        Settings()
            .Matches(text)
            .FirstOrDefault(match => match.Groups[1].Value.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?.Groups[2]
            .Value.ToUpperInvariant();

    private static int MifRadix(string text, string name) =>
        Setting(text, name) switch
        {
            null or "HEX" => 16,
            "BIN" => 2,
            "OCT" => 8,
            "DEC" or "UNS" => 10,
            string other => throw new InputException($"its {name} is {Phrases.Quote(other)}, which is no radix"),
        };

    private WordList ReadMem(string text)
    {
        long address = 0;
        foreach (string token in Tokens(text))
        {
            if (token.StartsWith('@'))
                address = ParseAddress(token[1..], 16);
            else
                Set(address++, ParseNumber(token, 16));
        }

        return this;
    }

    // A semicolon ends a statement, and makes a comment of the rest of its line.
    private WordList ReadCoe(string text)
    {
        text = CoeComment().Replace(text, "");
        int radix = Setting(text, "memory_initialization_radix") switch
        {
            "2" => 2,
            "10" => 10,
            "16" => 16,
            _ => throw new InputException("it does not state a memory_initialization_radix of 2, 10 or 16"),
        };
        Match vector = CoeVector().Match(text);
        int start = vector.Index + vector.Length;
        int end = text.IndexOf(';', start);
        if (!vector.Success || end < 0)
            throw new InputException("it is cut short: its vector does not end in a semicolon");
        foreach ((int address, string token) in Tokens(text[start..end]).Index())
            Set(address, ParseNumber(token, radix));
        return this;
    }

    private WordList ReadMif(string text)
    {
        Match content = MifContent().Match(text);
        Match end = MifEnd().Match(text, content.Index + content.Length);
        if (!content.Success || !end.Success)
            throw new InputException("it is cut short: its CONTENT has no END");
        string head = text[..content.Index];
        if (int.TryParse(Setting(head, "WIDTH"), CultureInfo.InvariantCulture, out int width))
            Width = width;
        int addressRadix = MifRadix(head, "ADDRESS_RADIX");
        int dataRadix = MifRadix(head, "DATA_RADIX");
        string body = text[(content.Index + content.Length)..end.Index];
        foreach (string statement in body.Split(';', ImportLimits.MaxTokens, StringSplitOptions.TrimEntries))
        {
            if (statement.Length > 0)
                ReadMifStatement(statement, addressRadix, dataRadix);
        }

        bool statesDepth = int.TryParse(Setting(head, "DEPTH"), CultureInfo.InvariantCulture, out int depth);
        if (statesDepth && (depth != words.Count || !words.ContainsKey(0)))
            throw new InputException($"its DEPTH is {depth}, but its {words.Count} words do not fill just that");
        return this;
    }

    // "A : D D D" fills from A on, and "[A..B] : D D" repeats its words up to B.
    private void ReadMifStatement(string statement, int addressRadix, int dataRadix)
    {
        Match parts = MifStatement().Match(statement);
        BigInteger[] data = [.. Tokens(parts.Groups["data"].Value).Select(token => ParseNumber(token, dataRadix))];
        if (data.Length == 0)
            throw new InputException($"{Phrases.Quote(statement)} is not an address and its words");
        long first = ParseAddress(parts.Groups["first"].Value, addressRadix);
        long count = data.Length;
        if (parts.Groups["last"].Success)
        {
            count = ParseAddress(parts.Groups["last"].Value, addressRadix) - first + 1;
            rangeWords += Math.Abs(count);
            SizeLimit.Check(rangeWords, MaxRangeWords, "words in ranges");
        }

        for (int i = 0; i < count; i++)
            Set(first + i, data[i % data.Length]);
    }

    private WordList ReadEntries(IEnumerable<Match> entries, int radix)
    {
        foreach (Match entry in entries)
        {
            long address = ParseAddress(entry.Groups[1].Value, 10);
            if (words.ContainsKey(address))
                throw new InputException($"it gives two words for address {address}");
            Set(address, ParseNumber(entry.Groups[2].Value, radix));
        }

        if (!words.ContainsKey(0))
            throw new InputException("it has no word at address 0");
        return this;
    }

    private void Set(long address, BigInteger word)
    {
        words[address] = word;
        SizeLimit.Check(words.Count, ImportLimits.MaxEntries, "words");
    }

    [GeneratedRegex(@"\bCONTENT\s+BEGIN\b", AnyCase)]
    private static partial Regex MifContent();

    [GeneratedRegex(@"\bEND\s*;", AnyCase)]
    private static partial Regex MifEnd();

    [GeneratedRegex(@"--.*|%[^%]*%")]
    private static partial Regex MifComment();

    [GeneratedRegex(@"\A(?:\[\s*(?<first>\w+)\s*\.\.\s*(?<last>\w+)\s*\]|(?<first>\w+))\s*:(?<data>[^:]*)\z")]
    private static partial Regex MifStatement();

    [GeneratedRegex(@"\bmemory_initialization_vector\s*=", AnyCase)]
    private static partial Regex CoeVector();

    [GeneratedRegex(@"^[ \t]*;.+|(?<=;).+", RegexOptions.Multiline)]
    private static partial Regex CoeComment();

    [GeneratedRegex(@"\b(\w+)\s*=\s*(\w+)\s*;")]
    private static partial Regex Settings();

    [GeneratedRegex(@"//.*|/\*(?s:.*?)(?:\*/|\z)")]
    private static partial Regex VerilogComment();

    [GeneratedRegex(@"'d(\d+)\s*:\s*data\s*<=\s*\d+'h(\w+)\s*;")]
    private static partial Regex VerilogEntry();

    [GeneratedRegex("--.*")]
    private static partial Regex VhdlComment();

    [GeneratedRegex("""\b(\d+)\s*=>\s*"(\w+)"\s*,""")]
    private static partial Regex VhdlEntry();
}
