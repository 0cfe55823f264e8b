using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Radio;
using SvcEmbedded.Radio.Planning;

namespace SvcEmbedded.Cli.Commands;

internal sealed class PlanCommand : SvceCommand
{
    private readonly Argument<string> book;
    private readonly WaveformOptions shape;
    private readonly SearchOptions search;
    private readonly Option<double?> noiseFigure;
    private readonly Option<double?> power;
    private readonly Option<int?> senders;
    private readonly Option<double?> interval;
    private readonly Option<double?> snr;
    private readonly Option<double?> spread;
    private readonly Option<double?> effort;
    private readonly Option<ulong> seed;
    private readonly Option<string> plot;
    private readonly Option<bool> json;

    public PlanCommand()
        : base(
            "plan",
            "Simulate a link through receive: its sensitivity, airtime, losses among many senders, and CPU load.",
            "svce plan book.json",
            "svce plan book.json --modulation msk --bit-rate 15625 --packet-bytes 4 --senders 300 --interval 60",
            "svce plan book.json --chip-rate 25k --frequency 433.92M --max-offset 20ppm --plot plan.svg --json"
        )
    {
        book = Register(CommonOptions.Book());
        shape = new WaveformOptions(this, needsSampleRate: false, PlanRequest.DefaultChipRate);
        search = new SearchOptions(this);
        noiseFigure = Number(
            "--noise-figure",
            "DB",
            "The receiver's noise figure.",
            LinkBudget.DefaultNoiseFigureDb,
            0,
            100
        );
        power = Number("--power", "DBM", "The transmitter's power.", LinkBudget.DefaultPowerDbm, -100, 100);
        senders = Register(
            CommonOptions.Integer(
                "--senders",
                $"The number of senders. Default: {PlanRequest.DefaultSenders}.",
                1,
                1_000_000_000
            )
        );
        interval = Number(
            "--interval",
            "SECONDS",
            "The mean time between two bursts of one sender.",
            PlanRequest.DefaultIntervalSeconds,
            1e-9,
            1e9
        );
        snr = Register(
            CommonOptions.Real(
                "--snr",
                "DB",
                $"The weakest sender's SNR per chip. Default: {PlanRequest.DefaultMarginDb} dB above that for 1% lost.",
                -50,
                60
            )
        );
        spread = Number(
            "--spread",
            "DB",
            "How much stronger the strongest sender is.",
            PlanRequest.DefaultSpreadDb,
            0,
            100
        );
        effort = Number("--effort", "X", "Multiplies the trials and the time.", usual: 1, 0.01, 1000);
        seed = Register(CommonOptions.Seed());
        plot = Register(
            new Option<string>("--plot")
            {
                HelpName = "FILE",
                Description = "Write an SVG plot of the losses against SNR.",
            }
        );
        json = Register(CommonOptions.Json());
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        shape.Check(args);
        string source = args.GetRequiredValue(book);
        string? plotPath = args.GetValue(plot);
        if (plotPath is not null && OutputFile.IsStandardOutput(plotPath))
            throw new InputException("--plot needs a file, since the plan goes to standard output");
        OutputFile.RefuseOverwritingInputs(plotPath, source);
        SearchSettings settings = Settings(args);
        var request = new PlanRequest(CodebookFile.Load(source), settings)
        {
            Senders = args.GetValue(senders) ?? PlanRequest.DefaultSenders,
            IntervalSeconds = args.GetValue(interval) ?? PlanRequest.DefaultIntervalSeconds,
            WeakestSnrDb = args.GetValue(snr),
            SpreadDb = args.GetValue(spread) ?? PlanRequest.DefaultSpreadDb,
            Effort = args.GetValue(effort) ?? 1,
            Seed = args.GetValue(seed),
        };
        var budget = new LinkBudget(
            settings.Waveform.ChipRate,
            args.GetValue(noiseFigure) ?? LinkBudget.DefaultNoiseFigureDb,
            args.GetValue(power) ?? LinkBudget.DefaultPowerDbm,
            search.Frequency(args) + settings.Waveform.OffsetHz
        );
        FileCommands.WarnIfUnfitForAir(request.Book, shape.Modulation(args));

        LinkPlan plan;
        using (var progress = new ProgressLine())
            plan = LinkPlan.Make(request, progress, cancel);
        if (args.GetValue(json))
            Terminal.PrintJson(PlanJson.Of(plan, budget));
        else
            PlanText.Print(plan, budget);
        if (plotPath is not null)
            CommandOutput.Writer.WriteText(
                plotPath,
                PlanPlot.Render(PlanText.Title(request), plan.Sensitivity, budget)
            );
        return ExitStatus.Success;
    }

    private Option<double?> Number(
        string name,
        string unit,
        string description,
        double usual,
        double min,
        double max
    ) => Register(CommonOptions.Real(name, unit, $"{description} Default: {usual}.", min, max));

    private SearchSettings Settings(ParseResult args)
    {
        double? sampleRate = shape.SampleRate(args);
        SearchSettings settings = search.Read(args, shape.Read(args, sampleRate ?? double.NaN));
        if (sampleRate is null)
            settings = settings with
            {
                Waveform = settings.Waveform with { SampleRate = PlanRequest.DefaultSampleRate(settings) },
            };
        settings.Check();
        return settings;
    }
}
