namespace SvcEmbedded.Tests.Fsk;

/// <summary>
/// A model of a radio chip's SPI port, packet engine and modulator, from its reset state on. It follows the register
/// maps of the makers' drivers, and shares nothing with svce. Any framing other than a preamble fails the test.
/// </summary>
internal abstract class ChipModel
{
    private const int MinPollsPerBurst = 3;
    private const int MaxBytesPerPoll = 5;

    private readonly List<byte> sent = [];
    private FskBurst? onAir;
    private int burstBytes;

    /// <summary>The bursts that were sent to their end.</summary>
    public List<FskBurst> Bursts { get; } = [];

    /// <summary>Whether the transmitter is on.</summary>
    public bool IsTransmitting { get; protected set; }

    protected List<byte> Fifo { get; } = [];

    /// <summary>The chip's flag for the end of a burst.</summary>
    protected bool IsSent { get; set; }

    public static ChipModel Of(string chip) =>
        chip switch
        {
            "sx1276" => new Sx1276Model(),
            "rfm69" => new Rfm69Model(),
            "sx1262" => new Sx1262Model(),
            "cc1101" => new Cc1101Model(),
            _ => throw new ArgumentOutOfRangeException(nameof(chip)),
        };

    /// <summary>Runs one SPI transfer, and returns the last byte that the chip sends back.</summary>
    public abstract byte Transfer(byte[] bytes);

    protected void StartBurst(int preambleBits, int length, double bitRate, double deviationHz, double? bt)
    {
        bool[] preamble = [.. Enumerable.Range(0, preambleBits).Select(int.IsOddInteger)];
        onAir = new FskBurst(preamble, preambleBits, bitRate, deviationHz, bt);
        burstBytes = length;
        sent.Clear();
        IsTransmitting = true;
    }

    /// <summary>Sends a few bytes from the FIFO, as a status is read. Returns whether the burst ends now.</summary>
    protected bool PassTime()
    {
        if (!IsTransmitting || onAir is null)
            return false;
        int perPoll = Math.Clamp(burstBytes / MinPollsPerBurst, 1, MaxBytesPerPoll);
        int count = Math.Min(perPoll, burstBytes - sent.Count);
        Assert.True(count <= Fifo.Count, "the FIFO ran empty on the air");
        sent.AddRange(Fifo[..count]);
        Fifo.RemoveRange(0, count);
        if (sent.Count < burstBytes)
            return false;
        Assert.Empty(Fifo);
        IEnumerable<bool> bits = sent.SelectMany(value => $"{value:B8}").Select(bit => bit == '1');
        Bursts.Add(onAir with { Bits = [.. onAir.Bits, .. bits] });
        onAir = null;
        return true;
    }
}
