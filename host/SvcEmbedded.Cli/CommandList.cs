using SvcEmbedded.Cli.Commands;
using SvcEmbedded.Cli.Options;

namespace SvcEmbedded.Cli;

/// <summary>Lists the subcommands of svce.</summary>
internal static class CommandList
{
    /// <summary>Every command, in the order that help shows them.</summary>
    public static IEnumerable<SvceCommand> All() =>
        [
            new GenerateCommand(),
            .. CodebookCommands.All(),
            .. FileCommands.All(),
            new RadioCommand(),
            new PlanCommand(),
            new AirCommand(),
            .. DeviceCommands.All(),
            .. SimulationCommands.All(),
        ];
}
