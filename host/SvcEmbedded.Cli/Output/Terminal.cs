using System.Text.Json.Nodes;
using Spectre.Console;
using SvcEmbedded.Common.Files;

namespace SvcEmbedded.Cli.Output;

/// <summary>
/// Console output. Results go to standard output, and diagnostics to standard error. Lines end in LF on every system.
/// </summary>
internal static class Terminal
{
    private const int ColumnGap = 2;

    // Wider than any table, so that nothing wraps.
    private const int TableWidth = 10_000;

    public static void Print(string text) => Console.Out.Write(ReplaceControlCharacters(text) + "\n");

    public static void PrintJson(JsonNode document) => Console.Out.Write(JsonText.Format(document));

    /// <summary>Aligned columns of plain text, never wrapped.</summary>
    public static void PrintTable(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows)
    {
        Table table = new Table().Border(TableBorder.None);
        foreach (string title in header)
        {
            var column = new TableColumn(new Text(title));
            table.AddColumn(column.Padding(left: 0, top: 0, right: ColumnGap, bottom: 0).NoWrap());
        }

        foreach (IEnumerable<string> row in rows)
            table.AddRow(row.Select(cell => new Text(cell)));

        using var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(text),
                Enrichment = new() { UseDefaultEnrichers = false },
                Ansi = AnsiSupport.No,
            }
        );
        console.Profile.Width = TableWidth;
        console.Write(table);
        string[] lines = text.ToString().TrimEnd().Split('\n');
        Print(string.Join('\n', lines.Select(line => line.TrimEnd())));
    }

    public static void Log(string text) => WriteDiagnostic(ReplaceControlCharacters(text) + "\n");

    /// <summary>Writes to standard error as it is. A full or closed standard error does not stop the command.</summary>
    public static void WriteDiagnostic(string text)
    {
        try
        {
            Console.Error.Write(text);
        }
        catch (Exception error) when (Paths.IsFileError(error))
        {
            // There is nowhere left to report this, and the results and the exit status still count.
        }
    }

    public static void Error(string message) => Log($"svce: error: {message}");

    public static void Warn(string message) => Log($"svce: warning: {message}");

    // Replace control characters, so that text from a file or a device cannot inject terminal escape sequences.
    private static string ReplaceControlCharacters(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c is not ('\n' or '\t') ? '?' : c));
}
