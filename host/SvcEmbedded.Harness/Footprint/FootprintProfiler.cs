using System.Globalization;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Processes;
using SvcEmbedded.Model;

namespace SvcEmbedded.Harness.Footprint;

/// <summary>The codec's entry points, numbered as in probe.c.</summary>
internal enum CodecFunction
{
    Encode,
    EncodeBits,
    Ml,
    Mmp,
    Blind,
    EncodeFifo,
    EncodePacketFifo,
}

/// <summary>What one function costs on one board.</summary>
/// <param name="FlashBytes">
/// The flash that linking the function adds: code, tables and compiler helper routines.
/// </param>
/// <param name="TableBytes">The part of that flash which holds tables.</param>
/// <param name="RamBytes">The RAM for the decoder's state and the decision, without the caller's samples.</param>
/// <param name="StackBytes">The maximum stack use over all call chains.</param>
/// <param name="Bound">The longest path, with each loop going round as often as in the traced calls.</param>
/// <param name="MaxObserved">The maximum over the traced calls.</param>
internal sealed record ResourceUsage(
    int FlashBytes,
    int TableBytes,
    int RamBytes,
    int StackBytes,
    ExecutionTime Bound,
    ExecutionTime MaxObserved
);

/// <summary>
/// Measures the flash, RAM, stack and time of a codec's functions on a board, with one image per function.
/// </summary>
internal sealed class FootprintProfiler : IDisposable
{
    public const int DefaultPacketBytes = 8;

    // Must equal CALLS in probe.c.
    private const int ProbeCalls = 16;

    // Only a guard against an endless loop: an optimised codec takes under a tenth of these instructions. A term is a
    // bit of the ROM, a message, or a packet's chip.
    private const long BaseSteps = 1_000_000;
    private const long StepsPerTerm = 300;

    private readonly Codebook book;
    private readonly Board board;
    private readonly string flags;
    private readonly FirmwareSources sources;
    private readonly string makeFolder;
    private readonly Prefix prefix;
    private readonly BuildFolder build;
    private readonly Dictionary<string, (int Flash, int Ram)> baselineSizes = [];

    /// <summary>With null sources, it measures a fresh copy of svce's own.</summary>
    public FootprintProfiler(Codebook book, Board board, string flags, FirmwareSources? sources = null)
    {
        ChildProcess.Require($"footprint on {board.Name}", RequiredTools(board), $"make {board.Packages}");
        this.book = book;
        this.board = board;
        this.flags = flags;
        prefix = sources?.PrefixFor(book) ?? Prefix.Default;
        build = new BuildFolder(book, prefix);
        this.sources = sources ?? new FirmwareSources(build.Root, IsLibrary: false);
        makeFolder = this.sources.Prepare(build, book, prefix);

        using var probe = new StreamReader(typeof(FootprintProfiler).Assembly.GetManifestResourceStream("probe.c")!);
        File.WriteAllBytes(ProbePath, FirmwareFolder.WithPrefix("probe.c", probe.ReadToEnd(), prefix).Bytes);
    }

    /// <summary>The size of the payload for which the packet sender is measured.</summary>
    public int PacketBytes { get; init; } = DefaultPacketBytes;

    private string ProbePath => Path.Join(build.Root, "probe.c");

    public static string[] RequiredTools(Board board) =>
        ["make", .. ((string[])["gcc", "size", "nm", "objdump"]).Select(tool => board.Toolchain + tool), board.Qemu];

    public string NameOf(CodecFunction function) =>
        prefix.Lower
        + function switch
        {
            CodecFunction.Encode => "_encode",
            CodecFunction.EncodeBits => "_encode_bits",
            CodecFunction.Ml => "_decode_ml",
            CodecFunction.Mmp => "_decode_mmp",
            CodecFunction.Blind => "_decode_blind",
            CodecFunction.EncodeFifo => "_encode_fifo",
            CodecFunction.EncodePacketFifo => "_encode_packet_fifo",
        };

    public bool Has(CodecFunction function) => sources.Declares(prefix, NameOf(function));

