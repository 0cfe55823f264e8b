using System.Globalization;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Tests.Firmware;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Harness;

/// <summary>The worked example of the docs, whose figures were computed independently of the model.</summary>
public class SpecificationTests
{
    private static readonly Codebook Book = CodebookFile.Load(Repository.Golden("example-v1.json"));

    [Theory]
    [InlineData("encode")]
    [InlineData("decode")]
    [InlineData("blind")]
    public void The_stages_are_those_of_the_example(string block)
    {
        Dictionary<string, string> stated = Docs.Values("docs/arithmetic.md", block);
        short[] Samples(string name) =>
            [.. stated[name].Split(' ').Select(value => short.Parse(value, CultureInfo.InvariantCulture))];
        Stimulus input = block switch
        {
            "encode" => Stimulus.Encode("", 2),
            "blind" => Stimulus.Decode("", DecoderType.Blind, Samples("y"), []),
            _ => Stimulus.Decode("", DecoderType.Ml, Samples("y"), Samples("h")),
        };
        int[] outputs = new VectorMaker(Book).Run(input).Outputs;
        foreach (StageSlot slot in new StageLayout(Book)[input.Operation])
            Assert.Equal(stated[slot.Stage.Name()], string.Join(' ', slot.Slice(outputs).ToArray()));
    }

    [Fact]
    public void The_fingerprint_is_that_of_the_example()
    {
        Dictionary<string, byte[]> stated = Docs.Values("docs/files.md", "fingerprint")
            .ToDictionary(line => line.Key, line => Hex(line.Value));
        Assert.Equal(stated["fingerprint"], SHA256.HashData([.. stated["descriptor"], .. stated["packed"]])[..8]);
        Assert.Equal(stated["fingerprint"], Convert.FromHexString(Book.Fingerprint));
        Assert.Equal(stated["packed"], Book.Matrix.Packed);
    }

    [Theory]
    [InlineData(0, "./svc-agent", "-DSVC_NO_BLIND -DSVC_NO_FIFO -DSVC_NO_PACKET")]
    [InlineData(0, "svce device book.json --fault buffer=64,no-blind,no-fifo,no-packet", "")]
    [InlineData(1, "./svc-agent", "-DSVC_NO_FIFO -DSVC_NO_PACKET")]
    [InlineData(1, "svce device book.json --fault buffer=64,no-fifo,no-packet", "")]
    [InlineData(2, "./svc-agent", "-DSVC_NO_PACKET")]
    [InlineData(2, "svce device book.json --fault buffer=64,no-packet", "")]
    public void A_device_sends_the_bytes_of_the_example(int example, string device, string defines)
    {
        string wire = Docs.Blocks("docs/protocol.md", "wire")[example];
        byte[] From(string side) =>
            [.. Regex.Matches(wire, side + @"((?:\s+[0-9a-f]{2}\b)+)").SelectMany(match => Hex(match.Groups[1].Value))];
        using var build = new FirmwareBuild(Book);
        build.Make($"-O1 {defines}", "WINDOW=64");
        File.WriteAllText(Path.Combine(build.Root, "book.json"), Book.ToJson());

        // Each request waits for its reply, as the window demands.
        using System.Diagnostics.Process process = Shell.Start(build.Root, "sh", ["-c", device]);
        using var replies = new BinaryReader(process.StandardOutput.BaseStream);
        List<byte> received = [];
        foreach (
            byte[] request in Regex
                .Matches(wire, @"host((?:\s+[0-9a-f]{2}\b)+)")
                .Select(match => Hex(match.Groups[1].Value))
        )
        {
            process.StandardInput.BaseStream.Write(request);
            process.StandardInput.BaseStream.Flush();
            received.Add(replies.ReadByte());
            do
            {
                received.Add(replies.ReadByte());
            } while (received[^1] != 0x7E);
        }

        process.StandardInput.Close();
        Assert.NotEmpty(received);
        Assert.Equal(From("device"), received);
    }

    private static byte[] Hex(string text) => Convert.FromHexString(Regex.Replace(text, @"\s", ""));
}
