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

    public static Contender Of(Codebook book, string decoder = "ml") =>
        Contender.Of("book", book, Names.Find<SimulatedDecoder>(decoder)!.Value);

    /// <summary>A reference scheme, or a decoder on a random colex codebook.</summary>
    public static Contender Named(string name, int bits, int chips, Channel channel = Channel.Awgn) =>
        Names.Find<ReferenceScheme>(name) is ReferenceScheme scheme
            ? Contender.Of(scheme, bits, chips, channel, default)
            : Of(Books.Colex(bits, chips), name);

    public static RunSettings At(string channel, double snrDb, long blocks) =>
        new()
        {
            Channel = Names.Find<Channel>(channel)!.Value,
            SnrDb = [snrDb],
            Blocks = blocks,
        };

    public static Point Measure(Contender contender, RunSettings settings) =>
        Simulator.Measure(contender, settings).Points[0];

    /// <summary>
    /// Asserts that the BLER is within about four standard errors of the expected value, and that its interval is no
    /// wider than 20% of that value.
    /// </summary>
    public static void AssertNear(double expected, Point point)
    {
        double width = point.High - point.Low;
        Assert.InRange(point.Bler, expected - width, expected + width);
        Assert.InRange(width, 0, 0.2 * expected);
    }
}