    /// <exception cref="InputException">The codec lacks the function, or it does not fit the board.</exception>
    public ResourceUsage Measure(CodecFunction function, CancellationToken cancel)
    {
        if (!Has(function))
            throw new InputException($"the codec in {sources.Folder} has no {NameOf(function)}");
        (string source, string defines) = function switch
        {
            CodecFunction.Encode or CodecFunction.EncodeBits or CodecFunction.EncodeFifo => ("encode", ""),
            CodecFunction.EncodePacketFifo => ("encode", $"-DPROBE_PACKET_BYTES={PacketBytes}"),
            CodecFunction.Ml or CodecFunction.Mmp => ("decode", "-DPROBE_DECODES"),
            CodecFunction.Blind => ("decode", "-DPROBE_DECODES -DPROBE_IS_BLIND"),
        };
        IEnumerable<string> added = sources.AddedSources(book, prefix).Select(BoardImage.QuoteForMake);
        string codec = string.Join(' ', [$"{prefix.Lower}_tables.c", $"{prefix.Lower}_{source}.c", .. added]);
        string image = Build((int)function, codec, defines, cancel);
        if (!baselineSizes.TryGetValue(defines, out (int Flash, int Ram) empty))
        {
            string withoutCodec = Build(probe: -1, codec: "", defines, cancel);
            empty = baselineSizes[defines] = BoardImage.Sizes(board, withoutCodec, cancel)!.Value;
        }

        (int flash, int ram) = BoardImage.Sizes(board, image, cancel)!.Value;
        string symbols = RunTool("nm", ["--print-size", image], cancel);

        var set = InstructionSet.Of(board.Name);
        var listing = new Listing(
            RunTool("objdump", ["--disassemble", "-z", "--no-show-raw-insn", image], cancel),
            set
        );
        var routine = new CallTreeNode(listing, listing.Start(NameOf(function)));
        List<ExecutionTime> seen = Tracer.TraceCalls(
            listing,
            routine,
            Tracer.Addresses(board, set, image, cancel),
            ProbeCalls,
            (NameOf(function), MaxSteps(decodes: source == "decode"))
        );
        return new ResourceUsage(
            flash - empty.Flash,
            SizeOf(symbols, $"{prefix.Lower}_(matrix|checks)"),
            SizeOf(symbols, "probe_memory") + ram - empty.Ram,
            set.CallStackBytes + listing.StackBytes(routine.Start),
            WorstCaseTime.Of(listing, routine),
            new ExecutionTime(seen.Max(call => call.Instructions), seen.Max(call => call.Cycles))
        );
    }

    public void Dispose() => build.Dispose();

    /// <summary>The instructions after which a call is taken to be endless.</summary>
    private long MaxSteps(bool decodes) =>
        BaseSteps
        + (
            StepsPerTerm
            * (
                decodes
                    ? ((long)book.Chips * book.Columns) + book.Mapping.Messages
                    : new PacketFormat(PacketBytes, Network: 0).Chips(book)
            )
        );

    private static int SizeOf(string symbols, string name) =>
        Regex
            .Matches(symbols, $@"^\w+ (\w+) \w {name}(\.\S+)?$", RegexOptions.Multiline)
            .Sum(symbol => int.Parse(symbol.Groups[1].Value, NumberStyles.HexNumber, CultureInfo.InvariantCulture));

    private string Build(int probe, string codec, string defines, CancellationToken cancel)
    {
        string image = Path.Join(build.Root, $"probe{probe}.elf");
        string[] settings =
        [
            $"SOURCES={BoardImage.QuoteForMake(ProbePath)} {codec}",
            $"CFLAGS={flags} -DPROBE={probe} {defines}",
        ];
        BoardImage.Build(board, book, makeFolder, image, cancel, settings);
        return image;
    }

    private string RunTool(string name, string[] args, CancellationToken cancel)
    {
        (string output, string? failure) = ChildProcess.Run(build.Root, board.Toolchain + name, args, cancel);
        return failure is null ? output : throw new UnavailableException(failure);
    }
}
