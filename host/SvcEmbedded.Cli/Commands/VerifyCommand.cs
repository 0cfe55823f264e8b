using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Cli.Commands;

internal sealed class VerifyCommand : SvceCommand
{
    private const string DefaultFailures = "svce-failures.json";

    private readonly Argument<string> book;
    private readonly Option<string> target;
    private readonly Option<string> sources;
    private readonly Option<string> vectors;
    private readonly Option<string> junit;
    private readonly Option<string> failures;
    private readonly Option<long?> count;
    private readonly Option<long?> seeded;
    private readonly Option<ulong> seed;
    private readonly Option<string[]> require;
    private readonly Option<bool> json;
    private readonly LinkOptions link;

    public VerifyCommand()
        : base(
            "verify",
            "Check that a device is bit-exact.",
            "svce verify book.json --target serial:/dev/ttyACM0 --junit report.xml",
            "svce verify book.json --target exec:firmware/svc-agent --vectors vectors.json",
            "svce verify book.json --target qemu:cortex-m0 --seeded 100000",
            "svce verify book.json --target loopback:flip=0.001,reset=100"
        )
    {
        book = Register(CommonOptions.Book());
        target = Register(
            new Option<string>("--target")
            {
                HelpName = "T",
                Required = true,
                Description =
                    $"{TargetKinds.Forms} (cortex-m0, cortex-m4, rv32, avr). SIMULATOR is icarus or verilator.",
            }
        );
        sources = Register(
            new Option<string>("--sources")
            {
                HelpName = "DIR",
                Description = "For a target that builds the device: this folder with your edits, not a fresh copy.",
            }
        );
        vectors = Register(
            new Option<string>("--vectors")
            {
                HelpName = "FILE",
                Description = "Send these vectors, and expect what the file says.",
            }
        );
        count = Register(VectorsCommand.CountOption());
        seeded = Register(
            CommonOptions.Integer(
                "--seeded",
                "Further vectors that the device makes itself, checked by digests: far faster on a slow wire.",
                0,
                VectorSet.MaxCount
            )
        );
        seed = Register(CommonOptions.Seed());
        require = Register(
            new Option<string[]>("--require")
            {
                HelpName = "LIST",
                Description =
                    "End in an error unless these are proved: operations (encode, ml, mmp, blind, fifo, packet), "
                    + "stages "
                    + "(such as erased), rom for every ROM bit, messages for every message from each decoder, "
                    + "or all for everything but fifo, packet and messages. "
                    + "Anything else is left out where the device lacks it.",
            }
        );
        json = Register(CommonOptions.Json());
        junit = Register(
            new Option<string>("--junit") { HelpName = "FILE", Description = "Write a JUnit XML report." }
        );
        failures = Register(
            new Option<string>("--failures")
            {
                HelpName = "FILE",
                Description = $"Where to save the vectors that fail. Default: {DefaultFailures}.",
            }
        );
        link = new LinkOptions(this);
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        StaleReports.ReplaceJUnit(StaleReports.Tokens(args));
        LinkSettings settings = link.Read(args);
        CheckFiles(args, settings);
        Codebook codebook = CodebookFile.Load(args.GetRequiredValue(book));
        Target device = TargetKinds.Parse(args.GetRequiredValue(target), codebook, args.GetValue(sources));
        var required = Requirements.Parse(args.GetValue(require) ?? []);
        using StoredVectors? file = args.GetValue(vectors) is string path ? new(path, codebook, cancel) : null;
        long randomBlocks = args.GetValue(count) ?? VectorSet.DefaultCount;
        TestPlan plan = file is null
            ? TestPlan.Standard(codebook, randomBlocks, args.GetValue(seed), cancel)
            : new TestPlan(file.Source);
        plan = plan with { SeededCount = args.GetValue(seeded) ?? 0, Seed = args.GetValue(seed), Required = required };

        VerificationResult result;
        using (var progress = new ProgressLine())
            result = Verifier.Verify(codebook, device, settings, plan, progress, cancel);
        if (args.GetValue(json))
            Terminal.PrintJson(JsonReport.Of(result));
        else
            Terminal.Print(VerdictOutput.Describe(result, withError: false));
        if (result.Error is not null)
            Terminal.Error(result.Error);
        if (args.GetValue(junit) is string report)
            JUnitReport.Save(CommandOutput.Writer, report, [(result.Target, result)]);
        SaveFailures(args, result);
        return cancel.IsCancellationRequested && result.Error is not null
            ? ExitStatus.Interrupted
            : VerdictOutput.ToExitStatus(result.Verdict);
    }

    private void CheckFiles(ParseResult args, LinkSettings settings)
    {
        string bookPath = args.GetRequiredValue(book);
        string? stored = args.GetValue(vectors);
        string failuresPath = args.GetValue(failures) ?? DefaultFailures;
        string?[] outputs = [args.GetValue(junit), settings.RawLog, failuresPath];
        if (stored is not null && args.GetValue(count) is not null)
            throw new InputException("give --vectors or --count, not both");
        if (outputs.Contains(Paths.StandardStream))
        {
            throw new InputException(
                "--junit, --failures and --raw-log need files, since the verdict goes to standard output"
            );
        }

        OutputFile.RefuseDuplicateOutputs(outputs);
        OutputFile.RefuseOverwritingInputs(args.GetValue(junit), bookPath, stored);
        OutputFile.RefuseOverwritingInputs(settings.RawLog, bookPath, stored);
        OutputFile.RefuseOverwritingInputs(failuresPath, bookPath);
    }

    /// <summary>
    /// Saves the failing vectors and prints the command that replays them. A failed write is only a warning, so it does
    /// not change the verdict.
    /// </summary>
    private void SaveFailures(ParseResult args, VerificationResult result)
    {
        string path = args.GetValue(failures) ?? DefaultFailures;
        if (
            result.FirstMismatches.Count == 0
            || (args.GetValue(vectors) is string replayed && Paths.AreSame(path, replayed))
        )
            return;
        try
        {
            VectorFile.Save(CommandOutput.Writer, path, result.Book!, result.Replay.Vectors);
            string[] replay =
            [
                "svce",
                "verify",
                args.GetRequiredValue(book),
                "--target",
                result.Target,
                "--vectors",
                path,
                .. args.GetValue(sources) is string folder ? ["--sources", folder] : Array.Empty<string>(),
                .. link.ReplayArguments(args),
            ];
            Terminal.Log(
                $"Saved {result.FirstMismatches.Count} failing vectors, with those that led up to them. "
                    + "To replay them:\n  "
                    + ShellCommand.Format(replay)
            );
        }
        catch (InputException error)
        {
            Terminal.Warn(error.Message);
        }
    }
}
