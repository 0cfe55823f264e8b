using SvcEmbedded.Cli.Options;

namespace SvcEmbedded.Cli.Commands;

/// <summary>Lists the commands that simulate error rates.</summary>
internal static class SimulationCommands
{
    public static IEnumerable<SvceCommand> All() => [new SimulateCommand(), new MergeCommand(), new ReproduceCommand()];
}
