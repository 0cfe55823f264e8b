using System.Buffers.Binary;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Tests.Firmware;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Hdl;

public class AgentTests
{
    private const uint Nonce = 0x7D7E1234;

    private static readonly Codebook Small = TestCodebooks.Colex(3, 5);

    [Theory]
    [InlineData("1 bit, 2 chips")]
    [InlineData("33 chips, wide")]
    [InlineData("64 chips, spare columns")]
    [InlineData("grouped 15x128")]
    [InlineData("grouped, uneven")]
    [InlineData("256 chips")]
    public void It_shows_every_stage_and_makes_seeded_vectors_with_no_retry(string shape)
    {
        Codebook book = FirmwareBuild.Shapes[shape]();
        using var build = new HdlBuild(book);
        VerificationResult result = build
            .Verify(build.TargetFor("icarus"), HdlBuild.SampledVectors(book, 5), seeded: 10)
            .Expect(Verdict.Pass);
        Assert.Equal([Operation.Encode, Operation.Ml], result.Tested);
        Assert.Equal(
            Names.All<Stage>().Except(["fifo", "codewords", "packet"]),
            TextReport.Stages(result, shown: true)
        );
        Assert.Equal(new LinkCounters(), result.Link);
    }

    [Fact]
    public void It_refuses_and_drops_what_the_protocol_says()
    {
        using var build = new HdlBuild(Small);
        using ILink link = build.TargetFor("icarus").Open(new LinkSettings(), TestContext.Current.CancellationToken);
        byte[] encode = new Frame(2, Nonce, 7, [1, 0]).ToWire();

        Assert.Equal("ff 01", Ask(9, []));
        Assert.StartsWith($"81 01{Small.Fingerprint}2cff03", Ask(1, new byte[5000]), StringComparison.Ordinal);
        Assert.Equal("ff 01", Send(new Frame(2, Nonce + 1, 0, [1, 0]).ToWire()));
        Assert.Equal("ff 02", Ask(0, []));
        Assert.Equal("ff 02", Ask(4, new byte[40]));
        Assert.Equal("ff 02", Ask(5, Seeded(operation: 4, count: 1)));
        Assert.Equal("ff 02", Ask(5, Seeded(operation: 5, count: 1)));
        Assert.Equal("ff 03", Ask(5, [4]));
        Assert.Equal("ff 03", Ask(2, [8, 0]));
        Assert.Equal("ff 03", Ask(2, [1, 0, 0]));
        Assert.Equal("ff 03", Ask(3, new byte[39]));
        Assert.Equal("ff 03", Ask(3, new byte[40 + 4096]));
        Assert.Equal("85 00000000", Ask(5, Seeded(operation: 3, count: 0)));

        byte[] wrongCrc = [.. encode[..^2], (byte)(encode[^2] ^ 1), 0x7E];
        byte[] unfinishedEscape = [.. encode[..^1], 0x7D, 0x7E];
        byte[] tooShort = [0x7E, 0, 0, 0, 0, 0x7E];
        byte[] echo = new Frame(0x82, Nonce, 0, [1, 0]).ToWire();
        Assert.Equal("", Send([.. wrongCrc, .. unfinishedEscape, .. tooShort, .. echo, .. "boot}"u8]));

        // Message 1 has the support (0, 2).
        Assert.StartsWith("82 00000200", Send(encode), StringComparison.Ordinal);

        string Ask(int type, byte[] payload) => Send(new Frame(type, Nonce, 0, payload).ToWire());

        string Send(byte[] wire)
        {
            link.Write(wire);
            var parser = new FrameParser();
            TimeSpan deadline = link.Now + TimeSpan.FromSeconds(0.1);
            while (link.Now < deadline)
            {
                if (link.Read(deadline - link.Now).Select(parser.Add).OfType<Frame>().ToArray() is [Frame reply])
                    return $"{reply.Type:x2} {Convert.ToHexStringLower(reply.Payload)}";
            }

            return "";
        }
    }

