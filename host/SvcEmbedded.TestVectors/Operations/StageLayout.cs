using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>The position of one input in a <see cref="Stimulus"/>, and the range of its values.</summary>
internal readonly record struct InputSlot(string Name, int Offset, int Count, int Min, int Max)
{
    public const int Bytes = sizeof(short);

    public bool IsScalar => Count == 1;

    /// <summary>Reads this input's values. Its 16-bit words are unsigned if the input cannot be negative.</summary>
    public int[] Read(Stimulus input)
    {
        var values = new int[Count];
        for (int i = 0; i < Count; i++)
            values[i] = Min < 0 ? input.Block[Offset + i] : (ushort)input.Block[Offset + i];
        return values;
    }
}

/// <summary>The position of one stage in a vector's outputs, and the bytes per element on the wire.</summary>
internal readonly record struct StageSlot(Stage Stage, int Count, int Bytes, bool Signed)
{
    public int Offset { get; init; }

    public bool IsScalar => Count == 1;

    public Span<int> Slice(int[] outputs) => outputs.AsSpan(Offset, Count);
}

/// <summary>The inputs and stages of each operation for one codebook.</summary>
internal sealed class StageLayout(Codebook book)
{
    private readonly Dictionary<Operation, InputSlot[]> inputs = OperationSpec.All.ToDictionary(
        operation => operation,
        operation => OperationSpec.Of(operation).Inputs(book)
    );
    private readonly Dictionary<Operation, StageSlot[]> stages = OperationSpec.All.ToDictionary(
        operation => operation,
        operation => AssignOffsets(OperationSpec.Of(operation).Stages(book))
    );

    public StageSlot[] this[Operation operation] => stages[operation];

    public InputSlot[] Inputs(Operation operation) => inputs[operation];

    /// <summary>The length of a <see cref="Stimulus.Block"/>.</summary>
    public int InputWords(Operation operation) => inputs[operation][^1].Offset + inputs[operation][^1].Count;

    /// <summary>The length of a <see cref="TestVector.Outputs"/>.</summary>
    public int OutputCount(Operation operation) => stages[operation][^1].Offset + stages[operation][^1].Count;

    public StageSlot Slot(Operation operation, Stage stage) => stages[operation].First(slot => slot.Stage == stage);

    /// <summary>An element's name as the specification gives it, or "" for a stage with only one element.</summary>
    public string ElementName(Operation operation, Stage stage, int index) =>
        stage switch
        {
            Stage.Support => index == 0 ? "a" : "b",
            Stage.Samples or Stage.Matched or Stage.Soft => $"{"IQ"[index % 2]} of chip {index / 2}",
            Stage.Correlation => CorrelationName(operation, index),
            Stage.Fifo or Stage.Packet => $"byte {index}",
            Stage.Codewords => $"message {index}",
            Stage.Shift or Stage.Message or Stage.Metric or Stage.Confidence or Stage.Erased => "",
        };

    private static StageSlot[] AssignOffsets(StageSlot[] slots) =>
        [.. slots.Select((slot, i) => slot with { Offset = slots[..i].Sum(before => before.Count) })];

    private string CorrelationName(Operation operation, int index)
    {
        (int column, int rail) = new DecoderBackEnd(book, OperationSpec.Of(operation).Decoder!.Value).ElementAt(index);
        return $"{"uv"[rail]} of column {column}";
    }
}
