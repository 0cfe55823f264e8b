using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>All that the harness knows of one operation. Files, frames and reports ask here.</summary>
internal abstract class OperationSpec
{
    private static readonly OperationSpec Encode = new EncodeSpec();
    private static readonly OperationSpec Ml = new DecodeSpec(DecoderType.Ml);
    private static readonly OperationSpec Mmp = new DecodeSpec(DecoderType.Mmp);
    private static readonly OperationSpec Blind = new DecodeSpec(DecoderType.Blind);

    public static IReadOnlyList<Operation> All { get; } = Enum.GetValues<Operation>();

    /// <summary>The model's decoder that it runs, or null for the transmitter.</summary>
    public abstract DecoderType? Decoder { get; }

    /// <summary>The stage that every device must show. Without it, a vector would pass with nothing compared.</summary>
    public abstract Stage Result { get; }

    public static OperationSpec Of(Operation operation) =>
        operation switch
        {
            Operation.Encode => Encode,
            Operation.Ml => Ml,
            Operation.Mmp => Mmp,
            Operation.Blind => Blind,
        };

    public static Operation Running(DecoderType kind) =>
        kind switch
        {
            DecoderType.Ml => Operation.Ml,
            DecoderType.Mmp => Operation.Mmp,
            DecoderType.Blind => Operation.Blind,
        };

    public abstract InputSlot[] Inputs(Codebook book);

    /// <summary>In the order of <see cref="Stage"/>. <see cref="StageLayout"/> sets their offsets.</summary>
    public abstract StageSlot[] Stages(Codebook book);

    /// <summary>The model of a device whose ROM has these bits wrong. A sound one has none.</summary>
    public abstract Runner MakeRunner(Codebook book, IReadOnlyList<(int Chip, int Column)> wrongBits);

    /// <summary>The inputs of a seeded vector, from a source of 16-bit draws, as docs/protocol.md specifies.</summary>
    public abstract short[] Draw(Codebook book, Func<int> draw);

    /// <summary>A vector's name in a report.</summary>
    public virtual string Label(Stimulus input) => input.Name;

    /// <summary>Enough of an input to check a device's generator against.</summary>
    public abstract string Preview(Stimulus input);
}

/// <summary>Runs one operation in the model, and records every stage. For one thread at a time.</summary>
internal abstract class Runner
{
    /// <summary>By the scalar code.</summary>
    public abstract int[] Run(Stimulus input);

    /// <summary>The same outputs, by faster code where there is any.</summary>
    public virtual int[][] RunBatch(IReadOnlyList<Stimulus> inputs) => [.. inputs.Select(Run)];
}
