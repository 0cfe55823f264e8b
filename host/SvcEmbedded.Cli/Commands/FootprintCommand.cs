using System.CommandLine;
using System.Text.Json.Nodes;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Footprint;
using SvcEmbedded.Harness.Processes;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli.Commands;

internal sealed class FootprintCommand : SvceCommand
{
    private const string DefaultFlags = "-O2";

    private const string SizesLegend = "Sizes are in bytes. Flash includes the tables. RAM leaves out your samples.";

    private const string BoundLegend = """
        "worst" instructions, the cycles and the time hold for every input: they are the
        longest path through the machine code, with each branch going its longer way and
        each loop round as often as it can go. "seen" is the most in 16 calls under QEMU.
        """;

    private const string EditedBoundLegend = """
        NOT proved to be the worst case, as these sources differ from svce's own. "worst"
        instructions, the cycles and the time are the longest path through the machine code,
        with each loop going round only as often as it did in 16 calls under QEMU. A loop
        that depends on the input may take far longer. "seen" is the most in those calls.
        """;

    private const string CyclesLegend = """
        Cycles are by the documented timings, with no wait states or interrupts, and with
        the Cortex-M0's one-cycle multiplier. Times are at 16 MHz.
        """;

    private readonly Argument<string> book;
    private readonly Option<string[]> boardOption;
    private readonly Option<CodecFunction?> functionOption;
    private readonly Option<int?> packetBytesOption;
    private readonly Option<string> flagsOption;
    private readonly Option<string> sourcesOption;
    private readonly Option<bool> json;

    public FootprintCommand()
        : base(
            "footprint",
            "Measure a codebook's C codec on each board: flash, RAM, stack and worst-case time.",
            "svce footprint book.json",
            "svce footprint book.json --board cortex-m0 --function ml --cflags=-Os"
        )
    {
        book = Register(CommonOptions.Book());
        boardOption = Register(
            new Option<string[]>("--board")
            {
                HelpName = string.Join('|', Board.All.Select(board => board.Name)),
                Description = "A board to measure on. Default: each one whose tools are installed.",
            }
        );
        functionOption = Register(CommonOptions.Choice<CodecFunction>("--function", "Measure only this function."));
        packetBytesOption = Register(
            CommonOptions.Integer(
                "--packet-bytes",
                $"The payload's size for encode-packet-fifo. Default: {FootprintProfiler.DefaultPacketBytes}.",
                1,
                PacketFormat.MaxBytes
            )
        );
        flagsOption = Register(
            new Option<string>("--cflags")
            {
                HelpName = "FLAGS",
                Description = $"The compiler's optimisation and defines. Default: {DefaultFlags}.",
            }
        );
        sourcesOption = Register(
            new Option<string>("--sources")
            {
                HelpName = "DIR",
                Description = "Measure this firmware or library folder, with your edits, in place of a fresh copy.",
            }
        );
        json = Register(CommonOptions.Json());
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        Codebook codebook = CodebookFile.Load(args.GetRequiredValue(book));
        string flags = args.GetValue(flagsOption) ?? DefaultFlags;
        FirmwareSources? sources = new TargetContext(codebook, args.GetValue(sourcesOption)).Firmware();
        bool isEdited = sources?.IsEdited(codebook, sources.PrefixFor(codebook)) ?? false;
        Board[] boards = SelectBoards(args.GetValue(boardOption) ?? []);
        int packetBytes = args.GetValue(packetBytesOption) ?? FootprintProfiler.DefaultPacketBytes;

        List<FootprintRow> rows = [];
        using (var progress = new ProgressLine())
        {
            foreach (Board board in boards)
            {
                using var meter = new FootprintProfiler(codebook, board, flags, sources) { PacketBytes = packetBytes };
                IEnumerable<CodecFunction> functions = args.GetValue(functionOption) is { } only
                    ? [only]
                    : Enum.GetValues<CodecFunction>().Where(meter.Has);
                foreach (CodecFunction function in functions)
                {
                    progress.Report($"measuring {meter.NameOf(function)} on {board.Name}");
                    int? size = function == CodecFunction.EncodePacketFifo ? packetBytes : null;
                    rows.Add(Measure(meter, board, function, cancel) with { PacketBytes = size });
                }
            }
        }

        if (rows.Count == 0)
            throw new InputException($"the codec's header in {sources?.Folder} declares none of the codec's functions");
        if (rows.All(row => row.Usage is null))
            throw new InputException(rows[0].SkipReason!);
        if (args.GetValue(json))
            PrintJson(codebook, flags, rows, isEdited);
        else
            PrintText(codebook, flags, rows, isEdited);
        return ExitStatus.Success;
    }

