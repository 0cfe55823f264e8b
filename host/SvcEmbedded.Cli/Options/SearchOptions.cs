using System.CommandLine;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Radio;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Cli.Options;

/// <summary>The options that say what the receiver looks for, apart from the waveform.</summary>
internal sealed class SearchOptions(SvceCommand command)
{
    // A smaller frequency is probably in MHz.
    private const double MinLikelyHz = 7000;

    private readonly PacketOptions packet = new(command);
    private readonly Option<double?> frequency = command.Register(
        UnitOptions.Hertz("--frequency", "The frequency that the SDR is tuned to, such as 433.92M.", min: 0)
    );
    private readonly Option<FrequencyError?> maxOffset = command.Register(
        UnitOptions.HertzOrPpm(
            "--max-offset",
            "How far a burst's frequency may be off, either way: in Hz, or as 20ppm. Default: 2% of the chip rate."
        )
    );
    private readonly Option<FalseAlarmRate?> falseAlarm = command.Register(UnitOptions.FalseAlarm());

    /// <summary>The capture's centre in Hz, if it was given.</summary>
    public double? Frequency(ParseResult args) => args.GetValue(frequency);

    /// <param name="args">The command line.</param>
    /// <param name="waveform">The bursts' waveform.</param>
    /// <param name="statedFrequency">The capture's centre in Hz, for a command line that does not give it.</param>
    public SearchSettings Read(ParseResult args, Waveform waveform, double? statedFrequency = null)
    {
        double? carrierHz = (Frequency(args) ?? statedFrequency) + waveform.OffsetHz;
        if (Frequency(args) is > 0 and < MinLikelyHz and double given)
            Terminal.Warn($"--frequency is {given} Hz. For megahertz, write {given}M.");
        return new SearchSettings(
            waveform,
            args.GetValue(maxOffset)?.ToHz(carrierHz) ?? (SearchSettings.DefaultMaxOffset * waveform.ChipRate),
            args.GetValue(falseAlarm)?.PerChip(waveform.ChipRate) ?? SearchSettings.DefaultFalseAlarm
        )
        {
            Packet = packet.Read(args),
        };
    }
}
