using System.CommandLine;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Service;
using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Cli.Commands;

internal sealed class ServeCommand : SvceCommand
{
    private readonly Argument<string> config;
    private readonly Option<string[]> overrides;
    private readonly Option<bool> json;

    public ServeCommand()
        : base(
            "serve",
            "Test several devices at once, for a time or until stopped.",
            "svce serve bench.json",
            "svce serve bench.json --set Duration=08:00:00 --set Devices:0:Baud=921600"
        )
    {
        config = Register(
            new Argument<string>("CONFIG")
            {
                Description =
                    """A JSON file such as {"Duration": 60, "Devices": """
                    + """[{"Name": "a", "Book": "book.json", "Target": "serial:/dev/ttyACM0"}]}.""",
            }
        );
        overrides = Register(
            new Option<string[]>("--set")
            {
                HelpName = "KEY=VALUE",
                Description = "Override a setting. So do environment variables, such as SVCE_Duration.",
            }
        );
        json = Register(CommonOptions.Json());
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        string path = args.GetRequiredValue(config);
        IConfigurationRoot configuration = Load(path, args);
        BenchService service = BenchService.Host(
            CommandOutput.Writer,
            configuration,
            path == Paths.StandardStream ? "" : Path.GetDirectoryName(path)!,
            AddLogs,
            cancel
        );
        if (args.GetValue(json))
        {
            Terminal.PrintJson(service.ToJson());
        }
        else
        {
            foreach ((string name, VerificationResult result) in service.Results)
                Terminal.Print($"{name}: {VerdictOutput.Describe(result)}");
        }

        return VerdictOutput.ToExitStatus(service.Verdict);
    }

    private IConfigurationRoot Load(string path, ParseResult args)
    {
        try
        {
            return ServiceSettings.Load(path, args.GetValue(overrides) ?? []);
        }
        catch (InputException)
        {
            StaleReports.ReplaceServiceReports(StaleReports.Tokens(args));
            throw;
        }
    }

    private static void AddLogs(ILoggingBuilder logging)
    {
        logging.AddConsole(console =>
        {
            console.FormatterName ??= "json";
            console.LogToStandardErrorThreshold = LogLevel.Trace;
        });
        logging.Services.Configure<JsonConsoleFormatterOptions>(format => format.TimestampFormat ??= "O");
    }
}
