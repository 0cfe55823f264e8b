using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Verification;

/// <summary>
/// What a run must test in order to pass (--require). Anything else is skipped if the device lacks it.
/// </summary>
/// <param name="Operations">The operations that must be tested.</param>
/// <param name="Stages">The stages that must be compared.</param>
/// <param name="Rom">Whether the vectors must expose every ROM bit that the device's operations use.</param>
internal sealed record Requirements(IReadOnlyList<Operation> Operations, IReadOnlyList<Stage> Stages, bool Rom)
{
    private const string RomName = "rom";
    private const string MessagesName = "messages";
    private const string AllName = "all";
    private const StringSplitOptions SplitOptions =
        StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;

    public static Requirements None { get; } = new([], [], Rom: false);

    /// <summary>Every operation and stage, including the optional ones that "all" leaves out.</summary>
    public static Requirements Everything { get; } = new(OperationSpec.All, Enum.GetValues<Stage>(), Rom: true);

    /// <summary>Whether each decoder must give every message that it can. "all" leaves this out.</summary>
    public bool Messages { get; init; }

    /// <summary>Each item is one name, or several with commas between.</summary>
    public static Requirements Parse(IEnumerable<string> items)
    {
        string[] names = [.. items.SelectMany(item => item.Split(',', SplitOptions))];
        string[] known = [.. Names.All<Operation>().Union(Names.All<Stage>()), RomName, MessagesName, AllName];
        if (names.Except(known).FirstOrDefault() is string unknown)
            throw new InputException($"'{unknown}' is not an operation or a stage: give {string.Join(", ", known)}");
        if (names.Contains(AllName))
            names = [.. known.Except([.. OptionalNames(), MessagesName]).Union(names)];
        return new Requirements(
            [.. names.Select(Names.Find<Operation>).OfType<Operation>()],
            [.. names.Select(Names.Find<Stage>).OfType<Stage>()],
            names.Contains(RomName)
        )
        {
            Messages = names.Contains(MessagesName),
        };
    }

    /// <summary>Checks the required operations and stages, before any vector is sent.</summary>
    public void CheckPlan(Codebook book, Hello device, IReadOnlyCollection<Operation> planned)
    {
        if (Operations.Except(planned).ToArray() is [Operation operation, ..])
        {
            string why = device.Offers(operation) ? "no vector tests it" : "the device does not offer it";
            throw new UnavailableException($"{operation.Name()} is required, but {why}");
        }

        if (Stages.Where(stage => !device.Shows(stage)).ToArray() is [_, ..] hidden)
            throw new UnavailableException($"{Required(hidden)}, but the device hides {Them(hidden)}");
        IEnumerable<StageSlot> compared = planned.SelectMany(each => OperationSpec.Of(each).Stages(book));
        if (Stages.Except(compared.Select(slot => slot.Stage)).ToArray() is [_, ..] untested)
            throw new UnavailableException(
                $"{Required(untested)}, but no vector that the device can run has {Them(untested)}"
            );
    }

    /// <summary>Checks the required coverage of the ROM and the messages, once all vectors are answered.</summary>
    public void CheckResult(VerificationResult result)
    {
        if (Rom && result.DescribeMissedRomBits() is string missed)
            throw new UnavailableException($"rom is required, but {missed}");
        if (Messages && result.DescribeMissedMessages() is string lacking)
            throw new UnavailableException($"{MessagesName} is required, but {lacking}");
    }

    /// <summary>The names of the optional operations, and of their stages.</summary>
    private static IEnumerable<string> OptionalNames() =>
        from operation in OperationSpec.All
        from stage in OperationSpec.Of(operation).OptionalStages
        from name in new[] { operation.Name(), stage.Name() }
        select name;

    private static string Required(Stage[] stages) =>
        stages is [Stage only]
            ? $"the stage {only.Name()} is required"
            : $"the stages {string.Join(", ", stages.Select(Names.Name))} are required";

    private static string Them(Stage[] stages) => stages.Length == 1 ? "it" : "them";
}
