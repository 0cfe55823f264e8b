using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>The stages whose values a device reports. Bit n of the mask is set if the device shows stage n.</summary>
internal readonly record struct VisibleStages(int Mask)
{
    /// <summary>The minimum that the protocol allows: only the result of each operation.</summary>
    public static VisibleStages RequiredOnly { get; } =
        Of(OperationSpec.All.Select(operation => OperationSpec.Of(operation).ResultStage));

    public static VisibleStages Everything { get; } = Of(Enum.GetValues<Stage>());

    public static VisibleStages Of(IEnumerable<Stage> stages) => new(stages.Distinct().Sum(stage => 1 << (int)stage));

    public bool Shows(Stage stage) => ((Mask >> (int)stage) & 1) != 0;

    /// <summary>Whether two decisions differ in the message or in another visible stage.</summary>
    public bool Distinguishes(Decision one, Decision other) =>
        one.Message != other.Message
        || (Shows(Stage.Metric) && one.Metric != other.Metric)
        || (Shows(Stage.Confidence) && one.Confidence != other.Confidence)
        || (Shows(Stage.Erased) && one.Erased != other.Erased);
}
