using System.CommandLine;
using SvcEmbedded.Cli.Output;

namespace SvcEmbedded.Cli.Options;

/// <summary>
/// The base class of svce's commands. A command parses its arguments, calls a library and prints. Its help ends with
/// examples.
/// </summary>
internal abstract class SvceCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

    public abstract ExitStatus Run(ParseResult args, CancellationToken cancel);

    /// <summary>Adds an option to the command and returns it, so that the caller can store it.</summary>
    public Option<T> Register<T>(Option<T> option)
    {
        Add(option);
        return option;
    }

    /// <summary>Adds an argument to the command and returns it, so that the caller can store it.</summary>
    public Argument<T> Register<T>(Argument<T> argument)
    {
        Add(argument);
        return argument;
    }
}
