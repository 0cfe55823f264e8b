using System.CommandLine;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli.Options;

/// <summary>The options that make each burst a packet.</summary>
internal sealed class PacketOptions(SvceCommand command)
{
    private readonly Option<int?> bytes = command.Register(
        CommonOptions.Integer(
            "--packet-bytes",
            $"Each burst is a packet with a CRC and a payload of 1 to {PacketFormat.MaxBytes} bytes.",
            1,
            PacketFormat.MaxBytes
        )
    );
    private readonly Option<int?> network = command.Register(
        CommonOptions.Integer(
            "--network",
            $"The packets' network number, 0 to {PacketFormat.MaxNetwork}. Default: 0.",
            0,
            PacketFormat.MaxNetwork
        )
    );

    /// <summary>The packets' format, or null where each burst is a single codeword.</summary>
    public PacketFormat? Read(ParseResult args)
    {
        if (args.GetValue(bytes) is int size)
            return new PacketFormat(size, args.GetValue(network) ?? 0);
        return args.GetValue(network) is null ? null : throw new InputException("--network needs --packet-bytes");
    }
}
