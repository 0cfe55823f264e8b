using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Harness.Simulated;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Fuzz;

/// <summary>Fuzz targets for the frame parser, the simulated device and the host's session.</summary>
internal static class WireTargets
{
    /// <summary>The codebook of the documented example, which the seeds are for.</summary>
    public static Codebook Example() =>
        new(new SpreadingMatrix(4, 4, [0x00, 0x0A, 0x0C, 0x06]), Mapping.Colex(2), new Profile());

    /// <summary>
    /// Parses the raw bytes, and then the same bytes wrapped in a valid frame, since a fuzzer cannot guess a CRC.
    /// </summary>
    public static void Frames(byte[] bytes)
    {
        var parser = new FrameParser();
        var device = new SimulatedDevice(Example(), SimulatedDevice.MakeHello(Example(), lacks: [], window: 0));
        var valid = new Frame(bytes.FirstOrDefault(), 0, 0, [.. bytes.Skip(1).Take(100)]);
        byte[] wire = [.. bytes, .. new Frame(Frame.HelloType, 0, 0, []).ToWire(), .. valid.ToWire()];
        Frame[] found = [.. wire.Select(parser.Add).OfType<Frame>()];
        if (!found[^1].ToWire().SequenceEqual(valid.ToWire()))
            throw new InvalidOperationException("a sound frame was lost");

        // Long seeded batches cost time and reach nothing new.
        foreach (
            Frame request in found.Where(frame =>
                !frame.IsReply && !(frame.Type == Frame.SeededType && Payloads.ParseSeeded(frame.Payload)?.Count > 16)
            )
        )
            device.Answer(request);
    }

    /// <summary>
    /// A whole verification run, in which the fuzz input selects how each reply of a good device is altered.
    /// </summary>
    public static void Session(byte[] bytes)
    {
        Codebook book = Example();
        TestVector[] vectors =
        [
            .. new VectorMaker(book).RunAll(
                Enum.GetValues<Operation>().SelectMany(operation => new SeededVectors(operation, 0, 0, 2).Inputs(book))
            ),
        ];
        var plan = new TestPlan(
            new VectorSource(vectors, Enum.GetValues<Operation>().ToDictionary(operation => operation, _ => 2L))
        )
        {
            SeededCount = 15,
        };
        using var link = new FuzzedLink(
            new SimulatedDevice(book, SimulatedDevice.MakeHello(book, lacks: [], window: 100)),
            new Queue<byte>(bytes)
        );
        VerificationResult result = Verifier.Verify(book, new Target("", (_, _) => link), new LinkSettings(), plan);
        if (result.Verdict == Verdict.Mismatch && !link.HasForgedFrame)
            throw new InvalidOperationException("a link fault was taken for a mismatch");
    }

    private sealed class FuzzedLink(SimulatedDevice device, Queue<byte> script) : ILink
    {
        private readonly FrameParser parser = new();
        private readonly Queue<byte[]> output = [];
        private readonly List<Frame> earlier = [];

        public TimeSpan Now { get; private set; }

        /// <summary>Whether a frame was altered and given a valid CRC, which no real link does.</summary>
        public bool HasForgedFrame { get; private set; }

        public uint NewNonce() => 1;

        public void Write(ReadOnlySpan<byte> bytes)
        {
            foreach (byte value in bytes)
            {
                if (parser.Add(value) is Frame request)
                    output.Enqueue(Alter(device.Answer(request)));
            }
        }

        public byte[] Read(TimeSpan timeout)
        {
            Now += output.Count == 0 ? timeout : TimeSpan.FromMilliseconds(1);
            return output.TryDequeue(out byte[]? bytes) ? bytes : [];
        }

        public void Dispose() { }

        private byte Next() => script.TryDequeue(out byte value) ? value : (byte)0;

        private byte[] Alter(Frame reply)
        {
            earlier.Add(reply);
            int action = Next() % 10;
            HasForgedFrame |= action >= 6;
            if (action == 5)
                device.Reset();
            return action switch
            {
                1 => [],
                2 => earlier[Next() % earlier.Count].ToWire(),
                3 => [.. reply.ToWire(), .. earlier[Next() % earlier.Count].ToWire()],
                4 => Changed(reply.ToWire()),
                6 => (reply with { Type = Next() }).ToWire(),
                7 => (reply with { Sequence = Next() }).ToWire(),
                8 => (reply with { Payload = Changed(reply.Payload) }).ToWire(),
                9 => (reply with { Payload = [.. reply.Payload.Take(Next())] }).ToWire(),
                _ => reply.ToWire(),
            };
        }

        private byte[] Changed(byte[] bytes)
        {
            byte[] copy = [.. bytes];
            copy[Next() % copy.Length] = Next();
            return copy;
        }
    }
}
