using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Anneals a <see cref="QuaternaryCode"/>. The energy is the union bound: a sum of one cost per codeword, looked up by
/// the codeword's cell, which encodes its inner product with codeword 0. A check adds j^t to each inner product, where
/// t is 0 to 3 quarter turns. As a function of t, a codeword's cost is a constant plus Re(a·j^t) plus b·j^2t, and 2t is
/// the rotation for twice the message. So one Fourier transform of all a and b over the messages scores every
/// replacement for a check at once.
/// </summary>
internal sealed class QuaternaryAnnealer : IAnnealer<QuaternaryCode>
{
    private readonly QuaternaryCode code;
    private readonly float[] costs;
    private readonly int[] cells;

    // The amount that a chip adds to a codeword's cell index, by the chip's rotation in quarter turns.
    private readonly int[] cellSteps;

    // Complex numbers, with the real part in X.
    private readonly Vector2[] terms;
    private readonly float[] energies;

    /// <param name="code">The initial code, which is modified in place.</param>
    /// <param name="costs">The union bound's term for each inner product.</param>
    public QuaternaryAnnealer(QuaternaryCode code, InnerProductCosts costs)
    {
        this.code = code;
        this.costs = costs.ByCell;
        cellSteps = [costs.RowLength, 1, -costs.RowLength, -1];
        cells = [.. code.InnerProducts().Select(product => costs.CellIndex(product.Real, product.Imaginary))];
        terms = new Vector2[code.Messages];
        energies = new float[Math.Max(code.Messages, Walsh.Lanes)];
        Array.Fill(energies, float.PositiveInfinity);
    }

    public QuaternaryCode Snapshot() => code.Copy();

    public double Energy() => Annealing.TotalCost(costs, cells);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(float temperature, SeededRandom random)
    {
        foreach (ref int check in code.Checks.AsSpan())
        {
            QuaternaryCode.ChipRotation old = code.RotationOf(check);
            FillTerms(old);
            Transform();

            // With v as the new check, the energy is a constant plus energies[v]/4.
            check = Walsh.NoisyArgMin(energies, 4 * temperature, PortableMath.GumbelNoise(energies.Length, random));
            QuaternaryCode.ChipRotation next = code.RotationOf(check);
            if (next == old)
                continue;
            for (int message = 1; message < cells.Length; message++)
                cells[message] += cellSteps[next.QuarterTurns(message)] - cellSteps[old.QuarterTurns(message)];
        }
    }

    /// <summary>Computes 4a and 4b (see the class summary) for each codeword, with one check removed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillTerms(QuaternaryCode.ChipRotation without)
    {
        ReadOnlySpan<float> cost = costs;
        Span<Vector2> term = terms;
        int side = cellSteps[0];
        int digitLowBits = code.DigitLowBits;
        term.Clear();
        for (int message = 1; message < term.Length; message++)
        {
            int rest = cells[message] - cellSteps[without.QuarterTurns(message)];
            float costAt0 = cost[rest + side];
            float costAt90 = cost[rest + 1];
            float costAt180 = cost[rest - side];
            float costAt270 = cost[rest - 1];
            term[message] += new Vector2(2 * (costAt0 - costAt180), 2 * (costAt270 - costAt90));
            term[(message & digitLowBits) << 1] += new Vector2(costAt0 + costAt180 - costAt90 - costAt270, 0);
        }

        // No check rotates message 0. Omitting its term preserves precision.
        term[0] = default;
    }

    /// <summary>
    /// energies[v] becomes the real part of Σ terms[m]·j^(m·v), with a butterfly for each digit or bit.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transform()
    {
        Span<Vector2> term = terms;
        int stride = 1;
        for (int digit = 0; digit < code.Digits; digit++, stride *= 4)
        {
            int digitMask = 3 * stride;
            for (int m = 0; m < term.Length; m = (m + digitMask + 1) & ~digitMask)
            {
                Vector2 evenSum = term[m] + term[m + (2 * stride)];
                Vector2 evenDifference = term[m] - term[m + (2 * stride)];
                Vector2 oddSum = term[m + stride] + term[m + digitMask];
                Vector2 oddDifference = term[m + stride] - term[m + digitMask];
                var rotated = new Vector2(-oddDifference.Y, oddDifference.X);
                term[m] = evenSum + oddSum;
                term[m + stride] = evenDifference + rotated;
                term[m + (2 * stride)] = evenSum - oddSum;
                term[m + digitMask] = evenDifference - rotated;
            }
        }

        for (; stride < term.Length; stride *= 2)
        {
            for (int m = 0; m < term.Length; m = (m + stride + 1) & ~stride)
                (term[m], term[m + stride]) = (term[m] + term[m + stride], term[m] - term[m + stride]);
        }

        for (int m = 0; m < term.Length; m++)
            energies[m] = term[m].X;
    }
}