    /// <summary>
    /// The named boards, or by default every board whose tools are installed. If no board has its tools, returns the
    /// first board, so that measuring it reports the missing tools.
    /// </summary>
    private static Board[] SelectBoards(string[] names)
    {
        if (names.Length > 0)
            return [.. names.Distinct().Select(Board.Find)];
        Board[] ready =
        [
            .. Board.All.Where(board =>
                FootprintProfiler.RequiredTools(board).All(tool => ChildProcess.Find(tool) is not null)
            ),
        ];
        if (ready.Length == 0)
            return [Board.All[0]];
        foreach (Board board in Board.All.Except(ready))
            Terminal.Warn($"{board.Name} is left out, as it needs the Debian packages {board.Packages}");
        return ready;
    }

    private static FootprintRow Measure(
        FootprintProfiler meter,
        Board board,
        CodecFunction function,
        CancellationToken cancel
    )
    {
        try
        {
            return new FootprintRow(board, meter.NameOf(function), meter.Measure(function, cancel), SkipReason: null);
        }
        catch (InputException tooLarge)
        {
            return new FootprintRow(board, meter.NameOf(function), Usage: null, tooLarge.Message);
        }
    }

    private static void PrintText(Codebook book, string flags, List<FootprintRow> rows, bool isEdited)
    {
        Terminal.Print($"Codebook {book.Fingerprint}, {book.Bits} bits on {book.Chips} chips, compiled with {flags}\n");
        Terminal.PrintTable(
            ["board", "function", "flash", "  RAM", "stack", "   seen", "  worst", " cycles", "     ms"],
            rows.Where(row => row.Usage is not null).Select(ToCells)
        );
        foreach (FootprintRow row in rows.Where(row => row.Usage is null))
            Terminal.Print($"\n{row.Function} is not measured: {row.SkipReason}");
        if (rows.Find(row => row is { Usage: not null, PacketBytes: not null }) is FootprintRow packet)
            Terminal.Print($"\n{packet.Function} is measured for --packet-bytes {packet.PacketBytes}.");
        string[] legend = [SizesLegend, isEdited ? EditedBoundLegend : BoundLegend, CyclesLegend];
        Terminal.Print($"\n{string.Join('\n', legend).ReplaceLineEndings("\n")}");
    }

    private static string[] ToCells(FootprintRow row) =>
        [
            row.Board.Name,
            row.Function,
            $"{row.Usage!.FlashBytes, 5}",
            $"{row.Usage.RamBytes, 5}",
            $"{row.Usage.StackBytes, 5}",
            $"{row.Usage.MaxObserved.Instructions, 7}",
            $"{row.Usage.Bound.Instructions, 7}",
            $"{row.Cycles(row.Usage.Bound), 7}",
            $"{row.WorstMicroseconds / 1000.0, 7:0.000}",
        ];

    private static void PrintJson(Codebook book, string flags, List<FootprintRow> rows, bool isEdited) =>
        Terminal.PrintJson(
            new JsonObject
            {
                ["fingerprint"] = book.Fingerprint,
                ["cflags"] = flags,
                ["worstHoldsForEveryInput"] = !isEdited,
                ["results"] = new JsonArray([.. rows.Select(ToJson)]),
            }
        );

    private static JsonObject ToJson(FootprintRow row) =>
        new()
        {
            ["board"] = row.Board.Name,
            ["function"] = row.Function,
            ["flashBytes"] = row.Usage?.FlashBytes,
            ["tableBytes"] = row.Usage?.TableBytes,
            ["ramBytes"] = row.Usage?.RamBytes,
            ["stackBytes"] = row.Usage?.StackBytes,
            ["worstInstructions"] = row.Usage?.Bound.Instructions,
            ["worstCycles"] = row.Cycles(row.Usage?.Bound),
            ["worstMicroseconds"] = row.WorstMicroseconds,
            ["seenInstructions"] = row.Usage?.MaxObserved.Instructions,
            ["seenCycles"] = row.Cycles(row.Usage?.MaxObserved),
            ["notMeasured"] = row.SkipReason,
            ["packetBytes"] = row.PacketBytes,
        };

    /// <summary>One function measured on one board, or the reason that it could not be measured.</summary>
    private sealed record FootprintRow(Board Board, string Function, ResourceUsage? Usage, string? SkipReason)
    {
        /// <summary>The payload's size, or null for a function that takes no payload.</summary>
        public int? PacketBytes { get; init; }

        /// <summary>The worst-case execution time, rounded up because it is an upper bound.</summary>
        public long? WorstMicroseconds => (Usage?.Bound.Cycles + Megahertz - 1) / Megahertz;

        private int? Megahertz => InstructionSet.Of(Board.Name).Megahertz;

        public long? Cycles(ExecutionTime? duration) => Megahertz is null ? null : duration?.Cycles;
    }
}
