using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;
using SvcEmbedded.Cli.Commands;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli;

internal static class Program
{
    private static int Main(string[] args)
    {
        // The environment can overrule the project's InvariantGlobalization.
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
        using var interrupt = new InterruptHandler();
        try
        {
            return (int)Run(args, interrupt.Token);
        }
        catch (Exception error) when (StatusOf(error) is ExitStatus status)
        {
            Terminal.Error(status == ExitStatus.Interrupted ? "interrupted" : error.GetBaseException().Message);
            return (int)status;
        }
    }

    private static ExitStatus Run(string[] args, CancellationToken cancel)
    {
        var root = new RootCommand(
            "Designs sparse vector codes, emits ROM tables and firmware, and proves devices bit-exact."
        );
        root.Directives.Clear();
        foreach (SvceCommand command in CommandList.All())
            root.Add(command);

        ParseResult parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        var chosen = parsed.CommandResult.Command as SvceCommand;
        if (parsed.Errors.Count > 0)
        {
            foreach (string message in parsed.Errors.Select(error => error.Message).Distinct())
                Terminal.Error(message);
            StaleReports.ReplaceJUnit(args);
            StaleReports.ReplaceServiceReports(args);
            Terminal.Log($"Try 'svce {(chosen is null ? "" : chosen.Name + " ")}--help'.");
            return ExitStatus.BadInput;
        }

        if (parsed.Action is null && chosen is not null)
            return chosen.Run(parsed, cancel);

        if (parsed.Action is HelpAction help)
            ShowHelp(parsed, help, chosen?.Examples ?? ["svce generate -o out", "svce verify --help"]);
        else
            parsed.Invoke();
        return ExitStatus.Success;
    }

    private static void ShowHelp(ParseResult parsed, HelpAction help, IEnumerable<string> examples)
    {
        int width = HelpLayout.Width;
        help.MaxWidth = width;
        parsed.Invoke();
        Terminal.Print(
            string.Join('\n', ["Examples:", .. examples.Select(line => HelpLayout.WrapExample(line, width))])
        );
    }

    private static ExitStatus? StatusOf(Exception error) =>
        error switch
        {
            AggregateException { InnerException: Exception inner } => StatusOf(inner),
            OperationCanceledException => ExitStatus.Interrupted,
            InputException or CodebookException or IOException or UnauthorizedAccessException => ExitStatus.BadInput,
            UnavailableException => ExitStatus.Unavailable,
            _ => null,
        };
}
