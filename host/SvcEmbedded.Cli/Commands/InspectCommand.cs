using System.CommandLine;
using SvcEmbedded.Analysis;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli.Commands;

internal sealed class InspectCommand : SvceCommand
{
    private const int MaxDistancesShown = 6;
    private const int BarWidth = 40;

    private readonly Argument<string> book;
    private readonly Option<bool> json;

    public InspectCommand()
        : base(
            "inspect",
            "Show a codebook's shape, coherence, distances, required SNR and cost.",
            "svce inspect book.json",
            "svce inspect book.json --json"
        )
    {
        book = Register(CommonOptions.Book());
        json = Register(CommonOptions.Json());
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        var inspection = new Inspection(CodebookFile.Load(args.GetRequiredValue(book)), cancel);
        if (args.GetValue(json))
        {
            Terminal.PrintJson(inspection.ToJson());
            return ExitStatus.Success;
        }

        foreach ((string name, string value) in Facts(inspection))
            Terminal.Print($"{name, -24} {value}");

        int maxPairs = inspection.Gram.Entries.Max(entry => entry.Pairs);
        Terminal.Print($"\n{"inner product", 13} {"pairs", 8}");
        foreach ((int product, int pairs) in inspection.Gram.Entries)
        {
            var bar = new string('#', (int)Math.Ceiling((double)BarWidth * pairs / maxPairs));
            Terminal.Print($"{product, 13} {pairs, 8}  {bar}");
        }

        Terminal.Print($"\n{"signs apart", 13}  neighbours of a codeword, nearest first");
        foreach ((int signs, double neighbours) in inspection.Distances.Take(MaxDistancesShown))
            Terminal.Print($"{signs, 13}  {neighbours:0.#####}");
        return ExitStatus.Success;
    }

    private static IEnumerable<(string Name, string Value)> Facts(Inspection inspection)
    {
        Codebook book = inspection.Book;
        yield return ("shape", DescribeShape(book));
        yield return ("mapping", Describe(book.Mapping));
        yield return ("profile", Describe(book.Profile));
        yield return ("fingerprint", book.Fingerprint);
        if (book.Origin.Count > 0)
        {
            string notes = string.Join("; ", book.Origin.Select(note => $"{note.Name} {note.Value}"));
            yield return ("origin", notes.ReplaceLineEndings(" "));
        }

        yield return ("ROM", DescribeRom(book));
        yield return (
            "decoding work",
            $"about {book.DecodingInstructions()} Cortex-M0 instructions, {Describe(book.CorrelatorInC())}"
        );

        GramHistogram gram = inspection.Gram;
        int bound = GramHistogram.InnerProductBound(book.Chips, book.Columns);
        double welch = GramHistogram.WelchBound(book.Chips, book.Columns);
        yield return ("largest |inner product|", $"{gram.MaxAbsInnerProduct} (none of this shape is below {bound})");
        yield return ("coherence", $"{gram.Coherence:0.000} (Welch bound {welch:0.000})");
        yield return ("least distance", $"{inspection.Distances[0].Signs} of {2 * book.Chips} signs");
        yield return ("SNR on AWGN", $"{inspection.AwgnSnrDb:0.00} dB for BLER 1e-5, by the union bound under ml");
        if (inspection.RayleighSnrDb is double snrDb)
            yield return ("SNR on Rayleigh", $"{snrDb:0.00} dB for BLER 1e-3, likewise");
        yield return ("SNR with unknown phase", DescribeBlind(inspection));
        yield return ("mmp with no noise", DescribeMmp(inspection.MmpFailures, book.Mapping.Messages));
    }

    private static string DescribeBlind(Inspection inspection) =>
        inspection.UnknownPhaseSnrDb is double snrDb
            ? $"{snrDb:0.00} dB for BLER 1e-5, by the union bound under blind"
            : $"none: {PhaseAmbiguity.Warning(inspection.Book)}";

    private static string DescribeShape(Codebook book)
    {
        string used = book.Columns > book.Mapping.Columns ? $" ({book.Mapping.Columns} used)" : "";
        return $"{book.Bits} bits, {book.Chips} chips, {book.Columns} columns{used}";
    }

    private static string DescribeRom(Codebook book) =>
        book.CorrelatorInC() == CorrelatorKind.Walsh
            ? $"{book.RomBytes()} bytes; it is linear, so C links {book.TableBytes()} bytes of checks instead"
            : $"{book.RomBytes()} bytes";

    private static string Describe(CorrelatorKind correlator) =>
        correlator switch
        {
            CorrelatorKind.Walsh => "by a Walsh transform",
            CorrelatorKind.PartialSums => "by partial sums",
            CorrelatorKind.ChipByChip => "chip by chip, as its sums pass 16 bits",
        };

    private static string Describe(Mapping mapping)
    {
        string name = mapping.Kind.Name();
        if (!mapping.HasGroups)
            return name;
        return $"{name}, {mapping.Groups} groups of {1 << mapping.IBits} I and {1 << mapping.QBits} Q columns";
    }

    private static string Describe(Profile profile) =>
        $"{profile.SampleBits}-bit samples, {profile.SoftBits}-bit soft values, rounding {profile.Rounding.Name()}, "
        + $"mmp breadth {profile.MmpBreadth}, erasure threshold {profile.ErasureThreshold}";

    private static string DescribeMmp(int failures, int messages) =>
        failures == 0 ? "returns every message" : $"gets {failures} of {messages} messages wrong: use ml";
}
