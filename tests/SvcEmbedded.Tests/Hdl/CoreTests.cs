using System.Numerics;
using SvcEmbedded.Tests.Firmware;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Hdl;

/// <summary>
/// The cores under the emitted test bench, which applies idle input, back-pressure and resets in mid-block.
/// </summary>
public class CoreTests
{
    private const int BlocksPerSoak = 2000;

    // Beyond this many values in a block's stages, a shape gets fewer blocks in proportion.
    private const int TypicalValuesPerBlock = 700;

    private static readonly Dictionary<string, Func<Codebook>> Shapes = new(FirmwareBuild.Shapes)
    {
        ["1 chip"] = () => new(SpreadingMatrix.FromSigns(1, 3, (_, at) => at == 1 ? -1 : 1), Mapping.Colex(1), new()),
        ["16 chips, soft wider than matched"] = () =>
            TestCodebooks.Colex(3, 16, profile: new() { SampleBits = 3, SoftBits = 11 }),
        ["grouped, more I than Q"] = () =>
            TestCodebooks.Random(Mapping.Grouped(6, 3, 1), 8, profile: new() { SampleBits = 15, SoftBits = 3 }),
        ["grouped, a message a group"] = () => TestCodebooks.Random(Mapping.Grouped(3, 0, 0), 17),
        ["4096 columns"] = () => TestCodebooks.Random(Mapping.Colex(2), 14, spareColumns: 4092),
    };

    public static TheoryData<string> ShapeNames => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(ShapeNames))]
    public void The_cores_equal_the_model_at_the_documented_latency(string shape) => CheckInIcarus(Shapes[shape]());

    [Fact]
    public void The_cores_equal_the_model_on_random_codebooks()
    {
        for (ulong seed = 0; seed < 3 + (ulong)TestHarness.SoakFactor; seed++)
            CheckInIcarus(TestCodebooks.Any(seed));
    }

    /// <summary>
    /// Icarus is too slow for this many vectors, and Verilator is slow to compile, so most shapes run only with SOAK
    /// set.
    /// </summary>
    [Theory]
    [MemberData(nameof(ShapeNames))]
    public void The_cores_equal_the_model_on_all_standard_vectors_and_many_random_blocks(string shape)
    {
        Assert.SkipUnless(TestHarness.SoakFactor > 1 || shape == "grouped 25x512", "only where SOAK is set");
        Shell.Require("verilator", "make", "g++");
        Codebook book = Shapes[shape]();
        int values = Math.Max(TypicalValuesPerBlock, (4 * book.Chips) + book.CorrelationCount);
        int perRun = BlocksPerSoak * TypicalValuesPerBlock / values;
        VectorSource standard = HdlBuild.StandardVectors(book, count: 0, VisibleStages.RequiredOnly);
        int blocks = (int)standard.Counts[Operation.Ml] + (perRun * TestHarness.SoakFactor);
        VectorSource endless = HdlBuild.StandardVectors(book, VectorSet.MaxCount, VisibleStages.RequiredOnly);
        IEnumerable<TestVector> ml = HdlBuild.Of(Operation.Ml, endless.Vectors);
        TestVector[][] messages = [.. HdlBuild.Of(Operation.Encode, standard.Vectors).Chunk(BlocksPerSoak * 2)];
        int runs = Math.Max(messages.Length, (blocks + perRun - 1) / perRun);

        // The bench is compiled for a fixed number of vectors, so every run must have that number.
        using var build = new HdlBuild(book);
        foreach ((int run, TestVector[] chunk) in ml.Chunk(perRun).Take(runs).Index())
        {
            IEnumerable<TestVector> encode = messages[run % messages.Length].Concat(messages[0]);
            build.WriteVectors(HdlBuild.Source([.. encode.Take(messages[0].Length), .. chunk]));
            if (run == 0)
                build.Work.Bash(CompileBench).Expect(0);
            string output = build.Work.Bash("cd vectors && ../obj_dir/bench +verilator+rand+reset+2").Expect(0).Output;
            AssertPass(book, output, messages[0].Length, perRun);
        }

        TestContext.Current.TestOutputHelper!.WriteLine($"{shape}: {runs * perRun} blocks");
    }

    [Theory]
    [MemberData(nameof(ShapeNames))]
    public void Verilator_has_no_warning(string shape)
    {
        Shell.Require("verilator");
        using var build = new HdlBuild(Shapes[shape]());
        Assert.Empty(build.Make("lint").Expect(0).Error);
    }

    [Theory]
    [InlineData("rm ml_*.mem", "ml_message.mem is missing or too short")]
    [InlineData("sed -i '$d' ml_erased.mem", "ml_erased.mem is missing or too short")]
    [InlineData("sed -i \"s/64'h..../64'h0000/\" vectors.vh", "the vectors are of codebook 0000")]
    public void The_bench_fails_on_vectors_that_are_lacking_or_of_another_codebook(string damage, string complaint)
    {
        Codebook book = TestCodebooks.Colex(2, 4);
        using var build = new HdlBuild(book);
        build.RunBench(HdlBuild.SampledVectors(book, 10)).Expect(0);
        build.Work.Bash($"cd vectors && {damage}").Expect(0);
        Assert.Contains(complaint, build.Make("bench").Expect(2).Output, StringComparison.Ordinal);
    }

    private static string CompileBench =>
        "verilator --binary -j 0 -MAKEFLAGS 'OPT_FAST=-O1 OPT_GLOBAL=-O1' -DSVC_SHORT_BLOCKS -Ivectors "
        + "--top-module svc_bench -o bench *.v sim/*.v";

    private static void CheckInIcarus(Codebook book)
    {
        const int Work = 100_000;
        int each = Math.Max(3, Work / (book.Chips * (book.Columns + 60)));
        VectorSource source = HdlBuild.SampledVectors(book, each);
        using var build = new HdlBuild(book);
        string output = build.RunBench(source).Expect(0).Output;
        AssertPass(book, output, source.Counts[Operation.Encode], source.Counts[Operation.Ml]);
    }

    /// <summary>
    /// Checks for a pass at the latencies of docs/fpga.md. The bench measures the decoder's latency from the last chip.
    /// </summary>
    private static void AssertPass(Codebook book, string output, long messages, long blocks)
    {
        Mapping mapping = book.Mapping;
        int steps = mapping.HasGroups ? 1 << (book.Bits - Math.Min(mapping.IBits, mapping.QBits)) : book.Columns;
        int levels = Math.Max(1, BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)book.Chips)));
        int decode = (2 * book.Chips) + steps + levels + 23 - (book.Chips - 1);
        int encode = mapping.HasGroups ? 5 : ((book.Bits + 1) / 2) + 6;
        Assert.Matches($"encode: {messages} vectors, [0-9]+ resets, {encode} to {encode} clocks", output);
        string resets = blocks >= 50 ? "[1-9][0-9]*" : "[0-9]+";
        Assert.Matches($"ml: {blocks} vectors, {resets} resets, {decode} to {decode} clocks", output);
        Assert.Contains($"PASS: {messages} encode and {blocks} ml vectors", output, StringComparison.Ordinal);
    }
}
