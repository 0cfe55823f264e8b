using System.CommandLine;
using SvcEmbedded.Harness.Links;

namespace SvcEmbedded.Cli.Options;

/// <summary>The options of a link to a device.</summary>
internal sealed class LinkOptions(SvceCommand command)
{
    private static readonly LinkSettings Default = new();

    private readonly Option<int?> baud = command.Register(
        Baud($"The serial rate, which also sets the time allowed for a frame. Default: {Default.Baud}.")
    );
    private readonly Option<double?> timeout = command.Register(
        Seconds("--timeout", $"Give up after so long without a valid answer. Default: {Default.Timeout.TotalSeconds}.")
    );
    private readonly Option<double?> retryAfter = command.Register(
        Seconds(
            "--retry-after",
            $"Ask again after so long without a reply. Default: {Default.RetryAfter.TotalSeconds}."
        )
    );
    private readonly Option<ModemLineState?> dtr = command.Register(
        CommonOptions.Choice<ModemLineState>("--dtr", "The port's DTR line. Default: on, where it has one.")
    );
    private readonly Option<ModemLineState?> rts = command.Register(
        CommonOptions.Choice<ModemLineState>("--rts", "The port's RTS line. Default: on, where it has one.")
    );
    private readonly Option<string> rawLog = command.Register(
        new Option<string>("--raw-log")
        {
            HelpName = "FILE",
            Description = "Append every byte sent and received to this file.",
        }
    );

    private enum ModemLineState
    {
        On,
        Off,
    }

    public static Option<int?> Baud(string description) =>
        UnitOptions.WholeHertz("--baud", description, LinkSettings.MinBaud, LinkSettings.MaxBaud);

    public LinkSettings Read(ParseResult args) =>
        new()
        {
            Baud = args.GetValue(baud) ?? Default.Baud,
            Timeout = TimeSpan.FromSeconds(args.GetValue(timeout) ?? Default.Timeout.TotalSeconds),
            RetryAfter = TimeSpan.FromSeconds(args.GetValue(retryAfter) ?? Default.RetryAfter.TotalSeconds),
            Dtr = args.GetValue(dtr) is ModemLineState ready ? ready == ModemLineState.On : null,
            Rts = args.GetValue(rts) is ModemLineState request ? request == ModemLineState.On : null,
            RawLog = args.GetValue(rawLog),
        };

    /// <summary>The link timing and modem-line options that the user gave, as arguments for a replay command.</summary>
    public IEnumerable<string> ReplayArguments(ParseResult args) =>
        new Option[] { baud, timeout, retryAfter, dtr, rts }.SelectMany(option =>
            args.GetResult(option) is { Tokens: [var value] } ? [option.Name, value.Value] : Array.Empty<string>()
        );

    private static Option<double?> Seconds(string name, string description) =>
        CommonOptions.Real(name, "SECONDS", description, LinkSettings.MinSeconds, LinkSettings.MaxSeconds);
}
