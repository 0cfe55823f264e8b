using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Anneals the checks of a binary linear code for an unknown phase. The energy is the union bound averaged over all
/// scramblings. It is a sum of one cost per codeword, looked up by the codeword's cell: an index that combines the
/// number of chips with exactly one rail set and the number with both rails set. A check puts each codeword in one of
/// two cells, so one Walsh transform of the cost differences scores every replacement for the check at once.
/// </summary>
internal sealed class BinaryAnnealer : IAnnealer<LinearCode>
{
    private readonly LinearCode code;
    private readonly float[] costs;
    private readonly int[] cells;
    private readonly float[][] spectra;

    // The amount that a chip adds to a codeword's cell index, by the number of rails set (0 to 2).
    private readonly int[] cellSteps;

    /// <param name="code">The initial code, which is modified in place.</param>
    /// <param name="snrDb">The SNR at which the union bound is evaluated.</param>
    public BinaryAnnealer(LinearCode code, double snrDb)
    {
        this.code = code;
        costs = Costs(code.Chips, snrDb);
        cellSteps = [0, 1, code.Chips + 1];
        int Cell((Column I, Column Q) word)
        {
            int oneRail = word.I.Distance(word.Q);
            return oneRail + (cellSteps[2] * (word.I.Weight + word.Q.Weight - oneRail) / 2);
        }

        cells = [.. code.Codewords().Select(Cell)];
        spectra = [.. Enumerable.Range(0, 2).Select(rail => new float[Math.Max(code.ColumnCount(rail), Walsh.Lanes)])];
    }

    public LinearCode Snapshot() => code.Copy();

    public double Energy() => Annealing.TotalCost(costs, cells);

    public void Step(float temperature, SeededRandom random)
    {
        for (int chip = 0; chip < code.Chips; chip++)
        {
            RedrawCheck(rail: 0, chip, temperature, random);
            RedrawCheck(rail: 1, chip, temperature, random);
        }
    }

    /// <summary>The cost of each cell at an SNR.</summary>
    private static float[] Costs(int chips, double snrDb)
    {
        var pairwise = new BlindPairwiseError(chips, snrDb);
        float Cost(int cell)
        {
            (int bothRails, int oneRail) = Math.DivRem(cell, chips + 1);
            return oneRail + bothRails > chips ? 0 : Annealing.Cost(pairwise.MeanOf(oneRail, bothRails));
        }

        return [.. Enumerable.Range(0, (chips + 1) * (chips + 1)).Select(Cost)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Parity(int bits) => BitOperations.PopCount((uint)bits) & 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RedrawCheck(int rail, int chip, float temperature, SeededRandom random)
    {
        float[] spectrum = spectra[rail];
        int old = code.ToMessageMask(rail, code.Checks[rail][chip]);
        int partner = code.ToMessageMask(1 - rail, code.Checks[1 - rail][chip]);
        FillSpectrum(rail, old, partner);

        // With v as the new check, the energy is a constant plus spectrum[v]/2.
        int drawn =
            Walsh.NoisyArgMin(spectrum, 2 * temperature, PortableMath.GumbelNoise(spectrum.Length, random))
            % code.ColumnCount(rail);
        code.Checks[rail][chip] = drawn;
        int next = code.ToMessageMask(rail, drawn);
        if (next == old)
            return;
        for (int word = 1; word < cells.Length; word++)
        {
            int other = Parity(word & partner);
            cells[word] += cellSteps[other + Parity(word & next)] - cellSteps[other + Parity(word & old)];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillSpectrum(int rail, int old, int partner)
    {
        // A rail's word consists of the group bits and that rail's index bits. The masks drop the other rail's index.
        int lowMask = rail == 0 ? code.ColumnCount(0) - 1 : code.Layout.Groups - 1;
        int shiftedMask = rail == 0 ? 0 : code.ColumnCount(1) - code.Layout.Groups;
        int iBits = code.Layout.IBits;
        ReadOnlySpan<int> cellStep = cellSteps;
        ReadOnlySpan<int> cell = cells;
        ReadOnlySpan<float> cost = costs;
        Span<float> spectrum = spectra[rail];
        spectrum.Clear();
        for (int word = 1; word < cell.Length; word++)
        {
            int other = Parity(word & partner);
            int rest = cell[word] - cellStep[other + Parity(word & old)];
            int railWord = (word & lowMask) | ((word >> iBits) & shiftedMask);
            spectrum[railWord] += cost[rest + cellStep[other]] - cost[rest + cellStep[other + 1]];
        }

        // Words that are zero on this rail do not depend on the check. Omitting them preserves precision.
        spectrum[0] = 0;
        Walsh.Transform(spectrum);
    }
}
