using System.CommandLine;
using System.CommandLine.Parsing;
using SvcEmbedded.Analysis;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Design;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli.Options;

/// <summary>The matrix design options, shared by the commands that design a codebook.</summary>
/// <param name="command">The command to add the options to.</param>
/// <param name="defaultShape">The default bits and chips. If null, --bits and --chips are required.</param>
internal sealed class DesignOptions(SvceCommand command, (int Bits, int Chips)? defaultShape = null)
{
    private readonly Option<int?> bits = command.Register(Bits(defaultShape?.Bits));
    private readonly Option<int?> chips = command.Register(Chips(defaultShape?.Chips));
    private readonly Option<Method?> method = command.Register(
        CommonOptions.Choice<Method>(
            "--method",
            "How to make the matrix. Default: best, the catalogue's entry or else a short search."
        )
    );
    private readonly Option<MappingKind?> mapping = command.Register(
        CommonOptions.Choice<MappingKind>(
            "--mapping",
            "grouped needs less SNR and more columns. Default: colex, the paper's."
        )
    );
    private readonly Option<int?> columns = command.Register(
        CommonOptions.Integer(
            "--columns",
            "Under grouped, the most to use: a budget of ROM and decoding work. "
                + "Default under colex: the fewest that carry the bits.",
            min: 2,
            max: SpreadingMatrix.MaxColumns
        )
    );
    private readonly Option<Channel?> channel = command.Register(
        CommonOptions.Choice<Channel>(
            "--channel",
            "The channel that best and error-rate design for. unknown-phase is for the blind decoder. Default: awgn."
        )
    );
    private readonly Option<int?> effort = command.Register(
        CommonOptions.Integer(
            "--effort",
            $"Length of the search in error-rate, coherence and oca. Default: {Designer.DefaultEffort}. "
                + "With best, it asks for a search instead of the catalogue.",
            min: 1,
            max: 10_000
        )
    );
    private readonly Option<int?> restarts = command.Register(
        CommonOptions.Integer(
            "--restarts",
            "Tries of ophm, oca or a baseline; the least coherent is kept. Default: by shape, and 1 for a baseline.",
            min: 1,
            max: 1_000_000
        )
    );
    private readonly Option<int?> hadamardOrder = command.Register(
        CommonOptions.Integer(
            "--hadamard-order",
            "The order that ophm and phm cut from. Default: the least that fits.",
            min: 2,
            max: SpreadingMatrix.MaxColumns
        )
    );
    private readonly Option<ulong> seed = command.Register(CommonOptions.Seed());

    public static Option<int?> Bits(int? defaultValue = null) =>
        Dimension("--bits", "The payload of a block", Mapping.MaxBits, defaultValue);

    public static Option<int?> Chips(int? defaultValue = null) =>
        Dimension("--chips", "The QPSK symbols of a block", SpreadingMatrix.MaxChips, defaultValue);

    /// <summary>The name of a design option that the user gave, or null if there is none.</summary>
    public string? FirstGivenOption(ParseResult args)
    {
        Option[] all = [bits, chips, method, mapping, columns, channel, effort, restarts, hadamardOrder, seed];
        return all.FirstOrDefault(option => args.GetResult(option) is OptionResult { Implicit: false })?.Name;
    }

    public bool IsForUnknownPhase(ParseResult args) => args.GetValue(channel) == Channel.UnknownPhase;

    /// <summary>Designs what the user asked for, with progress and warnings on standard error.</summary>
    public Codebook Design(ParseResult args, Profile profile, CancellationToken cancel)
    {
        var request = new DesignRequest(
            args.GetValue(bits) ?? defaultShape!.Value.Bits,
            args.GetValue(chips) ?? defaultShape!.Value.Chips
        )
        {
            Method = args.GetValue(method) ?? Method.Best,
            Mapping = args.GetValue(mapping) ?? MappingKind.Colex,
            Columns = args.GetValue(columns),
            Channel = args.GetValue(channel),
            Effort = args.GetValue(effort),
            Restarts = args.GetValue(restarts),
            HadamardOrder = args.GetValue(hadamardOrder),
            Seed = args.GetValue(seed),
            Profile = profile,
        };
        Codebook book;
        using (var progress = new ProgressLine())
            book = Designer.Design(request, progress, cancel);

        WarnOfUnusedColumns(book);
        WarnOfMmpFailures(book, cancel);
        return book;
    }

    private static void WarnOfUnusedColumns(Codebook book)
    {
        Mapping used = book.Mapping;
        if (book.Columns > used.Columns)
        {
            Terminal.Warn(
                $"{used.Kind.Name()} uses only the first {used.Columns} of the {book.Columns} columns. "
                    + "--mapping grouped turns more columns into fewer errors"
            );
        }
    }

    private static void WarnOfMmpFailures(Codebook book, CancellationToken cancel)
    {
        int failures = RoundTrip.CountMmpFailures(book, cancel);
        if (failures > 0)
        {
            Terminal.Warn(
                $"with no noise at all, mmp at breadth {book.Profile.MmpBreadth} gets {failures} of the "
                    + $"{book.Mapping.Messages} messages wrong, since columns are equal or opposite. "
                    + "Decode with ml, or raise --mmp-breadth"
            );
        }
    }

    private static Option<int?> Dimension(string name, string description, int max, int? defaultValue)
    {
        string defaultNote = defaultValue is null ? "" : $" Default: {defaultValue}.";
        Option<int?> option = CommonOptions.Integer(name, $"{description}, 1 to {max}.{defaultNote}", min: 1, max);
        option.Required = defaultValue is null;
        return option;
    }
}
