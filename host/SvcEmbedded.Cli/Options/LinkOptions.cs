using System.CommandLine;
using SvcEmbedded.Harness.Links;

namespace SvcEmbedded.Cli.Options;

/// <summary>The options of a link to a device.</summary>
internal sealed class LinkOptions(SvceCommand command)
{
    private static readonly LinkSettings Default = new();

    private readonly Option<int?> baud = command.With(
        Baud($"The serial rate, which also sets the time allowed for a frame. Default: {Default.Baud}.")
    );
    private readonly Option<double?> timeout = command.With(
        Seconds("--timeout", $"Give up after so long without a valid answer. Default: {Default.Timeout.TotalSeconds}.")
    );
    private readonly Option<double?> retryAfter = command.With(
        Seconds(
            "--retry-after",
            $"Ask again after so long without a reply. Default: {Default.RetryAfter.TotalSeconds}."
        )
    );
    private readonly Option<Line?> dtr = command.With(
        Parameters.Choice<Line>("--dtr", "The port's DTR line. Default: on, where it has one.")
    );
    private readonly Option<Line?> rts = command.With(
        Parameters.Choice<Line>("--rts", "The port's RTS line. Default: on, where it has one.")
    );
    private readonly Option<string> rawLog = command.With(
        new Option<string>("--raw-log")
        {
            HelpName = "FILE",
            Description = "Append every byte sent and received to this file.",
        }
    );

    private enum Line
    {
        On,
        Off,
    }

    public static Option<int?> Baud(string description) =>
        Parameters.Integer("--baud", description, LinkSettings.MinBaud, LinkSettings.MaxBaud);

    public LinkSettings Read(ParseResult args) =>
        new()
        {
            Baud = args.GetValue(baud) ?? Default.Baud,
            Timeout = TimeSpan.FromSeconds(args.GetValue(timeout) ?? Default.Timeout.TotalSeconds),
            RetryAfter = TimeSpan.FromSeconds(args.GetValue(retryAfter) ?? Default.RetryAfter.TotalSeconds),
            Dtr = args.GetValue(dtr) is Line ready ? ready == Line.On : null,
            Rts = args.GetValue(rts) is Line request ? request == Line.On : null,
            RawLog = args.GetValue(rawLog),
        };

    /// <summary>The link timing and modem-line options that the user gave, as arguments for a replay command.</summary>
    public IEnumerable<string> Given(ParseResult args) =>
        new Option[] { baud, timeout, retryAfter, dtr, rts }.SelectMany(option =>
            args.GetResult(option) is { Tokens: [var value] } ? [option.Name, value.Value] : Array.Empty<string>()
        );

    private static Option<double?> Seconds(string name, string description) =>
        Parameters.Real(name, "SECONDS", description, LinkSettings.MinSeconds, LinkSettings.MaxSeconds);
}
