using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Simulation.Paper;

namespace SvcEmbedded.Cli.Commands;

internal sealed class ReproduceCommand : SvceCommand
{
    private readonly Option<string> output;
    private readonly Option<bool> full;
    private readonly Option<bool> force;
    private readonly Option<ulong> seed;
    private readonly Option<int?> seeds;
    private readonly Option<int?> threads;

    public ReproduceCommand()
        : base(
            "reproduce",
            "Measure the paper's figures and claims again. "
                + "It takes a few minutes, and under an hour on two cores with --full.",
            "svce reproduce -o paper",
            "svce reproduce --full -o paper"
        )
    {
        output = Register(CommonOptions.Output("DIR", "For the plots, claims.md and trials.csv."));
        full = Register(
            new Option<bool>("--full") { Description = "More seeds, more errors at each point, and restarts for OCA." }
        );
        seeds = Register(
            CommonOptions.Integer(
                "--seeds",
                $"Matrices of each kind, an odd number. "
                    + $"Default: {ReproductionEffort.Quick.Seeds}, or {ReproductionEffort.Full.Seeds} with --full.",
                1,
                99
            )
        );
        force = Register(CommonOptions.Force());
        seed = Register(CommonOptions.Seed());
        threads = Register(SimulateCommand.ThreadsOption());
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        string folder = args.GetRequiredValue(output);
        ReproductionEffort thoroughness = args.GetValue(full) ? ReproductionEffort.Full : ReproductionEffort.Quick;
        thoroughness = thoroughness with { Seeds = args.GetValue(seeds) ?? thoroughness.Seeds };
        if (thoroughness.Seeds % 2 == 0)
            throw new InputException("--seeds must be odd, so that one seed is the median");

        // Check now that the folder is writable, since the run may take an hour.
        OutputFolder.Write(folder, [], force: false, Terminal.Warn, cancel);
        MatrixMeasurement[] trials;
        MedianCurve[] curves;
        AlternativeResult[] alternatives;
        using (var progress = new ProgressLine())
        {
            int threadCount = args.GetValue(threads) ?? Environment.ProcessorCount;
            var reproduction = new PaperReproduction(thoroughness, args.GetValue(seed), threadCount, progress, cancel);
            (trials, curves) = reproduction.Run(PaperFigure.All);
            alternatives = reproduction.MeasureAlternatives(trials);
        }

        var tables = new PaperTables(trials, alternatives);
        string[][] claims = tables.Claims();
        Terminal.PrintTable(claims[0], claims[1..]);
        string[][] others = tables.Alternatives();
        Terminal.Print("");
        Terminal.PrintTable(others[0], others[1..]);
        GeneratedFile[] files =
        [
            GeneratedFile.FromText("claims.md", tables.Markdown()),
            GeneratedFile.FromText("trials.csv", tables.Csv()),
            .. PaperPlots.All(trials, curves),
        ];
        OutputFolder.Write(folder, files, args.GetValue(force), Terminal.Warn, cancel);
        Terminal.Log($"Wrote {files.Length} files to {folder}. claims.md explains the tables.");
        return ExitStatus.Success;
    }
}
