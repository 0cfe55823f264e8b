using System.Numerics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;

namespace SvcEmbedded.Radio.Packets;

/// <summary>Measures a subtracted packet for its row.</summary>
internal sealed class PacketMeter(Codebook book, CodewordSpan span, Baseband residual)
{
    private readonly SymbolReader reader = new(residual, span.Modulation, book.Chips);
    private readonly SymbolDecoder decoder = new(book, span.Modulation.Kind);
    private readonly ChipWeights equalWeights = new(book.Chips);

    /// <summary>
    /// The power per chip of the noise and distortion, and the fixed-point decoder's least confident decision.
    /// </summary>
    public (double Noise, Decision Weakest) Measure(PacketEstimate packet)
    {
        var left = new Complex[reader.Symbols];
        var symbols = new Complex[reader.Symbols];
        var signs = new short[2 * book.Chips];
        NoiseEnergy noise = default;
        List<Decision> decisions = [];
        foreach ((TrackState state, int message) in packet.States.Zip(packet.Messages))
        {
            BurstParameters place = span.Parameters(message, state);
            reader.Read(place, block: null, left);
            reader.Read(place, packet.Waveform, symbols);
            noise += reader.NoiseIn(left, explained: book.Chips * packet.Power);

            Transmitter.Encode(book, message, signs);
            Complex gain = 0;
            for (int k = 0; k < signs.Length; k++)
            {
                Complex axis = k % 2 == 0 ? Complex.One : Complex.ImaginaryOne;
                gain += signs[k] * symbols[k * symbols.Length / signs.Length] / axis;
            }

            decisions.Add(decoder.Decide([.. symbols.Zip(left, Complex.Add)], gain, equalWeights));
        }

        return (noise.Power, decisions.MinBy(decision => decision.Confidence));
    }
}
