namespace SvcEmbedded.Tests.Fsk;

/// <summary>The SPI port and the modes that the SX1276 and the RFM69 share.</summary>
internal abstract class SemtechRegisterModel(int fifoBytes, int irqFlags2) : ChipModel
{
    protected const double CrystalHz = 32e6;
    protected const double StepHz = 61.03515625;

    protected static double?[] Filters { get; } = [null, 1, 0.5, 0.3];

    protected byte[] Registers { get; } = new byte[128];

    protected abstract bool IsInTransmitMode { get; }

    protected abstract int FifoThreshold { get; }

    public override byte Transfer(byte[] bytes)
    {
        int address = bytes[0] & 0x7F;
        if (bytes[0] < 0x80)
        {
            Assert.Equal((irqFlags2, 2), (address, bytes.Length));
            IsSent |= PassTime();
            return (byte)(0x40 | (Fifo.Count > FifoThreshold ? 0x20 : 0) | (IsSent ? 0x08 : 0));
        }

        if (address == 0)
        {
            Fifo.AddRange(bytes[1..]);
            Assert.InRange(Fifo.Count, 1, fifoBytes);
            return 0;
        }

        bytes.AsSpan(1).CopyTo(Registers.AsSpan(address));
        if (!IsInTransmitMode)
            (IsTransmitting, IsSent) = (false, false);
        else if (!IsTransmitting)
            Transmit();
        return 0;
    }

    protected abstract void Transmit();

    protected int Word(int address) => (Registers[address] << 8) | Registers[address + 1];

    protected void AssertStarts(int fifoThresh) =>
        Assert.True(fifoThresh >= 0x80 || Fifo.Count > FifoThreshold, "the FIFO is below its start level");
}

internal sealed class Sx1276Model : SemtechRegisterModel
{
    public Sx1276Model()
        : base(fifoBytes: 64, irqFlags2: 0x3F)
    {
        Registers[0x26] = 0x03;
        Registers[0x27] = 0x93;
        Registers[0x30] = 0x90;
        Registers[0x31] = 0x40;
        Registers[0x32] = 0x40;
        Registers[0x35] = 0x0F;
    }

    protected override bool IsInTransmitMode => (Registers[0x01] & 7) == 3;

    protected override int FifoThreshold => Registers[0x35] & 0x3F;

    protected override void Transmit()
    {
        Assert.True((Registers[0x01] & 0xE0) == 0, "LoRa or OOK");
        Assert.True((Registers[0x27] & 0x10) == 0, "a sync word");
        Assert.True((Registers[0x30] & 0xF0) == 0, "a length byte, a line code or a CRC");
        Assert.True((Registers[0x31] & 0x68) == 0x40, "not the plain packet mode");
        AssertStarts(Registers[0x35]);
        StartBurst(
            preambleBits: 8 * Word(0x25),
            length: Word(0x31) & 0x7FF,
            bitRate: CrystalHz / (Word(0x02) + ((Registers[0x5D] & 15) / 16.0)),
            deviationHz: StepHz * (Word(0x04) & 0x3FFF),
            Filters[(Registers[0x0A] >> 5) & 3]
        );
    }
}

internal sealed class Rfm69Model : SemtechRegisterModel
{
    public Rfm69Model()
        : base(fifoBytes: 66, irqFlags2: 0x28)
    {
        Registers[0x2D] = 0x03;
        Registers[0x2E] = 0x98;
        Registers[0x37] = 0x10;
        Registers[0x38] = 0x40;
        Registers[0x3C] = 0x0F;
    }

    protected override bool IsInTransmitMode => (Registers[0x01] & 0x1C) == 0x0C;

    protected override int FifoThreshold => Registers[0x3C] & 0x7F;

    protected override void Transmit()
    {
        Assert.True((Registers[0x02] & 0x78) == 0, "OOK, or not the packet mode");
        Assert.True((Registers[0x2E] & 0x80) == 0, "a sync word");
        Assert.True((Registers[0x37] & 0xF0) == 0, "a length byte, a line code or a CRC");
        AssertStarts(Registers[0x3C]);
        StartBurst(
            preambleBits: 8 * Word(0x2C),
            length: Registers[0x38],
            bitRate: CrystalHz / Word(0x03),
            deviationHz: StepHz * (Word(0x05) & 0x3FFF),
            Filters[Registers[0x02] & 3]
        );
    }
}

internal sealed class Sx1262Model : ChipModel
{
    private static readonly Dictionary<int, int> ParameterBytes = new()
    {
        [0x02] = 2,
        [0x08] = 8,
        [0x12] = 3,
        [0x80] = 1,
        [0x83] = 3,
        [0x8A] = 1,
        [0x8B] = 8,
        [0x8C] = 9,
        [0x8F] = 2,
    };
    private static readonly Dictionary<int, double?> Filters = new()
    {
        [0x00] = null,
        [0x08] = 0.3,
        [0x09] = 0.5,
        [0x0A] = 0.7,
        [0x0B] = 1,
    };

    // The parameters that each command last had.
    private readonly Dictionary<int, byte[]> parameters = [];

    public override byte Transfer(byte[] bytes)
    {
        const int WriteBuffer = 0x0E;
        if (bytes[0] == WriteBuffer)
        {
            Assert.Equal(parameters[0x8F][0], bytes[1]);
            Fifo.AddRange(bytes[2..]);
            return 0;
        }

        Assert.Equal(ParameterBytes[bytes[0]], bytes.Length - 1);
        parameters[bytes[0]] = bytes[1..];
        switch (bytes[0])
        {
            case 0x02: // ClearIrqStatus
                IsSent &= (bytes[2] & 1) == 0;
                break;
            case 0x12: // GetIrqStatus
                IsSent |= PassTime() && (parameters[0x08][1] & 1) != 0;
                return (byte)(IsSent ? 1 : 0);
            case 0x80: // SetStandby
                IsTransmitting = false;
                break;
            case 0x83: // SetTx
                Transmit();
                break;
            case 0x8B or 0x8C: // The modulation and the packet depend on the packet type.
                Assert.Equal([0], parameters[0x8A]);
                break;
        }

        return 0;
    }

    private static int Number(byte[] bytes) => bytes.Aggregate(0, (number, next) => (number << 8) | next);

    private void Transmit()
    {
        byte[] modulation = parameters[0x8B];
        byte[] packet = parameters[0x8C];
        Assert.True(packet[3] == 0, "a sync word");
        Assert.True(packet[4] == 0 && packet[5] == 0, "an address or a length byte");
        Assert.True(packet[7] == 1 && packet[8] == 0, "a CRC or whitening");
        StartBurst(
            preambleBits: Number(packet[..2]),
            length: packet[6],
            bitRate: 1.024e9 / Number(modulation[..3]),
            deviationHz: Number(modulation[5..]) * 0.95367431640625,
            Filters[modulation[3]]
        );
    }
}
