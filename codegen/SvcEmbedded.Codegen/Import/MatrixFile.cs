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

    public static MatrixFile Read(byte[] bytes, ImportContext context)
    {
        if (bytes.AsSpan().StartsWith(NpyHeader.Magic))
            return WithFormat("a NumPy array", context, new(NumPyFile.ReadArray(bytes)));
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..])
            return WithFormat("a NumPy archive", context, new(NumPyFile.ReadArchive(bytes, context)));
        if (MatFile.Matches(bytes))
            return WithFormat("a MATLAB file", context, new(MatMatrix.Read(new MatFile(bytes), context)));
        if (bytes.AsSpan().StartsWith(Uf2File.Magic))
            return FromMemory("a UF2 file", Uf2File.Read(bytes), context);
        MemorySegment[] flat = [new MemorySegment(0, bytes)];
        if (FlashDump.HasImage(flat) || FlashDump.ExplainBlank(flat) is not null)
            return FromMemory("a binary image", flat, context);

        (Encoding encoding, int bomLength) = TextEncoding.Detect(bytes);
        Memory<char> text = encoding.GetChars(bytes, bomLength, bytes.Length - bomLength);
        bool isMostlyUnreadable = text.Span.Count('\uFFFD') > text.Length / 2;
        if (TextEncoding.IsBinary(text.Span) || isMostlyUnreadable)
            throw new InputException(DescribeBinary(bytes));
        return ReadText(text, context);
    }

    // The formats with the clearest signatures are tried first. A plain table has no signature, so it comes last.
    private static MatrixFile ReadText(Memory<char> text, ImportContext context)
    {
        if (EmittedTable.Matches(text.Span))
            return new MatrixFile(Book: EmittedTable.Read(text.ToString(), context));
        if (HexRecords.DetectFormat(text) is string format)
        {
            (List<MemorySegment> memory, int wordBytes) = HexRecords.Read(text);
            return FromMemory(
                wordBytes > 1 ? $"{format} whose addresses count words" : format,
                memory,
                context,
                wordBytes
            );
        }

        if (OctaveText.Matches(text))
            return WithFormat("an Octave text file", context, new(context.Choose(OctaveText.Find(text))));
        if (ReadJson(text.Span, context) is MatrixFile json)
            return json;
        if (context.Layout is not null || WordList.HasKeywords(text.Span))
            return FromWords(WordList.Parse(text.ToString()), context);

        var dump = new HexDump(text);
        List<MemorySegment> dumped = dump.ToSegments();
        if (dump.IsCertainlyDump || FlashDump.HasImage(dumped, dump.WordBytes))
            return FromMemory("a memory dump in hexadecimal", dumped, context, dump.WordBytes);
        return ReadTable(text, context);
    }

    private static MatrixFile ReadTable(Memory<char> text, ImportContext context)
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
            throw MissingLayoutError("a file for $readmemh");
        return MatrixLiteralScanner.Find(lines) is { Count: > 0 } literals
            ? WithFormat(
                "text with a matrix in brackets, running none of its code",
                context,
                new(context.Choose(literals))
            )
            : new MatrixFile(TextTable.Read(lines, context));
    }

    // Lines of only 0 and 1 are a matrix, not hexadecimal words. Up to two other lines may state the matrix's size.
    private static bool AreHexWords(TextLine[] lines) =>
        lines.All(line => !line.Text.Span.Trim().TrimStart('@').ContainsAnyExcept(HexDigits))
        && lines.Count(line => line.Text.Span.Trim().ContainsAnyExcept('0', '1')) > Math.Max(2, lines.Length / 2);

    private static MatrixFile FromWords(WordList words, ImportContext context)
    {
        SpreadingMatrix matrix = (context.Layout ?? throw MissingLayoutError(words.Format)).ToMatrix(words);
        context.UsedLayout = true;
        context.Notes.Add("Took a clear bit as +1 and a set bit as -1, with a column's first chip in bit 0.");
        return WithFormat(words.Format, context, new(NumberGrid.Of(matrix)));
    }

    private static InputException MissingLayoutError(string format) =>
        new(
            $"it is {format} without the comment that emit puts at the top, so its shape is unknown: "
                + "give --chips, and --word-width and --byte-order if a word is not one whole column"
        );

    private static MatrixFile FromMemory(
        string format,
        IReadOnlyList<MemorySegment> memory,
        ImportContext context,
        int wordBytes = 1
    )
    {
        context.Format = format;
        return new MatrixFile(Book: FlashDump.Read(memory, context, wordBytes));
    }

    private static MatrixFile? ReadJson(ReadOnlySpan<char> text, ImportContext context)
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
            return WithFormat("a codebook", context, new(Book: Codebook.Parse(text.ToString())));
        }

        if (text is not ['[' or '{' or '/', ..])
            return null;
        var utf8 = new byte[Encoding.UTF8.GetByteCount(text)];
        Encoding.UTF8.GetBytes(text, utf8);
        try
        {
            using JsonDocument document = JsonMatrices.Parse(utf8);
            return WithFormat("JSON", context, new(JsonMatrices.Read(document.RootElement, context)));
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
            _ when FlashDump.HasImage([new MemorySegment(0, bytes)], wordBytes: 2) => DescribeSwappedBytes(2),
            _ when FlashDump.HasImage([new MemorySegment(0, bytes)], wordBytes: 4) => DescribeSwappedBytes(4),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "it is an Excel workbook or another Office file: save it as CSV",
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "it is HDF5: save the matrix as CSV, .npy or with save -v7",
            _ when bytes.AsSpan().StartsWith("MATLAB"u8) => "it is a MATLAB file whose header is damaged or cut short",
            _ => "it is binary, but not .npy, .npz, a MATLAB file of -v6 or -v7, "
                + "or a dump with the image of a codebook in it",
        };

    // In a raw dump, the device itself may have been programmed with swapped bytes, so they are not silently corrected.
    private static string DescribeSwappedBytes(int wordBytes) =>
        $"it holds an image whose bytes are reversed in each word of {wordBytes}. If only the dump is so, "
        + $"convert it with: objcopy -I binary -O binary --reverse-bytes={wordBytes} IN OUT";

    private static MatrixFile WithFormat(string format, ImportContext context, MatrixFile file)
    {
        context.Format = format;
        return file;
    }
}
