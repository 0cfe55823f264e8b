using System.CommandLine;
using System.Diagnostics;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.Radio;
using SvcEmbedded.Radio.Live;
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
    private readonly RowOptions rows;
    private readonly Option<double?> timeout;

    public ReceiveCommand()
        : base(
            "receive",
            "Find bursts in an SDR capture, and print a row of CSV or JSON for each: its message, offset and SNR.",
            "svce receive book.json capture.cf32 --sample-rate 2e6 --chip-rate 250e3",
            "svce receive book.json capture.wav --chip-rate 9600 --annotations capture.sigmf-meta --plot capture.svg",
            "svce receive book.json g001_433.92M_250k.cu8 --modulation msk --bit-rate 15625 --max-offset 20ppm",
            "svce receive book.json capture.wav --chip-rate 9600 --packet-bytes 4 --fields id:16,temp:s16 --json",
            "rtl_sdr -f 433.92M -s 1M - | svce receive book.json - --format cu8 --sample-rate 1M --chip-rate 250k"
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
        rows = new RowOptions(this);
        timeout = Register(
            CommonOptions.Real(
                "--timeout",
                "SECONDS",
                "End with status 3 when a live input has been silent so long.",
                1,
                1e6
            )
        );
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        shape.Check(args);
        string bookPath = args.GetRequiredValue(book);
        string path = args.GetRequiredValue(file);
        ReceiveOutputs outputs = Outputs(args);
        FileCommands.CheckPaths(outputs.Rows, bookPath, path);
        outputs.Check(bookPath, path);
        Codebook codebook = CodebookFile.Load(bookPath);
        FileCommands.WarnIfUnfitForAir(codebook, shape.Modulation(args));

        void Note(string note) => Terminal.Warn($"{InputFile.DisplayName(path)}: {note}");
        var silence = new SilenceMonitor(Note, args.GetValue(timeout), TimeProvider.System);
        using PeekableStream input = silence.WaitFor(() => new PeekableStream(InputFile.Open(path)), cancel);
        bool isLive = !input.IsFile && !(path == Paths.StandardStream && StandardStreams.IsInputAFile());
        Capture Open() =>
            InputFile.WithFileName(path, () => CaptureFile.Open(input, path, args.GetValue(format), Note));
        using Capture capture = isLive ? silence.WaitFor(Open, cancel) : FileCommands.RunInterruptibly(Open, cancel);

        double sampleRate = SampleRate(args, path, capture.Layout, Note);
        var source = new CaptureSource(path, capture, sampleRate)
        {
            GivenFrequency = search.Frequency(args),
            Live = isLive
                ? new LiveInput(new ArrivalClock(sampleRate, TimeProvider.System, ProcessAge()), silence)
                : null,
        };
        outputs.Write(codebook, Settings(args, source, Note), source, cancel);

        // An interrupt is how a live capture ends, so the outputs have been finished all the same.
        cancel.ThrowIfCancellationRequested();
        return ExitStatus.Success;
    }

    private static Option<string> FileOption(string name, string description) =>
        new(name) { HelpName = "FILE", Description = description };

    private static TimeSpan ProcessAge()
    {
        using var process = Process.GetCurrentProcess();
        return DateTime.UtcNow - process.StartTime.ToUniversalTime();
    }

    private ReceiveOutputs Outputs(ParseResult args)
    {
        string path = args.GetValue(output) ?? Paths.StandardStream;
        return new(CommandOutput.Writer, path, args.GetValue(annotations), args.GetValue(plot), rows.Read(args, path))
        {
            Warn = Terminal.Warn,
            LogRows = Terminal.WriteDiagnostic,
        };
    }

    private double SampleRate(ParseResult args, string path, CaptureLayout layout, Action<string> note)
    {
        double? stated = layout.SampleRate ?? CaptureName.Parse(path).SampleRate;
        double used = shape.SampleRate(args)
            ?? stated
            ?? throw new InputException(
                $"{InputFile.DisplayName(path)} does not state its sample rate: give --sample-rate"
            );
        string where = layout.SampleRate is null ? "Its name" : "It";
        if (stated is not null && stated != used)
            note($"{where} states a sample rate of {stated}, but --sample-rate {used} was used.");
        return used;
    }

    private SearchSettings Settings(ParseResult args, CaptureSource source, Action<string> note)
    {
        double? stated = source.StatedFrequency(sample: 0);
        if (stated is not null && source.GivenFrequency is double given && given != stated)
            note($"It states a frequency of {stated}, but --frequency {given} was used.");
        SearchSettings settings = search.Read(args, shape.Read(args, source.SampleRate), stated) with
        {
            IsMirrored = args.GetValue(mirror),
        };
        settings.Check();
        return settings;
    }
}
