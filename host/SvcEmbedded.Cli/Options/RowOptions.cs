using System.CommandLine;
using SvcEmbedded.Radio.Output;

namespace SvcEmbedded.Cli.Options;

/// <summary>The options of receive's rows.</summary>
internal sealed class RowOptions(SvceCommand command)
{
    private const double MaxRepeatSeconds = 1e6;

    private static readonly string[] JsonExtensions = [".json", ".jsonl", ".ndjson"];

    private readonly Option<bool> json = command.Register(
        new Option<bool>("--json")
        {
            Description = "One JSON object a line, with rtl_433's keys. So too for -o *.json.",
        }
    );
    private readonly Option<bool> time = command.Register(
        new Option<bool>("--time") { Description = "Give CSV a column for the time, which JSON always has." }
    );
    private readonly Option<string> fields = command.Register(
        new Option<string>("--fields")
        {
            HelpName = "NAME:BITS,...",
            Description = "Name the parts of the message or payload, from its top bit. NAME:s12 is signed.",
        }
    );
    private readonly Option<double?> repeats = command.Register(
        CommonOptions.Real(
            "--repeats",
            "SECONDS",
            "Equal messages within this time of the first give one row, with their count. The row waits so long.",
            0,
            MaxRepeatSeconds
        )
    );
    private readonly Option<bool> append = command.Register(
        new Option<bool>("--append") { Description = "Add the rows to the file of -o, under its one header." }
    );

    public RowSettings Read(ParseResult args, string path) =>
        new()
        {
            IsJson =
                args.GetValue(json)
                || JsonExtensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase),
            HasTime = args.GetValue(time),
            Fields = args.GetValue(fields),
            RepeatSeconds = args.GetValue(repeats),
            Appends = args.GetValue(append),
        };
}
