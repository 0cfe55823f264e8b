using System.CommandLine;
using SvcEmbedded.Analysis;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Runs;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Cli.Commands;

internal sealed class SimulateCommand : SvceCommand
{
    // A search for a lower target BLER than this by plain Monte Carlo gets a warning that it is slow.
    private const double LeastCountedBler = 1e-7;

    private readonly Argument<string[]> books;
    private readonly Option<Channel?> channel;
    private readonly Option<string?> snr;
    private readonly Option<string?> decoders;
    private readonly Option<string?> compare;
    private readonly Option<string?> shard;
    private readonly Option<string?> saveFailures;
    private readonly Option<double?> targetBler;
    private readonly Option<double?> falseAlarm;
    private readonly Option<double?> level;
    private readonly Option<double?> estimateError;
    private readonly Option<long?> blocks;
    private readonly Option<long?> errors;
    private readonly Option<bool> rare;
    private readonly Option<ulong> seed;
    private readonly Option<int?> threads;
    private readonly ProfileOptions profile;
    private readonly SimulationOutputs outputs;

    public SimulateCommand()
        : base(
            "simulate",
            "Measure the block error rate of codebooks. Profile options try a setting in place of each codebook's own.",
            "svce simulate book.json --channel rayleigh --snr 0:1:6 --compare nr --svg bler.svg",
            "svce simulate book.json --channel awgn --target-bler 1e-9 --rare",
            "svce simulate book.json --channel unknown-phase --target-bler 1e-5 --rare --compare nr",
            "svce simulate book.json --channel awgn --snr 2,4 --false-alarm 1e-3",
            "svce simulate book.json --channel rayleigh --snr 10 --blocks 1e9 --shard 1/8 -o shard-1.json"
        )
    {
        books = With(
            new Argument<string[]>("BOOK") { Description = "Codebook files.", Arity = ArgumentArity.OneOrMore }
        );
        channel = With(
            Parameters.Choice<Channel>(
                "--channel",
                "Noise alone, with independent fading of each chip, or after a phase that the receiver does not know. "
                    + "Default: awgn."
            )
        );
        snr = Text("--snr", "LIST", "Es/N0 of a chip in dB: 2, or 0,1.5,3, or -2:0.5:6.");
        targetBler = With(
            Parameters.Real(
                "--target-bler",
                "RATE",
                "Give the SNR for this rate. Without --snr, search for it.",
                1e-30,
                0.5
            )
        );
        decoders = Text(
            "--decoder",
            string.Join('|', Names.All<SimulatedDecoder>()),
            "One, or several with commas. Default: ml, or blind under an unknown phase."
        );
        compare = Text(
            "--compare",
            string.Join('|', Names.All<ReferenceScheme>()),
            "Add other schemes on the same bits and chips, with commas."
        );
        blocks = With(
            Parameters.Integer(
                "--blocks",
                "End a point after so many blocks. Default: 1e7, or 1e9 when counting to --errors.",
                1,
                RunSettings.MostBlocks
            )
        );
        errors = With(
            Parameters.Integer(
                "--errors",
                "End a point at so many errors. Default without --blocks: 100, or 500 with --rare.",
                1,
                RunSettings.MostBlocks
            )
        );
        rare = With(new Option<bool>("--rare") { Description = "Importance sampling, for rates too low to count." });
        falseAlarm = With(
            Parameters.Real(
                "--false-alarm",
                "RATE",
                "Choose the erasure threshold for this rate on noise alone, and measure with it.",
                1e-10,
                0.5
            )
        );
        level = With(
            Parameters.Real(
                "--level",
                "DBFS",
                $"RMS level of the decoder's input. Default: {RunSettings.DefaultLevelDbfs}.",
                -100,
                20
            )
        );
        estimateError = With(
            Parameters.Real(
                "--estimate-error",
                "DB",
                "Power of the channel estimate's error against the channel's, such as -15. Default: none.",
                -100,
                20
            )
        );
        seed = With(Parameters.Seed());
        threads = With(Threads());
        shard = Text("--shard", "I/N", "Run only the I-th of N parts of --blocks, for merge to join.");
        saveFailures = Text(
            "--save-failures",
            "FILE",
            $"Write each point's first {Point.MaxFailedBlocks} failing blocks as vectors."
        );
        outputs = new SimulationOutputs(
            this,
            "Keep the result as JSON while it grows. The same command then resumes from it."
        );
        profile = new ProfileOptions(this);
    }

