namespace SvcEmbedded.Tests.Fsk;

internal sealed class Cc1101Model : ChipModel
{
    private const double CrystalHz = 26e6;

    private readonly byte[] registers = new byte[0x2F];

    public Cc1101Model()
    {
        registers[0x06] = 0xFF;
        registers[0x08] = 0x45;
        registers[0x12] = 0x02;
        registers[0x18] = 0x04;
    }

    public override byte Transfer(byte[] bytes)
    {
        const byte MarcStateIdle = 0x01;
        const byte MarcStateTx = 0x13;
        switch (bytes)
        {
            case [0x35]: // STX
                Transmit();
                break;
            case [0x36]: // SIDLE
                IsTransmitting = false;
                break;
            case [0x3B]: // SFTX
                Fifo.Clear();
                break;
            case [0x7F, .. byte[] data]: // a burst write to the FIFO
                Fifo.AddRange(data);
                Assert.InRange(Fifo.Count, 1, 64);
                break;
            case [0xF5, _]: // a read of MARCSTATE
                IsTransmitting &= !PassTime();
                return IsTransmitting ? MarcStateTx : MarcStateIdle;
            case [0xFA, _]: // a read of TXBYTES
                IsTransmitting &= !PassTime();
                return (byte)Fifo.Count;
            default:
                Assert.Equal(2, bytes.Length);
                registers[bytes[0]] = bytes[1];
                break;
        }

        return 0;
    }

    private void Transmit()
    {
        int format = (registers[0x12] >> 4) & 7;
        Assert.True(format is 0 or 1, "neither 2-FSK nor GFSK");
        Assert.True((registers[0x12] & 0x0B) == 0, "a Manchester code, or a preamble and a sync word");
        Assert.True((registers[0x08] & 0x77) == 0, "whitening, a serial mode, a CRC or no fixed length");
        Assert.True((registers[0x18] & 0x30) == 0x10, "the synthesiser is not calibrated");
        StartBurst(
            preambleBits: 0,
            length: registers[0x06],
            bitRate: (256 + registers[0x11]) * Math.Pow(2, (registers[0x10] & 15) - 28) * CrystalHz,
            deviationHz: (8 + (registers[0x15] & 7)) * Math.Pow(2, ((registers[0x15] >> 4) & 7) - 17) * CrystalHz,
            bt: format == 1 ? 0.5 : null
        );
    }
}
