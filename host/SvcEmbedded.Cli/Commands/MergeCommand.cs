using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Simulation.Runs;

namespace SvcEmbedded.Cli.Commands;

internal sealed class MergeCommand : SvceCommand
{
    private readonly Argument<string[]> files;
    private readonly SimulationOutputs outputs;

    public MergeCommand()
        : base(
            "merge",
            "Join the results of a simulation's shards. Given one whole result, print or plot it again.",
            "svce merge shard-*.json -o whole.json",
            "svce merge whole.json --svg bler.svg"
        )
    {
        files = Register(
            new Argument<string[]>("FILE")
            {
                Description = "What simulate wrote with -o or --json.",
                Arity = ArgumentArity.OneOrMore,
            }
        );
        outputs = new SimulationOutputs(this, "Write the joined result as JSON.");
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        outputs.Check(args, args.GetRequiredValue(files));
        outputs.Write(args, ShardMerge.Merge(args.GetRequiredValue(files)));
        return ExitStatus.Success;
    }
}
