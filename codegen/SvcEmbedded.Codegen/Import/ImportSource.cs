using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Reads the bytes to import from a path. Some emitted formats are a folder or a pair of files: this finds the table in
/// a folder, and joins the two files of a pair.
/// </summary>
internal static class ImportSource
{
    private const string TablesSource = "_tables.c";
    private const string ColumnRom = "_column_rom.v";

    // File name endings of tables, in order of preference. A folder is searched at its top and one level down.
    private static readonly string[] TableEndings = [TablesSource, ColumnRom, "_rom.v"];

    // The name endings of two files that together make one table.
    private static readonly (string One, string Other)[] Pairs =
    [
        (TablesSource, "_tables.h"),
        (ColumnRom, "_tables.vh"),
    ];

    public static byte[] Read(string path)
    {
        if (Directory.Exists(path))
            path = FindTable(path);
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

    private static string FindTable(string folder)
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
