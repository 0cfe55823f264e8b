using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>
/// Describes one operation: its inputs, stages and runner. Vector files, frames and reports follow from this.
/// </summary>
internal abstract class OperationSpec
{
    private static readonly OperationSpec Encode = new EncodeSpec();
    private static readonly OperationSpec Ml = new DecodeSpec(DecoderType.Ml);
    private static readonly OperationSpec Mmp = new DecodeSpec(DecoderType.Mmp);
    private static readonly OperationSpec Blind = new DecodeSpec(DecoderType.Blind);
    private static readonly OperationSpec Fifo = new FifoSpec();
    private static readonly OperationSpec Packet = new PacketSpec();

    public static IReadOnlyList<Operation> All { get; } = Enum.GetValues<Operation>();

    /// <summary>The decoder that the operation runs, or null for the transmitter.</summary>
    public abstract DecoderType? Decoder { get; }

    /// <summary>The stage that every device must show. Without it, a vector would pass with nothing compared.</summary>
    public abstract Stage ResultStage { get; }

    /// <summary>
    /// Whether a complete device or vector file may lack the operation. "--require all" leaves such an operation out,
    /// so that devices and files from before it keep passing.
    /// </summary>
    public bool IsOptional => OptionalStages.Length > 0;

    /// <summary>The stages of an optional operation. Empty for any other.</summary>
    public virtual Stage[] OptionalStages => [];

    /// <summary>The first version of the vector file format that can hold the operation.</summary>
    public virtual int FirstFileVersion => 1;

    public static OperationSpec Of(Operation operation) =>
        operation switch
        {
            Operation.Encode => Encode,
            Operation.Ml => Ml,
            Operation.Mmp => Mmp,
            Operation.Blind => Blind,
            Operation.Fifo => Fifo,
            Operation.Packet => Packet,
        };

    public static Operation OperationFor(DecoderType kind) =>
        kind switch
        {
            DecoderType.Ml => Operation.Ml,
            DecoderType.Mmp => Operation.Mmp,
            DecoderType.Blind => Operation.Blind,
        };

    public abstract InputSlot[] Inputs(Codebook book);

    /// <summary>
    /// The operation's stages, in the order of <see cref="Stage"/>. <see cref="StageLayout"/> sets their offsets.
    /// </summary>
    public abstract StageSlot[] Stages(Codebook book);

    /// <summary>Makes a model of a device with these wrong ROM bits. The list is empty for a correct device.</summary>
    public abstract OperationRunner MakeRunner(Codebook book, IReadOnlyList<(int Chip, int Column)> wrongBits);

    /// <summary>The inputs of a seeded vector, from a source of 16-bit draws, as docs/protocol.md specifies.</summary>
    public abstract short[] DrawSeededInput(Codebook book, Func<int> draw);

    /// <summary>The messages whose codewords an input has the transmitter send. A decoder sends none.</summary>
    public virtual int[] SentMessages(Codebook book, Stimulus input) => [];

    /// <summary>A vector's name in a report.</summary>
    public virtual string Label(Stimulus input) => input.Name;

    /// <summary>Describes the start of an input, for checking a device's seeded generator.</summary>
    public abstract string Preview(Stimulus input);
}

/// <summary>Runs one operation in the model, and records every stage. For one thread at a time.</summary>
internal abstract class OperationRunner
{
    /// <summary>Computes one input's outputs with the scalar code.</summary>
    public abstract int[] Run(Stimulus input);

    /// <summary>
    /// Computes the same outputs as <see cref="Run"/> for many inputs, with faster code where it exists.
    /// </summary>
    public virtual int[][] RunBatch(IReadOnlyList<Stimulus> inputs) => [.. inputs.Select(Run)];
}
