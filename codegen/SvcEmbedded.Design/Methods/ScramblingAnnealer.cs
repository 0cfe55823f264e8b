using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Anneals the parts of a linear code that do not matter on AWGN: its scrambling, and which I and Q checks share a
/// chip. These parts set the imaginary parts of the codewords' inner products. The energy is the exact union bound
/// under an unknown phase, so each move visits every pair of messages.
/// </summary>
internal sealed class ScramblingAnnealer : IAnnealer<ScrambledCode>
{
    /// <summary>A rail must fit one 64-bit word. On longer codes, all scramblings are nearly equally good.</summary>
    public const int MaxChips = 64;

    private readonly InnerProductCosts costs;
    private ScrambledCode state;
    private double energy;

    public ScramblingAnnealer(ScrambledCode start, InnerProductCosts costs)
    {
        this.costs = costs;
        state = start;
        energy = EnergyOf(start);
    }

    public ScrambledCode Snapshot() => state;

    public double Energy() => energy;

    /// <summary>Proposes one random move, and accepts or rejects it by a Boltzmann draw.</summary>
    public void Step(float temperature, SeededRandom random)
    {
        ScrambledCode next = ProposeMove(random);
        double nextEnergy = EnergyOf(next);
        if (!Annealing.Accepts(nextEnergy - energy, temperature, random))
            return;
        state = next;
        energy = nextEnergy;
    }

    /// <summary>
    /// A copy of the code after one random move: negate a chip's Q sign, swap its Q check with another chip's, or both.
    /// </summary>
    private ScrambledCode ProposeMove(SeededRandom random)
    {
        LinearCode code = state.Code.Copy();
        int chip = random.Next(code.Chips);
        bool swaps = random.Next(3) > 0;
        bool flips = !swaps || random.Next(2) == 0;
        if (swaps)
        {
            int other = random.Next(code.Chips);
            int[] qChecks = code.Checks[1];
            (qChecks[chip], qChecks[other]) = (qChecks[other], qChecks[chip]);
        }

        return new ScrambledCode(code, flips ? state.IqDifference.Flip(chip) : state.IqDifference);
    }

    /// <summary>
    /// The energy of a code. The XOR of two messages sets the real part of their inner product. Each chip on which the
    /// codewords differ in exactly one rail adds ±j. The sign depends on which rail differs, and on whether I and Q of
    /// the sent chip agree.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double EnergyOf(ScrambledCode candidate)
    {
        int chips = candidate.Code.Chips;
        (Column I, Column Q)[] words = [.. candidate.Code.Codewords()];
        ulong[] disagreeing = Array.ConvertAll(words, word => (word.I ^ word.Q ^ candidate.IqDifference).W0);
        Span<int> pairsByMinuses = stackalloc int[chips + 1];
        double sum = 0;
        for (int difference = 1; difference < words.Length; difference++)
        {
            (Column i, Column q) = words[difference];
            ulong oneRail = i.W0 ^ q.W0;
            ulong onI = i.W0;
            pairsByMinuses.Clear();

            // Skipping messages that have the difference's top bit set visits each pair once.
            int top = 1 << int.Log2(difference);
            for (int sent = 0; sent < disagreeing.Length; sent = (sent + top + 1) & ~top)
                pairsByMinuses[BitOperations.PopCount((disagreeing[sent] ^ onI) & oneRail)]++;

            int real = chips - i.Weight - q.Weight;
            int terms = BitOperations.PopCount(oneRail);
            for (int minuses = 0; minuses <= terms; minuses++)
                sum += (double)pairsByMinuses[minuses] * costs.ByCell[costs.CellIndex(real, terms - (2 * minuses))];
        }

        return 2 * sum / words.Length;
    }
}
