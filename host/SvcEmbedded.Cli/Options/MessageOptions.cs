using System.CommandLine;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles;

namespace SvcEmbedded.Cli.Options;

/// <summary>The arguments that select the messages or payloads for encode and transmit.</summary>
internal sealed class MessageOptions(SvceCommand command)
{
    private readonly Argument<string[]> messageArguments = command.Register(
        new Argument<string[]>("MESSAGE")
        {
            Description =
                "Decimal, 0x... or 0b...; with --packet-bytes, the payload in hexadecimal; or - for standard input.",
            Arity = ArgumentArity.ZeroOrMore,
        }
    );
    private readonly Option<bool> all = command.Register(
        new Option<bool>("--all") { Description = "Every message, or every payload of 1 or 2 bytes, in order." }
    );
    private readonly PacketOptions packet = new(command);

    public MessageSyntax Syntax(ParseResult args, Mapping mapping) => new(mapping, packet.Read(args));

    /// <summary>Returns - if the messages come from standard input, or null if the command line gives them.</summary>
    public string? InputPath(ParseResult args)
    {
        bool wantsAll = args.GetValue(all);
        bool namesMessages = args.GetValue(messageArguments) is [_, ..];
        if (wantsAll == namesMessages)
            throw new InputException("give either messages or --all");
        return args.GetValue(messageArguments) is [Paths.StandardStream] ? Paths.StandardStream : null;
    }

    /// <summary>The messages given on the command line or by --all. Empty if they come from standard input.</summary>
    public BurstContent[] ListedMessages(ParseResult args, MessageSyntax syntax)
    {
        if (args.GetValue(all))
            return [.. syntax.All()];
        return InputPath(args) is null
            ? [.. args.GetValue(messageArguments)!.Select(word => MessageReader.Parse(word, syntax))]
            : [];
    }
}
