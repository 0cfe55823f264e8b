using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.Harness.Simulated;

/// <summary>
/// A simulated device with its UART, its wire and their injected faults. The caller supplies the time, so the same
/// bench runs in simulated time for the loopback and in real time behind a port.
/// </summary>
internal sealed class SimulatedBench
{
    private const int NoiseBytes = 64;
    private const int NoiseBytesPerFlag = 16;
    private const byte Xon = 0x11;
    private const byte Xoff = 0x13;

    private readonly InjectedFaults faults;
    private readonly SeededRandom random;
    private readonly SimulatedDevice device;
    private readonly FrameParser parser = new();
    private readonly TimeSpan byteTime;

    // The device's transmissions, each with the time at which its last byte reaches the host.
    private readonly Queue<(TimeSpan Due, byte[] Bytes)> output = [];

    // When the device will read each byte that waits in its buffer.
    private readonly Queue<TimeSpan> buffered = [];
    private TimeSpan lastArrival;
    private TimeSpan busyUntil;
    private TimeSpan bootingUntil;
    private long requests;

    /// <summary>Without a baud rate, bytes take no time.</summary>
    public SimulatedBench(Codebook book, InjectedFaults faults, int? baud)
    {
        this.faults = faults;
        random = new SeededRandom(faults.Seed);
        byteTime = baud is int rate ? LinkSettings.WireTime(1, rate) : TimeSpan.Zero;
        Hello hello = SimulatedDevice.MakeHello(
            book,
            faults.MissingOperations,
            faults.AdvertisedWindow ?? faults.BufferBytes
        );
        if (faults.MessageOnly)
            hello = hello with { Stages = hello.Stages & VisibleStages.RequiredOnly.Mask };
        device = new SimulatedDevice(book, hello, faults.RomBits);
        Boot(TimeSpan.Zero);
    }

    /// <summary>The time at which <see cref="Take"/> will next have bytes, given the input so far.</summary>
    public TimeSpan NextDue => output.TryPeek(out (TimeSpan Due, byte[] Bytes) next) ? next.Due : TimeSpan.MaxValue;

    private bool IsBroken =>
        requests
        >= Math.Min(Math.Min(faults.MuteAfter, faults.EchoAfter), Math.Min(faults.BabbleAfter, faults.UnplugAfter));

    public void Send(ReadOnlySpan<byte> bytes, TimeSpan now)
    {
        if (requests >= faults.EchoAfter)
            Transmit([.. bytes], now);
        lastArrival = Later(lastArrival, now);
        foreach (byte value in ApplyLineTranslation(InjectByteErrors([.. bytes])))
        {
            lastArrival += byteTime;
            while (buffered.TryPeek(out TimeSpan read) && read <= lastArrival)
                buffered.Dequeue();
            bool busy = busyUntil > lastArrival;
            bool overflows = busy && buffered.Count >= faults.BufferBytes;
            if (IsBroken || lastArrival < bootingUntil || overflows)
                continue;
            if (busy)
                buffered.Enqueue(busyUntil);
            if (parser.Add(value) is { IsReply: false } request && Fits(request))
                Answer(request, Later(lastArrival, busyUntil));
        }
    }

    /// <summary>The next transmission that has reached the host by now, or no bytes.</summary>
    public byte[] Take(TimeSpan now)
    {
        if (output.Count == 0 && requests >= faults.UnplugAfter)
            throw new UnavailableException("the simulated device was unplugged");
        if (output.Count == 0 && requests >= faults.BabbleAfter)
            Transmit(Noise(), now + TimeSpan.FromMilliseconds(1));
        return NextDue <= now ? output.Dequeue().Bytes : [];
    }

    private static TimeSpan Later(TimeSpan one, TimeSpan other) => one > other ? one : other;

    private bool Fits(Frame request) =>
        Frame.HeaderBytes + request.Payload.Length + Frame.CrcBytes <= faults.MaxFrameBytes;

    /// <summary>Applies the translations of a line that is not in raw mode to the device's input.</summary>
    private IEnumerable<byte> ApplyLineTranslation(IEnumerable<byte> bytes)
    {
        if (faults.XonXoff)
            bytes = bytes.Where(value => value is not (Xon or Xoff));
        return faults.CrToLf ? bytes.Select(value => value == '\r' ? (byte)'\n' : value) : bytes;
    }

    private void Answer(Frame request, TimeSpan now)
    {
        Frame answer = device.Answer(request);
        byte[] reply = answer.ToWire();
        bool counts = request.Type != Frame.HelloType && answer.Type != Frame.RefusalType;
        if (counts)
            requests++;
        if (counts && requests % faults.ResetEvery == 0)
        {
            Transmit(reply[..random.Next(reply.Length)], now);
            Boot(busyUntil);
            return;
        }

        Transmit(reply, Happens(faults.LateProbability) ? now + TimeSpan.FromSeconds(1 + random.NextDouble()) : now);
    }

    private void Boot(TimeSpan now)
    {
        device.Reset();
        bootingUntil = now + TimeSpan.FromSeconds(faults.BootSeconds ?? 0);
        if (faults.BootSeconds is null)
            return;

        // Send noise, and a valid reply that is left over from another run.
        var stale = new Frame(Frame.HelloType, (uint)random.NextBits(), 0, []);
        Frame reply = stale.Reply(new Hello("0123456789abcdef", 0, 0, 0).ToPayload());
        Transmit([.. Noise(), .. reply.ToWire(), .. "boot: ok\r\n"u8], now);
    }

    private void Transmit(byte[] bytes, TimeSpan now)
    {
        busyUntil = Later(busyUntil, now) + (byteTime * bytes.Length);
        output.Enqueue((busyUntil, InjectByteErrors(bytes)));
    }

    private byte[] Noise() => [.. Enumerable.Range(0, NoiseBytes).Select(_ => NoiseByte())];

    private byte NoiseByte() => random.Next(NoiseBytesPerFlag) == 0 ? Frame.Flag : (byte)random.NextBits();

    private byte[] InjectByteErrors(byte[] bytes)
    {
        if (faults.DropProbability + faults.FlipProbability + faults.RepeatProbability == 0)
            return bytes;
        List<byte> arrived = [];
        foreach (byte sent in bytes)
        {
            if (Happens(faults.DropProbability))
                continue;
            byte value = Happens(faults.FlipProbability) ? (byte)(sent ^ (1 << random.Next(8))) : sent;
            arrived.Add(value);
            if (Happens(faults.RepeatProbability))
                arrived.Add(value);
        }

        return [.. arrived];
    }

    private bool Happens(double chance) => chance > 0 && random.NextDouble() < chance;
}
