using SvcEmbedded.Cli.Options;

namespace SvcEmbedded.Cli.Commands;

/// <summary>Lists the commands that measure, verify or emulate a device.</summary>
internal static class DeviceCommands
{
    public static IEnumerable<SvceCommand> All() =>
        [
            new FootprintCommand(),
            new VectorsCommand(),
            new VerifyCommand(),
            new DeviceCommand(),
            new PortsCommand(),
            new ServeCommand(),
        ];
}