    public static Option<int?> Threads() =>
        Parameters.Integer("--threads", "Changes the speed, never the result. Default: one for each core.", 1, 1024);

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        RunSettings settings = ReadSettings(args);
        Shard part = args.GetValue(shard) is string text ? Shard.Parse(text) : Shard.Whole;
        outputs.Check(args, args.GetRequiredValue(books), args.GetValue(saveFailures));
        Contender[] contenders = ReadContenders(args, settings, cancel);
        WarnOfPitfalls(contenders, settings);

        var report = Report.Start(contenders, settings, part);
        Simulator.Check(report);
        string? file = outputs.ResultFile(args);
        if (file is not null)
        {
            report = ReportFile.Resume(report, file);
            long done = report.Curves.Sum(curve => curve.Points.Sum(point => point.Blocks));
            if (done > 0)
                Terminal.Log($"Resuming from the {done} blocks in {file}.");
            ReportFile.Save(report, file);
        }

        int threadCount = args.GetValue(threads) ?? Environment.ProcessorCount;
        try
        {
            using var progress = new ProgressLine();
            Action? save = file is null ? null : () => ReportFile.Save(report, file);
            var simulator = new Simulator(report, threadCount, progress, cancel) { Checkpoint = save };
            simulator.Run(contenders);
        }
        catch (OperationCanceledException)
        {
            outputs.Write(args, report);
            Terminal.Log(
                file is null
                    ? "These are the counts so far. With -o FILE, a run can be resumed."
                    : $"The counts so far are in {file}. Repeat the command to resume."
            );
            throw;
        }

        outputs.Write(args, report);
        if (args.GetValue(saveFailures) is string path)
        {
            Contender only = contenders[0];
            SaveFailures(path, only, FailedBlock.Replay(only, settings, report.Curves[0], threadCount, cancel));
        }

