using System.Buffers;
using System.Text;
using System.Text.Json;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// The contents of an imported file: a bare grid of numbers, or a whole codebook. The format is detected from the
/// contents, never from the file's name.
/// </summary>
internal sealed record MatrixFile(NumberGrid? Grid = null, Codebook? Book = null)
{
    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789abcdefABCDEF");

    public static MatrixFile Read(byte[] bytes, Reading reading)
    {
        if (bytes.AsSpan().StartsWith(NpyHeader.Magic))
            return As("a NumPy array", reading, new(NumPyFile.ReadArray(bytes)));
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..])
            return As("a NumPy archive", reading, new(NumPyFile.ReadArchive(bytes, reading)));
        if (MatFile.Matches(bytes))
            return As("a MATLAB file", reading, new(MatMatrix.Read(new MatFile(bytes), reading)));
        if (bytes.AsSpan().StartsWith(Uf2File.Magic))
            return FromMemory("a UF2 file", Uf2File.Read(bytes), reading);
        Segment[] flat = [new Segment(0, bytes)];
        if (FlashDump.HasImage(flat) || FlashDump.WhyBlank(flat) is not null)
            return FromMemory("a binary image", flat, reading);

        (Encoding encoding, int mark) = TextEncoding.Detect(bytes);
        Memory<char> text = encoding.GetChars(bytes, mark, bytes.Length - mark);
        bool isMostlyUnreadable = text.Span.Count('\uFFFD') > text.Length / 2;
        if (TextEncoding.IsBinary(text.Span) || isMostlyUnreadable)
            throw new InputException(DescribeBinary(bytes));
        return ReadText(text, reading);
    }

    // The formats with the clearest signatures are tried first. A plain table has no signature, so it comes last.
    private static MatrixFile ReadText(Memory<char> text, Reading reading)
    {
        if (EmittedTable.Matches(text.Span))
            return new MatrixFile(Book: EmittedTable.Read(text.ToString(), reading));
        if (HexRecords.Form(text) is string form)
        {
            (List<Segment> memory, int wordBytes) = HexRecords.Read(text);
            return FromMemory(wordBytes > 1 ? $"{form} whose addresses count words" : form, memory, reading, wordBytes);
        }

        if (OctaveText.Matches(text))
            return As("an Octave text file", reading, new(reading.Choose(OctaveText.Find(text))));
        if (ReadJson(text.Span, reading) is MatrixFile json)
            return json;
        if (reading.Layout is not null || WordList.HasKeywords(text.Span))
            return FromWords(WordList.Parse(text.ToString()), reading);

        var dump = new HexDump(text);
        List<Segment> dumped = dump.Memory();
        if (dump.IsCertain || FlashDump.HasImage(dumped, dump.WordBytes))
            return FromMemory("a memory dump in hexadecimal", dumped, reading, dump.WordBytes);
        return ReadTable(text, reading);
    }

    private static MatrixFile ReadTable(Memory<char> text, Reading reading)
    {
        var cleaner = new TextCleaner();
        TextLine[] lines =
        [
            .. TextLine
                .Split(text)
                .Select(line => line with { Text = cleaner.Clean(line.Text) })
                .Where(line => !line.Text.IsEmpty),
        ];
        if (cleaner.InComment)
            throw new InputException("a block comment in it is never closed");
        if (AreHexWords(lines))
            throw NoLayout("a file for $readmemh");
        return TextLiterals.Find(lines) is { Count: > 0 } literals
            ? As("text with a matrix in brackets, running none of its code", reading, new(reading.Choose(literals)))
            : new MatrixFile(TextTable.Read(lines, reading));
    }

    // Lines of only 0 and 1 are a matrix, not hexadecimal words. Up to two other lines may state the matrix's size.
    private static bool AreHexWords(TextLine[] lines) =>
        lines.All(line => !line.Text.Span.Trim().TrimStart('@').ContainsAnyExcept(HexDigits))
        && lines.Count(line => line.Text.Span.Trim().ContainsAnyExcept('0', '1')) > Math.Max(2, lines.Length / 2);

    private static MatrixFile FromWords(WordList words, Reading reading)
    {
        SpreadingMatrix matrix = (reading.Layout ?? throw NoLayout(words.Form)).ToMatrix(words);
        reading.UsedLayout = true;
        reading.Notes.Add("Took a clear bit as +1 and a set bit as -1, with a column's first chip in bit 0.");
        return As(words.Form, reading, new(NumberGrid.Of(matrix)));
    }

    private static InputException NoLayout(string form) =>
        new(
            $"it is {form} without the comment that emit puts at the top, so its shape is unknown: "
                + "give --chips, and --word-width and --byte-order if a word is not one whole column"
        );

    private static MatrixFile FromMemory(string form, IReadOnlyList<Segment> memory, Reading reading, int wordBytes = 1)
    {
        reading.Form = form;
        return new MatrixFile(Book: FlashDump.Read(memory, reading, wordBytes));
    }

    private static MatrixFile? ReadJson(ReadOnlySpan<char> text, Reading reading)
    {
        // However damaged, a codebook must not pass as a bare matrix, which would lose its mapping and profile.
        text = text.Trim().Trim("\uFEFF\u001A");
        bool namesFormat = text.Contains($"\"{CodebookJson.FormatName}\"", StringComparison.Ordinal);
        bool hasCodebookKeys =
            text.Contains("\"fingerprint\"", StringComparison.Ordinal)
            && text.Contains("\"profile\"", StringComparison.Ordinal);
        if (namesFormat || hasCodebookKeys)
        {
            SizeLimit.Check(text.Length, CodebookFile.MaxBytes, "characters in a codebook");
            return As("a codebook", reading, new(Book: Codebook.Parse(text.ToString())));
        }

        if (text is not ['[' or '{' or '/', ..])
            return null;
        var utf8 = new byte[Encoding.UTF8.GetByteCount(text)];
        Encoding.UTF8.GetBytes(text, utf8);
        try
        {
            using JsonDocument document = JsonMatrices.Parse(utf8);
            return As("JSON", reading, new(JsonMatrices.Read(document.RootElement, reading)));
        }
        catch (JsonException error)
        {
            // Text in brackets that is not JSON may still be a MATLAB, NumPy or C literal.
            bool isMeantAsJson = text[0] == '{' && text[1..].TrimStart() is ['"', ..] && text.Contains(':');
            if (!isMeantAsJson)
                return null;
            throw new InputException(
                error.LineNumber is long line
                    ? $"the JSON is broken or cut short at line {line + 1}"
                    : $"the JSON is ambiguous: {error.Message}"
            );
        }
        catch (InvalidOperationException)
        {
            throw new InputException("a string in the JSON is not valid Unicode");
        }
    }

    private static string DescribeBinary(byte[] bytes) =>
        bytes switch
        {
            [0x1F, 0x8B, ..] => "it is compressed with gzip: unpack it first",
            [0x7F, (byte)'E', (byte)'L', (byte)'F', ..] => "it is an ELF program with no image of a codebook in it: "
                + "import the PREFIX_tables.c that it was built from",
            _ when bytes.AsSpan().StartsWith("Octave-1-"u8) =>
                "it is Octave's binary format: save it again with save -v7",
            _ when FlashDump.HasImage([new Segment(0, bytes)], wordBytes: 2) => Swapped(2),
            _ when FlashDump.HasImage([new Segment(0, bytes)], wordBytes: 4) => Swapped(4),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "it is an Excel workbook or another Office file: save it as CSV",
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "it is HDF5: save the matrix as CSV, .npy or with save -v7",
            _ when bytes.AsSpan().StartsWith("MATLAB"u8) => "it is a MATLAB file whose header is damaged or cut short",
            _ => "it is binary, but not .npy, .npz, a MATLAB file of -v6 or -v7, "
                + "or a dump with the image of a codebook in it",
        };

    // In a raw dump, the device itself may have been programmed with swapped bytes, so they are not silently corrected.
    private static string Swapped(int wordBytes) =>
        $"it holds an image whose bytes are reversed in each word of {wordBytes}. If only the dump is so, "
        + $"convert it with: objcopy -I binary -O binary --reverse-bytes={wordBytes} IN OUT";

    private static MatrixFile As(string form, Reading reading, MatrixFile file)
    {
        reading.Form = form;
        return file;
    }
}
