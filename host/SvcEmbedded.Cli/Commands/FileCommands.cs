using System.CommandLine;
using SvcEmbedded.Analysis;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Cli.Commands;

/// <summary>Lists the commands that convert files, and holds the options and I/O helpers that they share.</summary>
internal static class FileCommands
{
    public static IEnumerable<SvceCommand> All() =>
        [
            new ImportCommand(),
            new EmitCommand(),
            new EncodeCommand(),
            new DecodeCommand(),
            new TransmitCommand(),
            new ReceiveCommand(),
        ];

    /// <summary>Creates a --format option. Help lists the accepted formats, and their synonyms parse too.</summary>
    public static Option<SampleFormat?> SampleFormatOption(string description, Func<SampleFormat, bool> isAccepted)
    {
        string[] names = [.. Enum.GetValues<SampleFormat>().Where(isAccepted).Select(format => format.Name())];
        return new("--format")
        {
            Description = $"{description} One of {string.Join(", ", names)}; cs16 is int16, and cf32 is float32.",
            HelpName = "TYPE",
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (SampleFormats.Find(text) is SampleFormat format && isAccepted(format))
                    return format;
                result.AddError($"--format must be one of {string.Join(", ", names)}, but is '{text}'");
                return null;
            },
        };
    }

    public static void WarnIfUnfitForBlind(Codebook book)
    {
        if (PhaseAmbiguity.Warning(book) is string warning)
            Terminal.Warn(warning);
    }

    public static void WarnIfUnfitForAir(Codebook book, ModulationKind modulation)
    {
        if (AirFitness.Warning(book, modulation) is string warning)
            Terminal.Warn(warning);
    }

    public static Option<string> OptionalOutput()
    {
        Option<string> output = CommonOptions.Output("FILE", "Default: standard output.");
        output.Required = false;
        return output;
    }

    public static void CheckPaths(string output, string book, string? input)
    {
        if (book == Paths.StandardStream && input == Paths.StandardStream)
            throw new InputException("the codebook and the input cannot both come from standard input");
        OutputFile.RefuseOverwritingInputs(output, book, input);
    }

    /// <summary>
    /// Runs blocking work on another thread, and stops waiting for it on cancellation. A read from a pipe or a terminal
    /// cannot be cancelled, so an interrupt abandons that thread.
    /// </summary>
    public static T RunInterruptibly<T>(Func<T> work, CancellationToken cancel) =>
        Task.Run(work, cancel).WaitAsync(cancel).GetAwaiter().GetResult();

    /// <summary>
    /// Writes an output while the callback reads an input, and stops on cancellation. An interrupt leaves an existing
    /// output file unchanged.
    /// </summary>
    public static void WriteInterruptibly(string output, Action<Stream> write, CancellationToken cancel) =>
        CommandOutput.Writer.Write(output, stream =>
        {
            Task.Run(() => write(stream), cancel).WaitAsync(cancel).GetAwaiter().GetResult();

            // Ctrl+C also kills the upstream program in a pipeline. The resulting EOF must not count as success.
            cancel.ThrowIfCancellationRequested();
        });
}
