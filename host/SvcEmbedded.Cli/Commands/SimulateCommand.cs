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
    private const double MinCountedBler = 1e-7;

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
        books = Register(
            new Argument<string[]>("BOOK") { Description = "Codebook files.", Arity = ArgumentArity.OneOrMore }
        );
        channel = Register(
            CommonOptions.Choice<Channel>(
                "--channel",
                "Noise alone, with independent fading of each chip, or after a phase that the receiver does not know. "
                    + "Default: awgn."
            )
        );
        snr = AddTextOption("--snr", "LIST", "Es/N0 of a chip in dB: 2, or 0,1.5,3, or -2:0.5:6.");
        targetBler = Register(
            CommonOptions.Real(
                "--target-bler",
                "RATE",
                "Give the SNR for this rate. Without --snr, search for it.",
                1e-30,
                0.5
            )
        );
        decoders = AddTextOption(
            "--decoder",
            string.Join('|', Names.All<SimulatedDecoder>()),
            "One, or several with commas. Default: ml, or blind under an unknown phase."
        );
        compare = AddTextOption(
            "--compare",
            string.Join('|', Names.All<ReferenceScheme>()),
            "Add other schemes on the same bits and chips, with commas."
        );
        blocks = Register(
            CommonOptions.Integer(
                "--blocks",
                "End a point after this many blocks. Default: 1e7, or 1e9 when counting to --errors.",
                1,
                RunSettings.MaxBlocks
            )
        );
        errors = Register(
            CommonOptions.Integer(
                "--errors",
                "End a point at this many errors. Default without --blocks: 100, or 500 with --rare.",
                1,
                RunSettings.MaxBlocks
            )
        );
        rare = Register(
            new Option<bool>("--rare") { Description = "Importance sampling, for rates too low to count." }
        );
        falseAlarm = Register(
            CommonOptions.Real(
                "--false-alarm",
                "RATE",
                "Choose the erasure threshold for this rate on noise alone, and measure with it.",
                1e-10,
                0.5
            )
        );
        level = Register(
            CommonOptions.Real(
                "--level",
                "DBFS",
                $"RMS level of the decoder's input. Default: {RunSettings.DefaultLevelDbfs}.",
                -100,
                20
            )
        );
        estimateError = Register(
            CommonOptions.Real(
                "--estimate-error",
                "DB",
                "Power of the channel estimate's error against the channel's, such as -15. Default: none.",
                -100,
                20
            )
        );
        seed = Register(CommonOptions.Seed());
        threads = Register(ThreadsOption());
        shard = AddTextOption("--shard", "I/N", "Run only the I-th of N parts of --blocks, for merge to join.");
        saveFailures = AddTextOption(
            "--save-failures",
            "FILE",
            $"Write each point's first {BlerPoint.MaxFailedBlocks} failing blocks as vectors."
        );
        outputs = new SimulationOutputs(
            this,
            "Keep the result as JSON while it grows. The same command then resumes from it."
        );
        profile = new ProfileOptions(this);
    }

    public static Option<int?> ThreadsOption() =>
        CommonOptions.Integer("--threads", "Changes the speed, never the result. Default: one for each core.", 1, 1024);

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        RunSettings settings = ReadSettings(args);
        Shard part = args.GetValue(shard) is string text ? Shard.Parse(text) : Shard.Whole;
        outputs.Check(args, args.GetRequiredValue(books), args.GetValue(saveFailures));
        SimulatedCodec[] contenders = ReadContenders(args, settings, cancel);
        WarnOfPitfalls(contenders, settings);

        var report = SimulationReport.Start(contenders, settings, part);
        Simulator.Check(report);
        string? file = outputs.ResultFile(args);
        if (file is not null)
        {
            report = ReportFile.Resume(report, file);
            long done = report.Curves.Sum(curve => curve.Points.Sum(point => point.Blocks));
            if (done > 0)
                Terminal.Log($"Resuming from the {done} blocks in {file}.");
            ReportFile.Save(CommandOutput.Writer, report, file);
        }

        int threadCount = args.GetValue(threads) ?? Environment.ProcessorCount;
        try
        {
            using var progress = new ProgressLine();
            Action? save = file is null ? null : () => ReportFile.Save(CommandOutput.Writer, report, file);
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
            SimulatedCodec only = contenders[0];
            SaveFailures(path, only, FailedBlock.Replay(only, settings, report.Curves[0], threadCount, cancel));
        }

        return ExitStatus.Success;
    }

    private static void WarnOfPitfalls(SimulatedCodec[] contenders, RunSettings settings)
    {
        foreach (SimulatedCodec codec in contenders.Where(codec => codec.HasAmbiguousColumns))
        {
            Terminal.Warn(
                $"{codec.Name} has coherence 1: mmp-ls cannot tell a column from its copy or its negative, "
                    + "and may fail at any SNR. Use ml"
            );
        }

        IEnumerable<SimulatedCodec> blind = contenders.Where(codec => codec is { IsBlind: true, Book: not null });
        foreach (SimulatedCodec codec in blind.DistinctBy(codec => codec.Name))
        {
            if (PhaseAmbiguity.Warning(codec.Book!) is string warning)
                Terminal.Warn($"{codec.Name}: {warning}");
        }

        IEnumerable<Profile> quantised = contenders
            .Where(codec => codec.IsFixedPoint)
            .Select(codec => codec.Book!.Profile);
        foreach (Profile used in quantised.DistinctBy(used => used.SampleBits))
        {
            if (InputLevel.SuggestLevel(used, settings.LevelDbfs) is not double better)
                continue;
            Terminal.Warn(
                $"at {settings.LevelDbfs} dBFS, {used.SampleBits}-bit samples have an RMS size of only "
                    + $"{InputLevel.RmsSteps(used, settings.LevelDbfs):G2} steps, so rounding adds errors. "
                    + $"Try --level {better}"
            );
        }

        bool searchesByCounting = !settings.Rare && settings.SnrDb.Count == 0;
        if (searchesByCounting && settings.TargetBler < MinCountedBler)
            Terminal.Warn($"counting down to {settings.TargetBler:0.##e0} may take hours, where --rare takes seconds");
    }

    private static void SaveFailures(string path, SimulatedCodec codec, IEnumerable<FailedBlock> failures)
    {
        var maker = new VectorMaker(codec.Book!);
        DecoderType algorithm = codec.ModelDecoder switch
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

        VectorFile.Save(CommandOutput.Writer, path, codec.Book!, vectors);
        Terminal.Log($"Wrote {vectors.Length} failing blocks to {path}.");
    }

    /// <summary>Names each curve after its codebook file. Uses full paths if the file names are not unique.</summary>
    private static string[] CurveNames(string[] paths)
    {
        string[] names = Array.ConvertAll(paths, path => Path.GetFileNameWithoutExtension(path));
        return names.Distinct().Count() == paths.Distinct().Count() ? names : paths;
    }

    /// <summary>Whether a device that holds the codebook would fail on the same blocks.</summary>
    private static bool MatchesDevice(List<SimulatedCodec> contenders, Codebook book, RunSettings settings) =>
        contenders is [SimulatedCodec only]
        && only.IsFixedPoint
        && only.CodeId == book.Fingerprint
        && settings.FalseAlarm is null;

    private Option<string?> AddTextOption(string name, string helpName, string description) =>
        Register(new Option<string?>(name) { Description = description, HelpName = helpName });

    private RunSettings ReadSettings(ParseResult args)
    {
        (long maxBlocks, long? maxErrors) = RunSettings.ResolveLimits(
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
            Blocks = maxBlocks,
            Errors = maxErrors,
            Rare = args.GetValue(rare),
            LevelDbfs = args.GetValue(level) ?? RunSettings.DefaultLevelDbfs,
            EstimateErrorDb = args.GetValue(estimateError),
            TargetBler = args.GetValue(targetBler),
            FalseAlarm = args.GetValue(falseAlarm),
            SaveFailures = args.GetValue(saveFailures) is not null,
        };
    }

    private SimulatedCodec[] ReadContenders(ParseResult args, RunSettings settings, CancellationToken cancel)
    {
        SimulatedDecoder defaultDecoder =
            settings.Channel == Channel.UnknownPhase ? SimulatedDecoder.Blind : SimulatedDecoder.Ml;
        SimulatedDecoder[] chosen = CommonOptions.ParseChoices<SimulatedDecoder>(
            "--decoder",
            args.GetValue(decoders) ?? defaultDecoder.Name()
        );
        ReferenceScheme[] references = CommonOptions.ParseChoices<ReferenceScheme>("--compare", args.GetValue(compare));
        string[] paths = args.GetRequiredValue(books);
        Codebook[] loaded = Array.ConvertAll(paths, CodebookFile.Load);

        var contenders = new List<SimulatedCodec>();
        foreach ((string name, Codebook stored) in CurveNames(paths).Zip(loaded))
        {
            Codebook book = stored.WithProfile(profile.Read(args, stored.Profile));
            contenders.AddRange(chosen.Select(decoder => SimulatedCodec.Of(name, book, decoder)));
        }

        foreach ((int bits, int chips) in loaded.Select(book => (book.Bits, book.Chips)).Distinct())
            contenders.AddRange(
                references.Select(scheme => SimulatedCodec.Of(scheme, bits, chips, settings.Channel, cancel))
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
