using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.Radio;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Cli.Commands;

internal sealed class ReceiveCommand : SvceCommand
{
    private readonly Argument<string> book;
    private readonly Argument<string> file;
    private readonly WaveformOptions shape;
    private readonly SearchOptions search;
    private readonly Option<bool> mirror;
    private readonly Option<SampleFormat?> format;
    private readonly Option<string> annotations;
    private readonly Option<string> plot;
    private readonly Option<string> output;

    public ReceiveCommand()
        : base(
            "receive",
            "Find bursts in an SDR capture, and print a row of CSV for each: its sample, message, offset and SNR.",
            "svce receive book.json capture.cf32 --sample-rate 2e6 --chip-rate 250e3",
            "svce receive book.json capture.wav --chip-rate 9600 --annotations capture.sigmf-meta --plot capture.svg",
            "svce receive book.json capture.cu8 --sample-rate 250e3 --modulation msk --bit-rate 15625",
            "rtl_sdr -f 433.92e6 -s 1e6 - | svce receive book.json - --format cu8 --sample-rate 1e6 --chip-rate 250e3"
        )
    {
        book = Register(CommonOptions.Book());
        file = Register(
            new Argument<string>("CAPTURE")
            {
                Description = "Raw I and Q, stereo WAV, complex .npy or SigMF. - is standard input.",
            }
        );
        shape = new WaveformOptions(this, needsSampleRate: false);
        search = new SearchOptions(this);
        mirror = Register(
            new Option<bool>("--mirror")
            {
                Description = "For a capture with I and Q swapped, or a radio that sends 1 as the lower tone.",
            }
        );
        format = Register(
            FileCommands.SampleFormatOption("Default: by the file's header or extension.", type =>
                type != SampleFormat.Csv
            )
        );
        annotations = Register(
            FileOption("--annotations", "Write SigMF metadata that marks the bursts. It may be the capture's own.")
        );
        plot = Register(FileOption("--plot", "Write an SVG plot of the capture's power, with the bursts marked."));
        output = Register(FileCommands.OptionalOutput());
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        shape.Check(args);
        string source = args.GetRequiredValue(book);
        string path = args.GetRequiredValue(file);
        var outputs = new ReceiveOutputs(
            args.GetValue(output) ?? Paths.StandardStream,
            args.GetValue(annotations),
            args.GetValue(plot)
        );
        FileCommands.CheckPaths(outputs.Rows, source, path);
        outputs.Check(source, path);
        Codebook codebook = CodebookFile.Load(source);
        FileCommands.WarnIfUnfitForAir(codebook, shape.Modulation(args));

        void Note(string note) => Terminal.Warn($"{InputFile.DisplayName(path)}: {note}");
        using var input = FileCommands.RunInterruptibly(() => new PeekableStream(InputFile.Open(path)), cancel);
        using Capture capture = FileCommands.RunInterruptibly(
            () => InputFile.WithFileName(path, () => CaptureFile.Open(input, path, args.GetValue(format), Note)),
            cancel
        );
        SearchSettings settings = Settings(args, path, capture.Layout, Note);
        outputs.Write(CommandOutput.Writer, codebook, settings, path, capture, Note, cancel);

        // An interrupt is how a live capture ends, so the outputs have been finished all the same.
        cancel.ThrowIfCancellationRequested();
        return ExitStatus.Success;
    }

    private static Option<string> FileOption(string name, string description) =>
        new(name) { HelpName = "FILE", Description = description };

    private SearchSettings Settings(ParseResult args, string path, CaptureLayout layout, Action<string> note)
    {
        double sampleRate = shape.SampleRate(args)
            ?? layout.SampleRate
            ?? throw new InputException(
                $"{InputFile.DisplayName(path)} does not state its sample rate: give --sample-rate"
            );
        if (layout.SampleRate is double stated && stated != sampleRate)
            note($"It states a sample rate of {stated}, but --sample-rate {sampleRate} was used.");
        SearchSettings settings = search.Read(args, shape.Read(args, sampleRate)) with
        {
            IsMirrored = args.GetValue(mirror),
        };
        settings.Check();
        return settings;
    }
}
