using System.CommandLine;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles;

namespace SvcEmbedded.Cli.Options;

/// <summary>The arguments that select the messages for encode and transmit.</summary>
internal sealed class MessageOptions(SvceCommand command)
{
    private readonly Argument<string[]> words = command.With(
        new Argument<string[]>("MESSAGE")
        {
            Description = "Decimal, 0x... or 0b...; or - to read messages from standard input.",
            Arity = ArgumentArity.ZeroOrMore,
        }
    );
    private readonly Option<bool> all = command.With(
        new Option<bool>("--all") { Description = "Every message, in order." }
    );

    /// <summary>Returns - if the messages come from standard input, or null if the command line gives them.</summary>
    public string? Input(ParseResult args)
    {
        bool wantsAll = args.GetValue(all);
        bool namesMessages = args.GetValue(words) is [_, ..];
        if (wantsAll == namesMessages)
            throw new InputException("give either messages or --all");
        return args.GetValue(words) is [Paths.Standard] ? Paths.Standard : null;
    }

    /// <summary>The messages given on the command line or by --all. Empty if they come from standard input.</summary>
    public int[] Listed(ParseResult args, Mapping mapping)
    {
        if (args.GetValue(all))
            return [.. Enumerable.Range(0, mapping.Messages)];
        return Input(args) is null ? [.. args.GetValue(words)!.Select(word => Messages.Parse(word, mapping))] : [];
    }
}
