using System.Globalization;
using System.Text.RegularExpressions;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Tests.Hdl;

/// <summary>
/// Synthesis and board tests. Routing takes minutes at 11 bits, so benchmarks/fpga.sh measures timing and utilisation
/// at that size.
/// </summary>
public class SynthesisTests
{
    /// <summary>A stand-in agent that drives the board's UART pins, as a host with its own baud clock would.</summary>
    private const string BoardBehindUart = """
        `timescale 1ns / 1ps
        module pins_agent (
            input wire clk, input wire rst, input wire [15:0] window,
            input wire [7:0] s_axis_tdata, input wire s_axis_tvalid, output reg s_axis_tready = 1,
            output reg [7:0] m_axis_tdata, output reg m_axis_tvalid = 0, input wire m_axis_tready
        );
            reg rx = 1;
            wire tx;
            svc_icebreaker BOARD board (.clk(clk), .button_n(1'b1), .rx(rx), .tx(tx));

            localparam real BIT = CLOCKS * 10.0;
            reg [9:0] frame;
            always @(posedge clk) if (s_axis_tvalid && s_axis_tready) begin
                frame = {1'b1, s_axis_tdata, 1'b0};
                s_axis_tready <= 0;
                repeat (10) begin rx <= frame[0]; frame = frame >> 1; #BIT; end
                s_axis_tready <= 1;
            end

            always @(negedge tx) begin
                #(BIT / 2) repeat (8) #BIT m_axis_tdata = {tx, m_axis_tdata[7:1]};
                #BIT @(posedge clk) m_axis_tvalid <= tx;
                @(posedge clk) m_axis_tvalid <= 0;
            end
        endmodule
        """;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_synthesised_netlist_passes(bool grouped)
    {
        Assert.SkipUnless(TestHarness.SoakFactor > 1 || grouped, "only where SOAK is set");
        Shell.Require("yosys");
        Codebook book = grouped ? TestCodebooks.Random(Mapping.Grouped(11, 3, 3), 25) : TestCodebooks.Colex(11, 25);
        using var build = new HdlBuild(book);
        build.Make("netlist").Expect(0);
        string netlist = build.Work.Read("build/netlist/svc_agent.v");
        Assert.Contains("SB_MAC16", netlist, StringComparison.Ordinal);
        Assert.Contains("SB_RAM40_4K", netlist, StringComparison.Ordinal);
        bool isSoak = TestHarness.SoakFactor > 1;
        Target target = build.TargetFor(isSoak ? "verilator" : "icarus", "build/netlist");
        build
            .Verify(
                target,
                HdlBuild.SampledVectors(book, isSoak ? int.MaxValue : 3),
                seeded: 2 * TestHarness.SoakFactor
            )
            .Expect(Verdict.Pass);
    }

    // 12 MHz over 115,200 baud is 104.17 clocks per bit. The other cases are a host 3% fast and a host 3% slow.
    [Theory]
    [InlineData("", 104.17, 1)]
    [InlineData("#(16)", 15.52, 2)]
    [InlineData("#(16)", 16.48, 2)]
    public void The_board_passes_through_its_UART_pins(string parameter, double hostClocksPerBit, int vectors)
    {
        Codebook book = TestCodebooks.Colex(1, 2);
        using var build = new HdlBuild(book);
        build.Work.Bash("mv svc_agent.v agent.v && cp boards/icebreaker/*.v .").Expect(0);
        string host = BoardBehindUart
            .Replace("BOARD", parameter, StringComparison.Ordinal)
            .Replace("CLOCKS", hostClocksPerBit.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal);
        build.Work.Write("pins_agent.v", host);

        // One second of link time is about 100,000 simulated clocks.
        var settings = new LinkSettings { Baud = (int)(100_000 / hostClocksPerBit) };
        VerificationResult result = build.Verify(
            build.TargetFor("icarus"),
            HdlBuild.SampledVectors(book, vectors),
            settings: settings
        );
        Assert.Equal(new LinkCounters(), result.Expect(Verdict.Pass).Link);
    }

    [Fact]
    public void The_Makefile_yields_a_bitstream_that_meets_the_boards_clock()
    {
        Shell.Require("yosys", "nextpnr-ice40", "icepack");
        using var build = new HdlBuild(TestCodebooks.Colex(2, 4, profile: new() { SampleBits = 4, SoftBits = 3 }));
        Match report = Regex.Match(build.Make().Expect(0).Output, @"placed: \d+ logic cells.* (\S+) MHz");
        Assert.InRange(double.Parse(report.Groups[1].Value, CultureInfo.InvariantCulture), 12, 100);

        // A multiplier with no register would show as a second clock, and the path through it would go untimed.
        Assert.DoesNotContain("PACKER_GND_NET'", build.Work.Read("build/icebreaker.log"), StringComparison.Ordinal);

        // Every iCE40 bitstream has this preamble near its start.
        byte[] bitstream = File.ReadAllBytes(build.Work["build/icebreaker.bin"]);
        Assert.Contains("7EAA997E", Convert.ToHexString(bitstream[..64]), StringComparison.Ordinal);
    }
}
