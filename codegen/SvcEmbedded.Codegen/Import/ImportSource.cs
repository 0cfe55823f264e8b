using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Codegen.Import;

/// <summary>The bytes to import for a path. Some of what emit writes is a folder, or a pair of files.</summary>
internal static class ImportSource
{
    private const string TablesSource = "_tables.c";
    private const string ColumnRom = "_column_rom.v";

    // The first of these that a folder has, at its top or one level down, is its table.
    private static readonly string[] TableEndings = [TablesSource, ColumnRom, "_rom.v"];

    // The endings of two files that make one table.
    private static readonly (string One, string Other)[] Pairs =
    [
        (TablesSource, "_tables.h"),
        (ColumnRom, "_tables.vh"),
    ];

    public static byte[] Read(string path)
    {
        if (Directory.Exists(path))
            path = TableIn(path);
        string? partner = Pairs
            .Concat(Pairs.Select(pair => (One: pair.Other, Other: pair.One)))
            .Where(pair => path.EndsWith(pair.One, StringComparison.Ordinal))
            .Select(pair => path[..^pair.One.Length] + pair.Other)
            .FirstOrDefault();
        byte[] bytes = InputFile.ReadBytes(path, SizeLimit.MaxFileBytes);
        if (!File.Exists(partner))
            return bytes;
        string text = TextEncoding.Decode(bytes);
        return EmittedTable.Matches(text)
            ? OutputFile.Utf8.GetBytes($"{text}\n{InputFile.ReadText(partner, SizeLimit.MaxFileBytes)}")
            : bytes;
    }

    private static string TableIn(string folder)
    {
        var nearby = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 1 };
        string[]? tables = TableEndings
            .Select(ending => Directory.GetFiles(folder, $"*{ending}", nearby))
            .FirstOrDefault(found => found.Length > 0);
        return tables switch
        {
            null => throw new InputException($"cannot read {folder}: it is a folder, with no table of emit's in it"),
            [string only] => only,
            _ => throw new InputException(
                $"{folder} has several tables, so name one: {Phrases.List([.. tables.Order(StringComparer.Ordinal)])}"
            ),
        };
    }
}
