using SvcEmbedded.Analysis;
using SvcEmbedded.Simulation;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Runs;

namespace SvcEmbedded.Tests.Simulation;

/// <summary>Shorthands that set up, run and check simulations in tests.</summary>
internal static class Sim
{
    /// <summary>Uncoded QPSK: one chip, with a column of each sign for each rail.</summary>
    public static Codebook Qpsk(Profile? profile = null) =>
        new(
            SpreadingMatrix.FromSigns(1, 4, (_, column) => column % 2 == 0 ? 1 : -1),
            Mapping.Grouped(2, 1, 1),
            profile ?? new Profile()
        );

    public static SimulatedCodec Codec(Codebook book, string decoder = "ml") =>
        SimulatedCodec.Of("book", book, Names.Find<SimulatedDecoder>(decoder)!.Value);

    /// <summary>A reference scheme, or a decoder on a random colex codebook.</summary>
    public static SimulatedCodec NamedCodec(string name, int bits, int chips, Channel channel = Channel.Awgn) =>
        Names.Find<ReferenceScheme>(name) is ReferenceScheme scheme
            ? SimulatedCodec.Of(scheme, bits, chips, channel, default)
            : Codec(TestCodebooks.Colex(bits, chips), name);

    public static RunSettings SettingsAt(string channel, double snrDb, long blocks) =>
        new()
        {
            Channel = Names.Find<Channel>(channel)!.Value,
            SnrDb = [snrDb],
            Blocks = blocks,
        };

    public static BlerPoint Measure(SimulatedCodec codec, RunSettings settings) =>
        Simulator.Measure(codec, settings).Points[0];

    /// <summary>
    /// Asserts that the BLER is within about four standard errors of the expected value, and that its interval is no
    /// wider than 20% of that value.
    /// </summary>
    public static void AssertNear(double expected, BlerPoint point)
    {
        double width = point.High - point.Low;
        Assert.InRange(point.Bler, expected - width, expected + width);
        Assert.InRange(width, 0, 0.2 * expected);
    }
}
