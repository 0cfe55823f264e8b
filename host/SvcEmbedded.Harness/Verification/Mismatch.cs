using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Verification;

/// <summary>A wrong reply, and the first output value at which it differs from the expected outputs.</summary>
/// <param name="Index">The vector's number in its run, from 0.</param>
/// <param name="Vector">The input and the expected outputs.</param>
/// <param name="Outputs">The device's outputs.</param>
/// <param name="Slot">The first stage that differs.</param>
/// <param name="Element">The index, within that stage, of the first value that differs.</param>
/// <param name="ElementName">A readable name for that value.</param>
internal sealed record Mismatch(
    long Index,
    TestVector Vector,
    int[] Outputs,
    StageSlot Slot,
    int Element,
    string ElementName
)
{
    public int Expected => Slot.Slice(Vector.Outputs)[Element];

    public int Actual => Slot.Slice(Outputs)[Element];

    /// <summary>Null where the outputs are as expected.</summary>
    public static Mismatch? Find(long index, TestVector vector, int[] outputs, StageLayout layout)
    {
        int first = vector.Outputs.AsSpan().CommonPrefixLength(outputs);
        if (first == outputs.Length)
            return null;
        StageSlot slot = layout[vector.Input.Operation].Last(slot => slot.Offset <= first);
        int element = first - slot.Offset;
        string name = layout.ElementName(vector.Input.Operation, slot.Stage, element);
        return new Mismatch(index, vector, outputs, slot, element, name);
    }

    public static string Describe(long index, Stimulus input) =>
        $"vector {index} ({input.Operation.Name()}, {OperationSpec.Of(input.Operation).Label(input)})";

    public override string ToString()
    {
        string place = ElementName.Length > 0 ? $"{Slot.Stage.Name()}, {ElementName}" : Slot.Stage.Name();
        return $"{Describe(Index, Vector.Input)}: stage {place}: expected {Expected}, got {Actual}";
    }
}
