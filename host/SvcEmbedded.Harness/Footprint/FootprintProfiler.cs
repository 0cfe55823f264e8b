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
}

/// <summary>What one function costs on one board.</summary>
/// <param name="FlashBytes">
/// The flash that linking the function adds: code, tables and compiler helper routines.
/// </param>
/// <param name="TableBytes">The part of that flash which holds tables.</param>
/// <param name="RamBytes">The RAM for the decoder's state and the decision, without the caller's samples.</param>
/// <param name="StackBytes">The maximum stack use over all call chains.</param>
/// <param name="Bound">The worst-case bound: no input takes longer.</param>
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
    // Must equal CALLS in probe.c.
    private const int ProbeCalls = 16;
    private const string CodecHeader = "_codec.h";

    private readonly Codebook book;
    private readonly Board board;
    private readonly string flags;
    private readonly string sources;
    private readonly Prefix prefix;
    private readonly BuildFolder build;
    private readonly Dictionary<string, (int Flash, int Ram)> baselineSizes = [];

    /// <summary>With null sources, it measures a fresh copy of svce's own.</summary>
    public FootprintProfiler(Codebook book, Board board, string flags, string? sources = null)
    {
        ChildProcess.Require($"footprint on {board.Name}", RequiredTools(board), $"make {board.Packages}");
        this.book = book;
        this.board = board;
        this.flags = flags;
        prefix = sources is null ? Prefix.Default : PrefixIn(sources, book);
        build = new BuildFolder(book, prefix);
        this.sources = sources ?? build.Root;

        using var probe = new StreamReader(typeof(FootprintProfiler).Assembly.GetManifestResourceStream("probe.c")!);
        File.WriteAllBytes(ProbePath, FirmwareFolder.WithPrefix("probe.c", probe.ReadToEnd(), prefix).Bytes);
    }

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
        };

    /// <summary>Whether the codec's header declares the function. That of an earlier release may not.</summary>
    public bool Has(CodecFunction function) =>
        File.ReadAllText(Path.Join(sources, prefix.Lower + CodecHeader))
            .Contains(NameOf(function), StringComparison.Ordinal);

    /// <exception cref="InputException">The codec lacks the function, or it does not fit the board.</exception>
    public ResourceUsage Measure(CodecFunction function, CancellationToken cancel)
    {
        if (!Has(function))
            throw new InputException($"the codec in {sources} has no {NameOf(function)}");
        (string source, string defines) = function switch
        {
            CodecFunction.Encode or CodecFunction.EncodeBits or CodecFunction.EncodeFifo => ("encode", ""),
            CodecFunction.Ml or CodecFunction.Mmp => ("decode", "-DPROBE_DECODES"),
            CodecFunction.Blind => ("decode", "-DPROBE_DECODES -DPROBE_IS_BLIND"),
        };
        string image = Build((int)function, $"{prefix.Lower}_tables.c {prefix.Lower}_{source}.c", defines, cancel);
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
            ProbeCalls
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

    /// <summary>The prefix of the folder's tables for this codebook.</summary>
    private static Prefix PrefixIn(string sources, Codebook book)
    {
        IEnumerable<Prefix> prefixes =
            from header in Directory.GetFiles(sources, "*" + CodecHeader).Order(StringComparer.Ordinal)
            let name = Path.GetFileName(header)[..^CodecHeader.Length]
            let tables = Path.Join(sources, name + "_tables.h")
            where File.Exists(tables) && File.ReadAllText(tables).Contains(book.Fingerprint, StringComparison.Ordinal)
            select Prefix.Parse(name);
        return prefixes.FirstOrDefault()
            ?? throw new InputException($"{sources} has no tables of codebook {book.Fingerprint}");
    }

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
        BoardImage.Build(board, book, sources, image, cancel, settings);
        return image;
    }

    private string RunTool(string name, string[] args, CancellationToken cancel)
    {
        (string output, string? failure) = ChildProcess.Run(build.Root, board.Toolchain + name, args, cancel);
        return failure is null ? output : throw new UnavailableException(failure);
    }
}
