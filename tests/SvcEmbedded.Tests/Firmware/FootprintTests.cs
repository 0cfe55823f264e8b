using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SvcEmbedded.Analysis;
using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Footprint;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>Tests of svce footprint. They count instructions, so they do not depend on the host's speed.</summary>
public class FootprintTests
{
    [Theory]
    [InlineData("--mapping grouped", "ml", 9_000)]
    [InlineData("--mapping grouped --columns 1024", "ml", 18_000)]
    [InlineData("--mapping grouped --soft-bits 10", "ml", 11_000)]
    [InlineData("--mapping colex", "encode", 500)]
    public void The_worst_case_for_11_bits_on_25_chips_stays_within_its_budget(
        string options,
        string function,
        int maxInstructions
    )
    {
        Require("cortex-m0");
        using var work = new Workspace();
        work.Svce(["design", "--bits", "11", "--chips", "25", .. options.Split(' '), "-o", "book.json"]).Expect(0);
        RunResult run = work.Svce("footprint", "book.json", "--board", "cortex-m0", "--function", function, "--json");
        JsonNode result = run.Expect(0).Json["results"]![0]!;
        Assert.InRange((int)result["worstInstructions"]!, (int)result["seenInstructions"]!, maxInstructions);
        Assert.InRange((int)result["flashBytes"]!, (int)result["tableBytes"]! + 1, 4608);
        Assert.InRange((int)result["ramBytes"]! + (int)result["stackBytes"]!, 1, 1536);
    }

    [Theory]
    [InlineData("25x65")]
    [InlineData("24 chips, 9 soft bits")]
    [InlineData("33 chips, wide")]
    [InlineData("grouped 15x128")]
    [InlineData("linear 15x128")]
    [InlineData("linear 18x1024")]
    [InlineData("linear, wide")]
    public void The_work_that_inspect_shows_is_near_the_measured_one(string shape)
    {
        Codebook book = FirmwareBuild.Shapes[shape]();
        ResourceUsage usage = Measure(book, "cortex-m0", CodecFunction.Ml);
        Assert.InRange((double)book.DecodingInstructions() / usage.MaxObserved.Instructions, 0.8, 1.2);
        Assert.Equal(usage.TableBytes, book.TableBytes());
    }

    [Theory]
    [InlineData("cortex-m0", "arm-none-eabi-gcc -mcpu=cortex-m0")]
    [InlineData("cortex-m4", "arm-none-eabi-gcc -mcpu=cortex-m4")]
    [InlineData("rv32", "riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32")]
    public void The_stack_is_what_the_compiler_counts(string board, string compiler)
    {
        Codebook book = FirmwareBuild.Shapes["linear 15x128"]();
        ResourceUsage usage = Measure(book, board, CodecFunction.Mmp);
        Assert.True(usage.Bound.Instructions > usage.MaxObserved.Instructions);

        using var build = new FirmwareBuild(book);
        build.Bash($"{compiler} -O2 -ffreestanding -fcallgraph-info=su -c svc_decode.c").Expect(0);
        string graph = build.Read("svc_decode.ci");
        int Deepest(string function)
        {
            string name = Regex.Escape(function);
            Match frame = Regex.Match(graph, $"title: \"{name}\".*n(\\d+) bytes");
            IEnumerable<int> calls = Regex
                .Matches(graph, $"sourcename: \"{name}\" targetname: \"([^\"]+)\"")
                .Select(call => Deepest(call.Groups[1].Value));
            return Number(frame.Groups[1]) + calls.DefaultIfEmpty().Max();
        }

        Assert.Equal(Deepest("svc_decode_mmp"), usage.StackBytes);
    }

    // simavr counts cycles independently. climb.c hill-climbs towards the slowest block, one sample at a time.
    [Theory]
    [InlineData("linear 15x128", "ml", 1.1)]
    [InlineData("15x24", "ml", 1.2)]
    [InlineData("15x24", "mmp", 2.0)]
    public void A_search_for_the_slowest_block_in_simavr_comes_near_the_bound_and_not_past_it(
        string shape,
        string decoder,
        double slack
    )
    {
        Shell.Require("simavr");
        Codebook book = FirmwareBuild.Shapes[shape]();
        ResourceUsage usage = Measure(book, "avr", Names.Find<CodecFunction>(decoder)!.Value);
        using var build = new FirmwareBuild(book);
        build.Write("climb.c", File.ReadAllText(Repository.PathOf("tests/SvcEmbedded.Tests/Firmware/climb.c")));
        build.Run(
            "make",
            "BOARD=avr",
            "SOURCES=climb.c svc_tables.c svc_decode.c",
            $"DEFINES=-DDECODE=svc_decode_{decoder}"
        );
        RunResult run = build.Run("simavr", "-m", "atmega328p", "-f", "16000000", "svc-agent-avr.elf");
        Match found = Regex.Match(run.Output + run.Error, @"cycles (\d+) stack (\d+)");

        // The timer in climb.c ticks every 8 cycles, and also counts the call overhead.
        const int Overhead = 32;
        Assert.InRange(Number(found.Groups[1]), usage.Bound.Cycles / slack, usage.Bound.Cycles + Overhead);
        Assert.InRange(Number(found.Groups[2]), usage.StackBytes - 8, usage.StackBytes);
    }

    [Fact]
    public void A_function_that_does_not_fit_is_named_and_the_others_are_measured()
    {
        Require("avr");
        using var work = new Workspace();
        string output = work.Svce("footprint", work.Save(TestCodebooks.Colex(4, 200)), "--board", "avr")
            .Expect(0)
            .Output;
        Assert.Matches(@"avr +svc_encode +\d+", output);
        Assert.Matches("svc_decode_ml is not measured: .*2048 bytes of RAM", output);
    }

    [Fact]
    public void A_users_folder_is_measured_under_its_own_prefix_and_only_for_its_own_codebook()
    {
        Require("rv32");
        using var work = new Workspace();
        work.Svce("emit", work.Save(TestCodebooks.Colex(4, 8)), "--format", "firmware", "--prefix", "up", "-o", "up")
            .Expect(0);
        string[] options = ["--board", "rv32", "--function", "encode", "--sources", "up", "--cflags=-Os"];
        Assert.Matches(@"rv32 +up_encode +\d+", work.Svce(["footprint", "book.json", .. options]).Expect(0).Output);
        work.Save(TestCodebooks.Colex(4, 9));
        Assert.Matches("no tables of codebook", work.Svce(["footprint", "book.json", .. options]).Expect(2).Error);
    }

    private static int Number(Group digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture);

    private static void Require(string board) => Shell.Require(FootprintProfiler.RequiredTools(Board.Find(board)));

    private static ResourceUsage Measure(Codebook book, string board, CodecFunction function)
    {
        Require(board);
        using var profiler = new FootprintProfiler(book, Board.Find(board), "-O2");
        return profiler.Measure(function, TestContext.Current.CancellationToken);
    }
}
