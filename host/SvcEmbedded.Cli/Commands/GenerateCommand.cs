using System.CommandLine;
using SvcEmbedded.Analysis;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Kits;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli.Commands;

internal sealed class GenerateCommand : SvceCommand
{
    private readonly Argument<string?> book;
    private readonly Option<string> output;
    private readonly Option<string> prefix;
    private readonly Option<bool> force;
    private readonly Option<bool> check;
    private readonly DesignOptions design;
    private readonly ProfileOptions profile;

    public GenerateCommand()
        : base(
            "generate",
            "The main job: a codebook, ROM tables, C sources and vectors, all verified.",
            "svce generate -o out",
            "svce generate --bits 11 --chips 25 --mapping grouped -o out",
            "svce generate book.json --prefix uplink -o out",
            "svce generate -o out --check"
        )
    {
        book = Register(
            new Argument<string?>("BOOK")
            {
                Description = "A codebook to start from. Without it, one is designed.",
                Arity = ArgumentArity.ZeroOrOne,
            }
        );
        output = Register(
            new Option<string>("--output", "-o")
            {
                HelpName = "DIR",
                Description = "The folder to write.",
                DefaultValueFactory = _ => "out",
            }
        );
        prefix = Register(
            new Option<string>("--prefix")
            {
                HelpName = "P",
                Description = "Starts every name in the C and HDL sources. Default: the folder's own, or else svc.",
            }
        );
        force = Register(
            CommonOptions.Force(
                "Replace a different codebook or prefix in the folder, "
                    + "and files that were edited or that svce did not write. A copy of each is kept."
            )
        );
        check = Register(
            new Option<bool>("--check")
            {
                Description =
                    "Write nothing, and end with status 1 if anything in the folder is missing or stale. "
                    + "Without BOOK or a design option, it goes by the folder's own codebook.",
            }
        );
        design = new DesignOptions(this, defaultShape: (8, 15));
        profile = new ProfileOptions(this);
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        var folder = new KitFolder(args.GetRequiredValue(output));
        Prefix? given = args.GetValue(prefix) is string text ? Prefix.Parse(text) : null;
        Prefix symbolPrefix = given ?? folder.ExistingPrefix() ?? Prefix.Default;
        if (args.GetValue(check))
            return Check(args, folder, symbolPrefix, cancel);

        Codebook codebook = ReadOrDesign(args, args.GetValue(book), cancel);
        Leftovers leftovers = new Kit(codebook, symbolPrefix, folder).Write(
            args.GetValue(force),
            Terminal.Warn,
            cancel
        );
        WarnOfLeftovers(leftovers.FromOtherCodebook, "these are left from an earlier run, and hold another codebook");
        WarnOfLeftovers(leftovers.Others, "these are left from an earlier run, and were not checked");
        Terminal.Print($"Codebook {codebook.Fingerprint}: {Banner.ShapeLine(codebook)}");
        Terminal.PrintTable(
            ["In " + folder.Root, ""],
            [
                ["  " + KitFolder.CodebookName, "keep this: all else is made from it"],
                ["  rom/", $"the matrix ({codebook.Matrix.Packed.Length} bytes) in every format"],
                ["  firmware/", "C99 tables, codec, test agent and boards"],
                ["  hdl/", "Verilog cores, test agent and bench; check them with verify --target hdl:icarus"],
                ["  " + KitFolder.VectorsName, "golden vectors, with every stage"],
            ]
        );
        if (Enum.GetValues<ModulationKind>().Any(modulation => AirFitness.Warning(codebook, modulation) is not null))
            Terminal.Print(
                $"This codebook needs a channel estimate or block timing. For the air: {AirFitness.Remedy(codebook)}"
            );
        return VerifyGenerated(new KitVerifier(folder, symbolPrefix), cancel);
    }

