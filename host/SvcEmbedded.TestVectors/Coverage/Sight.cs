using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>What can be seen of a device: bit n is set where it shows stage n.</summary>
internal readonly record struct Sight(int Stages)
{
    /// <summary>The least that the protocol allows.</summary>
    public static Sight RequiredOnly { get; } =
        Of(OperationSpec.All.Select(operation => OperationSpec.Of(operation).Result));

    public static Sight Everything { get; } = Of(Enum.GetValues<Stage>());

    public static Sight Of(IEnumerable<Stage> stages) => new(stages.Distinct().Sum(stage => 1 << (int)stage));

    public bool Shows(Stage stage) => ((Stages >> (int)stage) & 1) != 0;

    public bool TellsApart(Decision one, Decision other) =>
        one.Message != other.Message
        || (Shows(Stage.Metric) && one.Metric != other.Metric)
        || (Shows(Stage.Confidence) && one.Confidence != other.Confidence)
        || (Shows(Stage.Erased) && one.Erased != other.Erased);
}
