using System.CommandLine;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Cli.Options;

/// <summary>The options that transmit and receive share.</summary>
internal sealed class WaveformOptions
{
    public const double MaxHz = 1e12;

    private const double MinRate = 1e-3;

    private readonly Option<double?> sampleRate;
    private readonly Option<double?> chipRate;
    private readonly Option<double?> rollOff;
    private readonly Option<double?> offset;

    public WaveformOptions(SvceCommand command, bool needsSampleRate)
    {
        string otherwise = needsSampleRate ? "" : " Default: that of a WAV or SigMF file.";
        sampleRate = command.Register(
            CommonOptions.Real("--sample-rate", "HZ", $"At least twice the chip rate.{otherwise}", MinRate, MaxHz)
        );
        sampleRate.Required = needsSampleRate;
        chipRate = command.Register(CommonOptions.Real("--chip-rate", "HZ", "Chips a second.", MinRate, MaxHz));
        chipRate.Required = true;
        rollOff = command.Register(
            CommonOptions.Real(
                "--roll-off",
                "X",
                $"That of the root-raised-cosine pulse. Default: {Qpsk.DefaultRollOff}.",
                0.05,
                1
            )
        );
        offset = command.Register(
            CommonOptions.Real(
                "--offset",
                "HZ",
                "The bursts' frequency, from the file's centre. Default: 0.",
                -MaxHz,
                MaxHz
            )
        );
    }

    public double? SampleRate(ParseResult args) => args.GetValue(sampleRate);

    public Waveform Read(ParseResult args, double samplesPerSecond) =>
        new(
            new Qpsk(args.GetValue(rollOff) ?? Qpsk.DefaultRollOff),
            samplesPerSecond,
            args.GetRequiredValue(chipRate)!.Value,
            args.GetValue(offset) ?? 0
        );
}