    private static ExitStatus VerifyGenerated(KitVerifier trial, CancellationToken cancel)
    {
        List<Verdict> verdicts = [CheckRomReadBack(trial), CheckHdlReadBack(trial)];
        (string? compiler, string? noCompilerReason) = NativeAgent.FindCompiler(cancel);
        foreach (VerificationResult result in trial.Verify(compiler, cancel))
        {
            cancel.ThrowIfCancellationRequested();
            Terminal.Print(
                result.Verdict == Verdict.Pass ? TextReport.Headline(result) : VerdictOutput.Describe(result)
            );
            verdicts.Add(result.Verdict);
        }

        if (compiler is null)
            Terminal.Print($"NOT checked: the C firmware, as {noCompilerReason}");
        Terminal.Print("No board was checked. For that: svce verify --help");
        return VerdictOutput.ToExitStatus(VerificationResult.WorstVerdict(verdicts));
    }

    private static Verdict CheckRomReadBack(KitVerifier trial)
    {
        List<(RomFormat Format, string? Fault)> roms = trial.ReadBackRoms();
        string[] faults = [.. roms.Select(rom => rom.Fault).OfType<string>()];
        Verdict verdict = faults.Length == 0 ? Verdict.Pass : Verdict.Mismatch;
        string formats = Phrases.JoinWithAnd([.. roms.Select(rom => rom.Format.Name())]);
        string headline = $"{verdict.Name().ToUpperInvariant()}  {KitFolder.RomFolder}/: {formats} read back";
        Terminal.Print(string.Join("\n  ", [$"{headline}, {faults.Length} wrong", .. faults]));
        return verdict;
    }

    private static Verdict CheckHdlReadBack(KitVerifier trial)
    {
        string? fault = trial.ReadBackHdlRom();
        Verdict verdict = fault is null ? Verdict.Pass : Verdict.Mismatch;
        string outcome = fault ?? "tables read back. To simulate the cores: svce verify --target hdl:icarus";
        Terminal.Print($"{verdict.Name().ToUpperInvariant()}  {KitFolder.HdlFolder}/: {outcome}");
        return verdict;
    }

    private static void WarnOfLeftovers(IReadOnlyList<string> paths, string what)
    {
        if (paths.Count > 0)
            Terminal.Warn($"{what}:\n  {string.Join("\n  ", paths)}");
    }

    private ExitStatus Check(ParseResult args, KitFolder folder, Prefix symbolPrefix, CancellationToken cancel)
    {
        if (args.GetValue(force))
            throw new InputException("--force has no use with --check, which writes nothing");
        bool usesFolderCodebook = args.GetValue(book) is null && design.FirstGivenOption(args) is null;
        if (usesFolderCodebook && !FileType.IsPlain(folder.Codebook))
        {
            Terminal.Print($"{folder.Codebook} {(File.Exists(folder.Codebook) ? FileType.NotPlain : "is missing")}");
            return ExitStatus.CheckFailed;
        }

        Codebook codebook = ReadOrDesign(args, usesFolderCodebook ? folder.Codebook : args.GetValue(book), cancel);
        (List<string> stale, Leftovers leftovers) = new Kit(codebook, symbolPrefix, folder).Check(cancel);
        WarnOfLeftovers(leftovers.Others, "these are left from an earlier run, and were not checked");
        if (stale.Count == 0)
        {
            Terminal.Print($"{folder.Root} is up to date with codebook {codebook.Fingerprint}");
            return ExitStatus.Success;
        }

        Terminal.Print(string.Join('\n', stale));
        string asBook = usesFolderCodebook ? $", and with {folder.Codebook} as BOOK," : "";
        Terminal.Log(
            $"The same command without --check{asBook} writes the folder anew, unless you have edited a file in it. "
                + "To keep your edits, check and renew the tables alone with svce emit."
        );
        return ExitStatus.CheckFailed;
    }

    private Codebook ReadOrDesign(ParseResult args, string? path, CancellationToken cancel)
    {
        if (path is null)
            return design.Design(args, profile.Read(args), cancel);
        if (design.FirstGivenOption(args) is string option)
            throw new InputException($"give BOOK or {option}, not both: a codebook is never designed again");
        Codebook given = CodebookFile.Load(path);
        return given.WithProfile(profile.Read(args, given.Profile));
    }
}
