using System.Numerics;
using System.Runtime.InteropServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>The 5G NR block code on QPSK chips, some of which may be pilots.</summary>
internal sealed class NrScheme : QpskScheme
{
    // For each coded bit, the mask of the message bits that are XORed to give it.
    private readonly int[] parityMasks;

    // For each coded bit, the amplitude that message 0 sends.
    private readonly double[] amplitudes;

    public NrScheme(int bits, int chips, int pilots = 0)
        : base(bits, Rails(bits, chips, pilots), message => new Support(2 * message, (2 * message) + 1))
    {
        int[] first = NrCode.Block(0, chips, pilots);
        int[][] basis = [.. Enumerable.Range(0, bits).Select(k => NrCode.Block(1 << k, chips, pilots))];
        amplitudes = Array.ConvertAll(first, sign => sign * Amplitude);
        parityMasks = new int[2 * chips];
        for (int i = 0; i < parityMasks.Length; i++)
        {
            for (int k = 0; k < bits; k++)
                parityMasks[i] |= basis[k][i] != first[i] ? 1 << k : 0;
        }
    }

    /// <summary>The code is linear, so one Walsh–Hadamard transform correlates the block with every codeword.</summary>
    public override void ComputeMetrics(MatchedBlock z, Span<double> metrics)
    {
        // The first three butterfly stages are done as each value is added, so that the rest run on whole vectors.
        const int FirstStagesSize = 8;
        metrics.Clear();
        for (int i = 0; i < parityMasks.Length; i++)
        {
            double value = (i % 2 == 0 ? z.I : z.Q)[i / 2] * amplitudes[i];
            for (int k = 0; k < FirstStagesSize; k++)
            {
                int sign = 1 - (2 * (int.PopCount(parityMasks[i] & k) & 1));
                metrics[(parityMasks[i] & -FirstStagesSize) + k] += value * sign;
            }
        }

        Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(metrics);
        for (int half = FirstStagesSize / Vector<double>.Count; half < vectors.Length; half *= 2)
        {
            // A butterfly for each k whose bit "half" is clear.
            for (int k = 0; k < vectors.Length; k = (k + half + 1) & ~half)
                (vectors[k], vectors[k + half]) = (vectors[k] + vectors[k + half], vectors[k] - vectors[k + half]);
        }
    }

    /// <summary>The signs on I and then the signs on Q, for each message in turn.</summary>
    private static List<int[]> Rails(int bits, int chips, int pilots)
    {
        if (!NrCode.CanCarry(bits, chips - pilots))
        {
            string lessPilots = pilots > 0 ? $", {pilots} of them pilots" : "";
            throw new InputException(
                $"the NR code cannot carry {bits} bits on {chips} chips{lessPilots}: "
                    + $"it takes {NrCode.MinBits} to {NrCode.MaxBits} bits, and enough chips to keep them apart"
            );
        }

        var rails = new List<int[]>();
        for (int message = 0; message < 1 << bits; message++)
        {
            int[] signs = NrCode.Block(message, chips, pilots);
            rails.Add([.. signs.Where((_, i) => i % 2 == 0)]);
            rails.Add([.. signs.Where((_, i) => i % 2 == 1)]);
        }

        return rails;
    }
}
