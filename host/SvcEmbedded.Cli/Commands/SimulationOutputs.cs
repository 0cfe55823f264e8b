using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Simulation.Output;
using SvcEmbedded.Simulation.Runs;

namespace SvcEmbedded.Cli.Commands;

/// <summary>The output options that simulate and merge share: text, JSON, CSV and SVG.</summary>
internal sealed class SimulationOutputs(SvceCommand command, string outputDescription)
{
    private readonly Option<string?> output = command.Register(
        new Option<string?>("--output", "-o") { Description = outputDescription, HelpName = "FILE" }
    );
    private readonly Option<string?> csv = command.Register(
        new Option<string?>("--csv") { Description = "Write the points as CSV.", HelpName = "FILE" }
    );
    private readonly Option<string?> svg = command.Register(
        new Option<string?>("--svg") { Description = "Write a plot.", HelpName = "FILE" }
    );
    private readonly Option<bool> json = command.Register(CommonOptions.Json());

    /// <summary>The path of the JSON result, or null if there is none or it goes to standard output.</summary>
    public string? ResultFile(ParseResult args) =>
        args.GetValue(output) == Paths.StandardStream ? null : args.GetValue(output);

    /// <summary>Rejects invalid or conflicting output paths. Call it before the simulation runs.</summary>
    public void Check(ParseResult args, IEnumerable<string> inputs, string? otherOutput = null)
    {
        string? printed = args.GetValue(json) ? Paths.StandardStream : null;
        string?[] named = [args.GetValue(output), args.GetValue(csv), args.GetValue(svg), otherOutput, printed];
        string[] paths = [.. named.OfType<string>()];
        if (paths.Contains(""))
            throw new InputException("the name of an output file is empty");
        if (paths.Count(path => path == Paths.StandardStream) > 1)
            throw new InputException("only one result can go to standard output");
        foreach (string path in paths)
            OutputFile.RefuseOverwritingInputs(path, inputs);
        OutputFile.RefuseDuplicateOutputs(paths);
        if (paths.FirstOrDefault(Directory.Exists) is string folder)
            throw new InputException($"cannot write {folder}: it is a folder");
        if (Path.GetExtension(args.GetValue(output))?.ToLowerInvariant() is ".csv" or ".svg")
            throw new InputException("-o writes JSON: use --csv FILE or --svg FILE");
    }

    /// <summary>Prints the report and then writes the files, so that a failed write does not lose the counts.</summary>
    public void Write(ParseResult args, SimulationReport report)
    {
        bool standardOutputIsTaken = new[] { output, csv, svg }.Any(option =>
            args.GetValue(option) == Paths.StandardStream
        );
        if (args.GetValue(json))
            Terminal.PrintJson(ReportFile.ToJson(report));
        else if (!standardOutputIsTaken)
            PrintTables(report);
        foreach (string caution in report.Curves.SelectMany(curve => ReportText.Warnings(report, curve)))
            Terminal.Warn(caution);

        if (args.GetValue(output) is string result)
            ReportFile.Save(CommandOutput.Writer, report, result);
        if (args.GetValue(csv) is string table)
            CommandOutput.Writer.WriteText(table, ReportText.Csv(report));
        if (args.GetValue(svg) is string plot)
            CommandOutput.Writer.WriteText(plot, BlerPlot.Render(report));
    }

    private static void PrintTables(SimulationReport report)
    {
        foreach ((int index, BlerCurve curve) in report.Curves.Where(curve => curve.Points.Count > 0).Index())
        {
            Terminal.Print((index > 0 ? "\n" : "") + ReportText.Heading(report, curve));
            string[][] rows = [.. ReportText.Table(curve)];
            Terminal.PrintTable(rows[0], rows[1..]);
            foreach (string line in ReportText.SummaryLines(report, curve))
                Terminal.Print(line);
        }
    }
}
