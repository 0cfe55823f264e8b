using System.CommandLine;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles;

namespace SvcEmbedded.Cli.Options;

/// <summary>The arguments that select the messages for encode and transmit.</summary>
internal sealed class MessageOptions(SvceCommand command)
{
    private readonly Argument<string[]> messageArguments = command.Register(
        new Argument<string[]>("MESSAGE")
        {
            Description = "Decimal, 0x... or 0b...; or - to read messages from standard input.",
            Arity = ArgumentArity.ZeroOrMore,
        }
    );
    private readonly Option<bool> all = command.Register(
        new Option<bool>("--all") { Description = "Every message, in order." }
    );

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
    public int[] ListedMessages(ParseResult args, Mapping mapping)
    {
        if (args.GetValue(all))
            return [.. Enumerable.Range(0, mapping.Messages)];
        return InputPath(args) is null
            ? [.. args.GetValue(messageArguments)!.Select(word => MessageReader.Parse(word, mapping))]
            : [];
    }
}