        return ExitStatus.Success;
    }

    private static void WarnOfPitfalls(Contender[] contenders, RunSettings settings)
    {
        foreach (Contender contender in contenders.Where(contender => contender.ConfusesColumns))
        {
            Terminal.Warn(
                $"{contender.Name} has coherence 1: mmp-ls cannot tell a column from its copy or its negative, "
                    + "and may fail at any SNR. Use ml"
            );
        }

        IEnumerable<Contender> blind = contenders.Where(contender => contender is { IsBlind: true, Book: not null });
        foreach (Contender contender in blind.DistinctBy(contender => contender.Name))
        {
            if (BlindFitness.Warning(contender.Book!) is string warning)
                Terminal.Warn($"{contender.Name}: {warning}");
        }

        IEnumerable<Profile> quantised = contenders
            .Where(contender => contender.IsFixedPoint)
            .Select(contender => contender.Book!.Profile);
        foreach (Profile used in quantised.DistinctBy(used => used.SampleBits))
        {
            if (InputLevel.Better(used, settings.LevelDbfs) is not double better)
                continue;
            Terminal.Warn(
                $"at {settings.LevelDbfs} dBFS, {used.SampleBits}-bit samples have an RMS size of only "
                    + $"{InputLevel.Steps(used, settings.LevelDbfs):G2} steps, so rounding adds errors. "
                    + $"Try --level {better}"
            );
        }

        bool searchesByCounting = !settings.Rare && settings.SnrDb.Count == 0;
        if (searchesByCounting && settings.TargetBler < LeastCountedBler)
            Terminal.Warn($"counting down to {settings.TargetBler:0.##e0} may take hours, where --rare takes seconds");
    }

    private static void SaveFailures(string path, Contender contender, IEnumerable<FailedBlock> failures)
    {
        var maker = new VectorMaker(contender.Book!);
        DecoderType algorithm = contender.ModelDecoder switch
        {
            DecoderKind.Ml => DecoderType.Ml,
            DecoderKind.Mmp => DecoderType.Mmp,
            null => DecoderType.Blind,
        };
        TestVector ToVector(FailedBlock block)
        {
            string name = $"{block.SnrDb} dB, block {block.Index}, sent {block.Sent}";
            return maker.Decode(name, algorithm, block.Y, block.H);
        }

        TestVector[] vectors = [.. failures.Select(ToVector)];
        if (vectors.Length == 0)
        {
            Terminal.Warn($"no block failed, so {path} was not written");
            return;
        }

        VectorFile.Save(path, contender.Book!, vectors);
        Terminal.Log($"Wrote {vectors.Length} failing blocks to {path}.");
    }

    /// <summary>Names each curve after its codebook file. Uses full paths if the file names are not unique.</summary>
    private static string[] CurveNames(string[] paths)
    {
        string[] names = Array.ConvertAll(paths, path => Path.GetFileNameWithoutExtension(path));
        return names.Distinct().Count() == paths.Distinct().Count() ? names : paths;
    }

    /// <summary>Whether a device that holds the codebook would fail on the same blocks.</summary>
    private static bool MatchesDevice(List<Contender> contenders, Codebook book, RunSettings settings) =>
        contenders is [Contender only]
        && only.IsFixedPoint
        && only.Identity == book.Fingerprint
        && settings.FalseAlarm is null;

    private Option<string?> Text(string name, string helpName, string description) =>
        With(new Option<string?>(name) { Description = description, HelpName = helpName });

    private RunSettings ReadSettings(ParseResult args)
    {
        (long mostBlocks, long? enoughErrors) = RunSettings.Limits(
            args.GetValue(blocks),
            args.GetValue(errors),
            args.GetValue(rare),
            args.GetValue(targetBler)
        );
        return new RunSettings
        {
            Channel = args.GetValue(channel) ?? Channel.Awgn,
            SnrDb = args.GetValue(snr) is string list ? SnrList.Parse(list) : [],
            Seed = args.GetValue(seed),
            Blocks = mostBlocks,
            Errors = enoughErrors,
            Rare = args.GetValue(rare),
            LevelDbfs = args.GetValue(level) ?? RunSettings.DefaultLevelDbfs,
            EstimateErrorDb = args.GetValue(estimateError),
            TargetBler = args.GetValue(targetBler),
            FalseAlarm = args.GetValue(falseAlarm),
            SaveFailures = args.GetValue(saveFailures) is not null,
        };
    }

    private Contender[] ReadContenders(ParseResult args, RunSettings settings, CancellationToken cancel)
    {
        SimulatedDecoder usual =
            settings.Channel == Channel.UnknownPhase ? SimulatedDecoder.Blind : SimulatedDecoder.Ml;
        SimulatedDecoder[] chosen = Parameters.Choices<SimulatedDecoder>(
            "--decoder",
            args.GetValue(decoders) ?? usual.Name()
        );
        ReferenceScheme[] references = Parameters.Choices<ReferenceScheme>("--compare", args.GetValue(compare));
        string[] paths = args.GetRequiredValue(books);
        Codebook[] loaded = Array.ConvertAll(paths, CodebookFile.Load);

        var contenders = new List<Contender>();
        foreach ((string name, Codebook stored) in CurveNames(paths).Zip(loaded))
        {
            Codebook book = stored.WithProfile(profile.Read(args, stored.Profile));
            contenders.AddRange(chosen.Select(decoder => Contender.Of(name, book, decoder)));
        }

        foreach ((int bits, int chips) in loaded.Select(book => (book.Bits, book.Chips)).Distinct())
            contenders.AddRange(
                references.Select(scheme => Contender.Of(scheme, bits, chips, settings.Channel, cancel))
            );

        if (settings.SaveFailures && !MatchesDevice(contenders, loaded[0], settings))
        {
            throw new InputException(
                "--save-failures needs one codebook under its own profile, "
                    + "and one decoder that a device has: blind, ml or mmp"
            );
        }

        return [.. contenders];
    }
}
