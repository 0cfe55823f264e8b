using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(SlowestFirst))]

namespace SvcEmbedded.Tests.Support;

/// <summary>
/// Starts the slowest test classes first. A class runs its tests one at a time, so a slow class that started last would
/// leave the other cores idle.
/// </summary>
internal sealed class SlowestFirst : ITestCollectionOrderer
{
    private static readonly string[] SlowClasses =
    [
        "Hdl.SynthesisTests",
        "Hdl.CoreTests",
        "Firmware.MutationTests",
        "Firmware.NativeTests",
        "Firmware.BoardTests",
        "Simulation.SimulateCommandTests",
        "Harness.EdgeTests",
        "Harness.FaultTests",
        "Cli.GenerateTests",
        "Cli.SerialPortTests",
        "Cli.LinkTests",
        "Firmware.BuildTests",
        "Firmware.FootprintTests",
        "Hdl.HdlCommandTests",
        "Hdl.StreamTests",
    ];

    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection => [.. testCollections.OrderBy(each => Rank(each.TestCollectionDisplayName))];

    private static int Rank(string collection) =>
        SlowClasses.TakeWhile(name => !collection.Contains($".{name}", StringComparison.Ordinal)).Count();
}
