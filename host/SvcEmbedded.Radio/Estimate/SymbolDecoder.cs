using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Model;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>
/// Decides a burst's message with the fixed-point model. QPSK goes to the blind decoder. The rails of MSK can be parted
/// only once the phase is known, so MSK goes to ml, with a flat channel.
/// </summary>
internal sealed class SymbolDecoder(Codebook book, ModulationKind modulation)
{
    private readonly BlindDecoder? blind = modulation == ModulationKind.Qpsk ? new(book) : null;
    private readonly BlockDecoder? coherent = modulation == ModulationKind.Msk ? new(book) : null;
    private readonly double[] rails = new double[2 * book.Chips];
    private readonly short[] samples = new short[2 * book.Chips];
    private readonly short[] flatChannel =
    [
        .. Enumerable.Range(0, 2 * book.Chips).Select(k => (short)(k % 2 == 0 ? 1 : 0)),
    ];

    /// <param name="symbols">The matched filter's output at each symbol.</param>
    /// <param name="gain">The burst's complex gain in those symbols.</param>
    /// <param name="weights">How far each chip is trusted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Decision Decide(ReadOnlySpan<Complex> symbols, Complex gain, ChipWeights weights)
    {
        Complex derotation = Complex.Conjugate(gain) / Math.Max(gain.Magnitude, double.Epsilon);
        double peak = float.Epsilon;
        for (int k = 0; k < rails.Length; k++)
        {
            Complex symbol = blind is null ? symbols[k] * derotation : symbols[k / 2];
            rails[k] = weights.At(k / 2) * (k % 2 == 0 ? symbol.Real : symbol.Imaginary);
            peak = double.MaxNative(peak, Math.Abs(rails[k]));
        }

        double scale = book.Profile.SampleLimit / peak;
        for (int k = 0; k < rails.Length; k++)
            samples[k] = (short)Math.Round(scale * rails[k]);
        return blind?.Decode(samples) ?? coherent!.Decode(samples, flatChannel);
    }
}
