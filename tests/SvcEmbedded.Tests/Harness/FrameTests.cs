using CsCheck;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Harness.Simulated;
using SvcEmbedded.Tests.Firmware;

namespace SvcEmbedded.Tests.Harness;

public class FrameTests
{
    private static readonly Gen<byte[]> Bytes = Gen.OneOf(Gen.Byte, Gen.Byte[Frame.Escape, Frame.Flag]).Array[0, 80];

    [Fact]
    public void A_frame_is_found_after_any_noise() =>
        Gen.Select(Bytes, Bytes, Gen.UInt)
            .Sample(
                (noise, payload, nonce) =>
                {
                    Frame found = Parse([.. noise, .. new Frame(3, nonce, ~nonce, payload).ToWire()])[^1];
                    Assert.Equal((3, nonce, ~nonce), (found.Type, found.Nonce, found.Sequence));
                    Assert.Equal(payload, found.Payload);
                },
                seed: "0000000000a1",
                iter: 2000,
                threads: 1
            );

    [Fact]
    public void No_flipped_lost_or_doubled_byte_gives_a_frame()
    {
        byte[] wire = new Frame(2, 0x7E7D_0001, 5, [0x7E, 0x5E, 0x7D, 0x5D, 0, 1]).ToWire();
        for (int at = 1; at < wire.Length - 1; at++)
        {
            Assert.Empty(Parse([.. wire[..at], .. wire[(at + 1)..]]));
            Assert.Empty(Parse([.. wire[..(at + 1)], .. wire[at..]]));
            for (int bit = 0; bit < 8; bit++)
                Assert.Empty(Parse([.. wire[..at], (byte)(wire[at] ^ (1 << bit)), .. wire[(at + 1)..]]));
        }
    }

    [Fact]
    public void An_endless_frame_is_dropped_and_the_next_is_found() =>
        Assert.Equal(9u, Assert.Single(Parse([.. new byte[200_000], .. new Frame(1, 9, 0, []).ToWire()])).Nonce);

    [Fact]
    public void The_C_agent_and_the_simulated_device_answer_odd_requests_alike()
    {
        Codebook book = TestCodebooks.Colex(4, 4);
        var random = new SeededRandom(1);
        List<byte> input = [];
        for (uint sequence = 0; sequence < 5000; sequence++)
        {
            byte[] payload =
            [
                .. Enumerable
                    .Range(0, new[] { 0, 1, 2, 2, 11, 11, 31, 32, 32 }[random.Next(9)])
                    .Select(_ => (byte)(random.Next(3) == 0 ? random.Next(256) : random.Next(5))),
            ];
            if (payload.Length == 11)
                payload[^1] = 0;
            List<byte> wire =
            [
                .. new Frame(
                    random.Next(20) == 0 ? random.Next(256) : random.Next(7),
                    (uint)random.Next(20) / 19,
                    sequence,
                    payload
                ).ToWire(),
            ];
            if (random.Next(10) == 0)
                wire.InsertRange(
                    random.Next(wire.Count),
                    Enumerable.Repeat(
                        random.Next(2) == 0 ? Frame.Escape : (byte)random.Next(256),
                        1 + (random.Next(2) * 99)
                    )
                );
            input.AddRange(wire);
        }

        using var build = new FirmwareBuild(book);
        build.Make("-O1 -fsanitize=address,undefined -fno-sanitize-recover=all");
        File.WriteAllBytes(Path.Combine(build.Root, "in"), [.. input]);
        build.Run("sh", "-c", "./svc-agent <in >out");
        var device = new SimulatedDevice(book, SimulatedDevice.MakeHello(book, lacks: [], window: 4000));
        Frame[] replies = [.. Parse([.. input]).Where(frame => !frame.IsReply).Select(device.Answer)];
        Assert.Equal(replies.SelectMany(reply => reply.ToWire()), File.ReadAllBytes(Path.Combine(build.Root, "out")));
        Assert.Equal([0x81, 0x82, 0x83, 0x84, 0x85, 0xFF], replies.Select(reply => reply.Type).Distinct().Order());
    }

    private static Frame[] Parse(byte[] bytes) => [.. bytes.Select(new FrameParser().Add).OfType<Frame>()];
}
