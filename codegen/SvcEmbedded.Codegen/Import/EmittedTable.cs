using System.Globalization;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Reads back text that starts with the emitter's <see cref="Banner"/>: a list of memory words, or the tables in C, C#
/// or Verilog. The banner's fingerprint must match the codebook that is read, so a changed entry is refused.
/// </summary>
internal static partial class EmittedTable
{
    private const int BannerChars = 4096;

    public static bool Matches(ReadOnlySpan<char> text) =>
        SourceLinePattern().IsMatch(text[..Math.Min(text.Length, BannerChars)]);

    public static Codebook Read(string text, ImportContext context)
    {
        string[] stated = [.. SourceLinePattern().Matches(text).Select(match => match.Groups[1].Value).Distinct()];
        if (stated is not [string fingerprint])
            throw new InputException($"its parts were made from different codebooks: {Phrases.List(stated)}");
        Codebook book = LayoutPattern().Match(text) is { Success: true } layout
            ? FromWords(text, layout, fingerprint, context)
            : FromSource(text, context);
        if (book.Fingerprint == fingerprint)
            return book;
        throw new InputException(
            $"it was altered: it states fingerprint {fingerprint}, but its contents give {book.Fingerprint}"
        );
    }

    private static Codebook FromWords(string text, Match layout, string fingerprint, ImportContext context)
    {
        var list = WordList.Parse(text);
        context.Format = list.Format;
        Match shape = MatchShapeLine(text);
        ByteOrder order = layout.Groups["big"].Success ? ByteOrder.Big : ByteOrder.Little;
        SpreadingMatrix matrix = new WordLayout(Number(shape, "chips"), Number(layout, "width"), order).ToMatrix(list);
        if (matrix.Columns != Number(shape, "columns"))
            throw new InputException($"it states {Number(shape, "columns")} columns, but holds {matrix.Columns}");

        var book = new Codebook(matrix, MappingOf(shape), context.LikelyProfile);
        return ProfileSearch.Find(book, fingerprint)
            ?? throw new InputException(
                $"it states fingerprint {fingerprint}, which its words do not give under any profile that was tried. "
                    + "Either a word was altered, or you must give the profile's options, such as --soft-bits"
            );
    }

    private static Codebook FromSource(string text, ImportContext context)
    {
        bool isCSharp = text.Contains("public const", StringComparison.Ordinal);
        string code = Comment().Replace(text, " ");
        bool isVerilog = ColumnRom.Matches(code);
        context.Format =
            isVerilog ? "tables in Verilog"
            : isCSharp ? "tables in C#"
            : "tables in C";
        Match array = PackedArray().Match(code);
        (string Name, string Value)[] constants =
        [
            .. Constant().Matches(code).Select(match => (match.Groups["name"].Value, match.Groups["value"].Value)),
        ];
        if (!(array.Success || isVerilog) || constants.Length == 0)
        {
            throw new InputException(
                "svce wrote it, but it is no whole table. "
                    + "The tables in C are PREFIX_tables.c with PREFIX_tables.h beside it, "
                    + "and those in Verilog are PREFIX_column_rom.v with PREFIX_tables.vh"
            );
        }

        const string FingerprintSuffix = "FINGERPRINT";
        string prefix = constants
            .FirstOrDefault(item => item.Name.EndsWith(FingerprintSuffix, StringComparison.Ordinal))
            .Name?[..^FingerprintSuffix.Length]
            ?? "";
        bool truncates = isCSharp ? Text("Rounding") == Rounding.Truncate.Name() : Value("RoundNearest") == 0;
        var profile = new Profile
        {
            SampleBits = Value("SampleBits"),
            SoftBits = Value("SoftBits"),
            Rounding = truncates ? Rounding.Truncate : Rounding.Nearest,
            MmpBreadth = Value("MmpBreadth"),
            ErasureThreshold = Value("ErasureThreshold"),
        };
        bool isGrouped = isCSharp ? Text("Mapping") == MappingKind.Grouped.Name() : Value("Grouped") == 1;
        MappingKind kind = isGrouped ? MappingKind.Grouped : MappingKind.Colex;
        var mapping = Mapping.Of(kind, Value("Bits"), () => (Value("IBits"), Value("QBits")));
        SpreadingMatrix matrix = isVerilog
            ? ColumnRom.Read(code, mapping, Value("Chips"), Value("Columns"))
            : new SpreadingMatrix(Value("Chips"), Value("Columns"), ParseBytes(array.Groups[1].Value));
        return new Codebook(matrix, mapping, profile);

        // SoftBits in C# is PREFIX_SOFT_BITS in C.
        string Text(string name)
        {
            string wanted = isCSharp ? name : prefix + WordStart().Replace(name, "_").ToUpperInvariant();
            return constants.FirstOrDefault(item => item.Name == wanted).Value
                ?? throw new InputException($"it does not define {wanted}");
        }

        int Value(string name) =>
            int.TryParse(Text(name), CultureInfo.InvariantCulture, out int value)
                ? value
                : throw new InputException($"{Phrases.Quote(Text(name))} is not a number");
    }

    private static byte[] ParseBytes(string list) =>
        [
            .. list.Split(
                    ',',
                    ImportLimits.MaxEntries,
                    StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
                )
                .Select(item =>
                    WholeNumber.Parse(item) is ulong value and <= byte.MaxValue
                        ? (byte)value
                        : throw new InputException($"{Phrases.Quote(item)} in its matrix is not a byte")
                ),
        ];

    private static Match MatchShapeLine(string text) =>
        ShapeLinePattern().Match(text) is { Success: true } shape
            ? shape
            : throw new InputException("the comment at its top has lost the line with the shape");

    private static Mapping MappingOf(Match shape)
    {
        MappingKind kind = Names.Find<MappingKind>(shape.Groups["mapping"].Value)
            ?? throw new InputException($"the mapping '{shape.Groups["mapping"].Value}' is unknown to this release");
        return Mapping.Of(kind, Number(shape, "bits"), () => (IndexBits("i"), IndexBits("q")));

        int IndexBits(string rail) => shape.Groups[rail].Success ? int.Log2(Number(shape, rail)) : 0;
    }

    private static int Number(Match match, string name) =>
        int.Parse(match.Groups[name].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex("Generated by svce from codebook ([0-9a-f]{16})")]
    private static partial Regex SourceLinePattern();

    [GeneratedRegex(
        "(?<bits>[0-9]{1,2}) bits, (?<chips>[0-9]{1,3}) chips, (?<columns>[0-9]{1,4}) columns, "
            + "(?<mapping>[a-z]{1,20}) mapping"
            + "(?: with (?<i>[0-9]{1,4}) I and (?<q>[0-9]{1,4}) Q)?"
    )]
    private static partial Regex ShapeLinePattern();

    [GeneratedRegex(@" words of (?<width>[0-9]{1,3}) bits: (?s:.{1,200}?)(?:Little|(?<big>Big))-endian")]
    private static partial Regex LayoutPattern();

    [GeneratedRegex(@"//[^\r\n]*|/\*(?s:.*?)(?:\*/|\z)")]
    private static partial Regex Comment();

    [GeneratedRegex("""(?:[#`]define\s+(?<name>\w+)[ \t]+|const \w+ (?<name>\w+) = )"?(?<value>\w+)""")]
    private static partial Regex Constant();

    [GeneratedRegex(@"(?:_matrix\[[0-9]+\][\w ]{0,80}=|new byte\[\])\s*\{([^{}]*)\}")]
    private static partial Regex PackedArray();

    [GeneratedRegex("(?<=.)(?=[A-Z])")]
    private static partial Regex WordStart();
}
