using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Tabu search over matrices made of circulant blocks, plus a few rows that do not rotate. Only one column per block is
/// free, and in this much smaller space the search finds matrices that a search over single entries misses.
/// An orbit is the `cycle` columns that are rotations of one free column. From a random start, each move flips one chip
/// of one free column, and the corresponding chip in the rest of its orbit. The search takes the cheapest move even if
/// the cost rises, then makes that move tabu for a few moves so that it is not simply undone.
/// </summary>
internal sealed class CyclicTabu
{
    private const int MinCycle = 3;
    private const int MaxChips = 64;
    private const int MaxFixedRows = 4;
    private const int MaxOrbits = 16;
    private const int MaxTenure = 10;

    private readonly double[] costs;
    private readonly int cycle;
    private readonly ulong[] words;

    // Indexed by [chip][shift]: the bit mask of a free column's chip after rotation by that shift.
    private readonly ulong[][] rotatedChip;

    private CyclicTabu(double[] costs, int cycle, int orbits)
    {
        this.costs = costs;
        this.cycle = cycle;
        words = new ulong[cycle * orbits];

        int chips = costs.Length - 1;
        int rotatingChips = chips / cycle * cycle;
        int Rotate(int chip, int shift) =>
            chip < rotatingChips ? (chip / cycle * cycle) + ((chip + shift) % cycle) : chip;
        ulong[] Rotations(int chip) => [.. Enumerable.Range(0, cycle).Select(shift => 1UL << Rotate(chip, shift))];
        rotatedChip = [.. Enumerable.Range(0, chips).Select(Rotations)];
    }

    /// <summary>The circulant block sizes that suit a shape. The result may be empty.</summary>
    public static int[] BlockSizes(int chips, int columns)
    {
        if (chips > MaxChips)
            return [];
        int maxFixedRows = Math.Min(MaxFixedRows, chips / 6);
        bool Suits(int cycle) =>
            cycle <= Math.Min(chips, columns)
            && chips % cycle <= maxFixedRows
            && OrbitCount(columns, cycle) <= MaxOrbits;
        return [.. Enumerable.Range(MinCycle, MaxChips).Where(Suits)];
    }

    /// <summary>
    /// Returns the cheapest matrix seen, given the cost of each Hamming distance. The matrix has whole orbits, so it
    /// may have a few more columns than requested.
    /// </summary>
    public static Column[] Run(
        double[] costs,
        int columns,
        int cycle,
        long work,
        SeededRandom random,
        CancellationToken cancel
    )
    {
        int chips = costs.Length - 1;
        int orbits = OrbitCount(columns, cycle);
        var tabu = new CyclicTabu(costs, cycle, orbits);
        for (int cell = 0; cell < orbits * chips; cell++)
        {
            if (random.NextSign() < 0)
                tabu.Flip(cell / chips, cell % chips);
        }

        ulong[] best = [.. tabu.words];

        // Costs are relative to the starting matrix, so a matrix of zero cost has minus the starting cost.
        double StartingCost(int orbit) => tabu.CostAgainst(tabu.words[orbit * cycle], 0, tabu.words.Length) - costs[0];
        double zeroCostLevel = -Enumerable.Range(0, orbits).Sum(StartingCost);
        double cost = 0;
        double minCost = 0;
        var tabuUntil = new long[orbits * chips];
        long moves = work / (tabuUntil.Length * tabu.words.Length);
        int tenure = Math.Min(MaxTenure, tabuUntil.Length / 3) + 1;
        for (long move = 0; move < moves && minCost > zeroCostLevel; move++)
        {
            cancel.ThrowIfCancellationRequested();
            (int cell, double change) = tabu.BestFlip(tabuUntil, move, minCost - cost, random);
            tabu.Flip(cell / chips, cell % chips);
            tabuUntil[cell] = move + 2 + random.Next(tenure);
            cost += change;
            if (cost < minCost)
            {
                minCost = cost;
                best = [.. tabu.words];
            }
        }

        return Array.ConvertAll(best, word => new Column(word, 0, 0, 0));
    }

    private static int OrbitCount(int columns, int cycle) => (columns + cycle - 1) / cycle;

    /// <summary>
    /// The cheapest allowed flip. A tabu flip is allowed if it gives a new best cost (the aspiration criterion). Ties
    /// are broken uniformly at random.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Cell, double Change) BestFlip(long[] tabuUntil, long now, double aspirationLevel, SeededRandom random)
    {
        (int Cell, double Change) best = (0, double.PositiveInfinity);
        int chips = rotatedChip.Length;
        int ties = 0;
        Span<ulong> unchanged = stackalloc ulong[cycle];
        for (int orbit = 0; orbit * cycle < words.Length; orbit++)
        {
            double before = OrbitCost(orbit, unchanged);
            for (int chip = 0; chip < chips; chip++)
            {
                double change = OrbitCost(orbit, rotatedChip[chip]) - before;
                if (change > best.Change)
                    continue;
                int cell = (orbit * chips) + chip;
                bool isTabu = tabuUntil[cell] > now && change >= aspirationLevel;
                if (isTabu)
                    continue;
                ties = change < best.Change ? 1 : ties + 1;
                if (random.Next(ties) == 0)
                    best = (cell, change);
            }
        }

        return best;
    }

    /// <summary>
    /// The cost of the ordered column pairs that involve an orbit, per column of the orbit, after XORing flips[shift]
    /// into each of the orbit's columns.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double OrbitCost(int orbit, ReadOnlySpan<ulong> flips)
    {
        int first = orbit * cycle;
        ulong word = words[first] ^ flips[0];
        double sum = 2 * (CostAgainst(word, 0, first) + CostAgainst(word, first + cycle, words.Length));
        for (int shift = 1; shift < flips.Length; shift++)
            sum += costs[BitOperations.PopCount(word ^ words[first + shift] ^ flips[shift])];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CostAgainst(ulong word, int start, int end)
    {
        double sum = 0;
        foreach (ulong other in words.AsSpan(start..end))
            sum += costs[BitOperations.PopCount(word ^ other)];
        return sum;
    }

    private void Flip(int orbit, int chip)
    {
        for (int shift = 0; shift < cycle; shift++)
            words[(orbit * cycle) + shift] ^= rotatedChip[chip][shift];
    }
}