    [Fact]
    public void A_users_slow_core_that_shows_only_its_message_takes_the_place_of_ours()
    {
        using var build = new HdlBuild(Small);
        File.Delete(build.Work["svc_decoder.v"]);
        build.Replace("svc_dut_encoder.v", "stages = 16'h0003", "stages = 0");
        build.Replace("svc_dut_decoder.v", "stages = 16'h03fc", "stages = 16'h0040");
        string wrapper = build.Work.Read("svc_dut_decoder.v");
        build.Replace(
            "svc_dut_decoder.v",
            wrapper[wrapper.IndexOf("svc_decoder core", StringComparison.Ordinal)..],
            "own_decoder core (.*);\nendmodule\n"
        );
        build.Work.Write("own.sv", "`define SVC_DECODER_WAIVES \"tlast\"\n" + OwnDecoder);
        VerificationResult result = build
            .Verify(build.TargetFor("icarus"), HdlBuild.SampledVectors(Small, 40), seeded: 8)
            .Expect(Verdict.Pass);
        Assert.Equal([Operation.Ml], result.Tested);
        Assert.Equal(["message"], TextReport.Stages(result, shown: true));
    }

    [Theory]
    [InlineData("svc_decoder.v", "{3'b0, shift}", "8'bx", "unknown bits")]
    [InlineData("svc_decoder.v", "endmodule", "oops\nendmodule", "svc_decoder.v:")]
    [InlineData(
        "svc_decoder.v",
        "if (decided)",
        "if (decided) begin $display(\"why\"); $finish; end else if (0)",
        "why"
    )]
    [InlineData(
        "svc_decoder.v",
        "endmodule",
        "reg a = 0;\nalways @(decided) while (decided) a = !a;\nendmodule",
        "loop"
    )]
    public void A_design_that_cannot_answer_is_an_error_that_says_why(
        string file,
        string right,
        string wrong,
        string why
    )
    {
        using var build = new HdlBuild(Small);
        build.Replace(file, right, wrong);
        var brief = new LinkSettings { Timeout = TimeSpan.FromSeconds(why == "loop" ? 0.1 : 1) };
        VerificationResult result = build.Verify(
            build.TargetFor("icarus"),
            HdlBuild.SampledVectors(Small, 3),
            settings: brief
        );
        Assert.Contains(why, result.Expect(Verdict.Error).Error, StringComparison.Ordinal);
    }

    /// <summary>A brute-force decoder written from docs/arithmetic.md, which tries one message per clock.</summary>
    private static string OwnDecoder =>
        $$"""
            module own_decoder (
                input wire clk, rst, s_axis_tvalid, m_axis_tready, input wire [63:0] s_axis_tdata,
                output wire s_axis_tready, m_axis_tvalid, output wire [63:0] m_axis_tdata
            );
                localparam [39:0] MATRIX = 40'h{{Convert.ToHexString([.. Small.Matrix.Packed.ToArray().Reverse()])}};
                longint z [0:9], value, metric, best;
                int chip, shift, a, b, tried, message;
                assign s_axis_tready = chip < 5;
                assign m_axis_tvalid = tried == 8;
                assign m_axis_tdata = message;

                function longint limit(input longint x, input longint most);
                    return x > most ? most : x < -most ? -most : x;
                endfunction
                function longint part(input int n);
                    return limit($signed(s_axis_tdata[16*n +: 16]), 32767);
                endfunction

                always @(posedge clk) begin
                    if (rst || (m_axis_tvalid && m_axis_tready)) begin
                        chip <= 0; tried <= 0; shift = 0; a = 0; b = 1;
                    end else if (s_axis_tvalid && s_axis_tready) begin
                        z[2*chip] = part(2) * part(0) + part(3) * part(1);
                        z[2*chip + 1] = part(2) * part(1) - part(3) * part(0);
                        for (int n = 2*chip; n < 2*chip + 2; n++)
                            while ((z[n] < 0 ? -z[n] : z[n]) >> shift > 127) shift++;
                        chip <= chip + 1;
                    end else if (chip == 5 && tried < 8) begin
                        metric = 0;
                        for (int n = 0; n < 10; n++) begin
                            value = limit((z[n] + ((1 << shift) >>> 1)) >>> shift, 127);
                            metric += MATRIX[8 * (n % 2 ? b : a) + n / 2] ? -value : value;
                        end
                        if (tried == 0 || metric > best) begin best = metric; message <= tried; end
                        a++;
                        if (a == b) begin a = 0; b++; end
                        tried <= tried + 1;
                    end
                end
            endmodule
            """;

    private static byte[] Seeded(byte operation, ushort count)
    {
        var payload = new byte[11];
        payload[0] = operation;
        BinaryPrimitives.WriteUInt16LittleEndian(payload.AsSpan(9), count);
        return payload;
    }
}
