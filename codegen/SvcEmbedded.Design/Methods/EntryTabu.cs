using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Tabu search over single matrix entries. Each move makes the cheapest flip even if the cost rises, then makes that
/// entry tabu for a few moves so that the flip is not simply undone.
/// A flip adds 1 to the distance from each column that agreed on that chip, and subtracts 1 from the other distances.
/// So twice the change in cost is curvatures[column] + sign·slopes[column][chip]. Both arrays are updated
/// incrementally, so a move, including the scan of all next moves, takes time linear in the matrix size.
/// </summary>
internal sealed class EntryTabu
{
    private const int MaxTenure = 10;

    // The fixed work of a move per column, in units of the work per chip.
    private const int ColumnOverhead = 16;

    private readonly PairCosts costs;
    private readonly Column[] columns;
    private readonly int stride;

    // The first and second differences of a pair's cost, indexed by Hamming distance.
    private readonly double[] slopeAt;
    private readonly double[] curvatureAt;

    // Indexed by column.
    private readonly double[] curvatures;

    // Indexed by cell, which is column·stride + chip.
    private readonly double[] signs;
    private readonly double[] slopes;
    private readonly double[] tabuUntil;

    private EntryTabu(PairCosts costs, Column[] start)
    {
        this.costs = costs;
        columns = [.. start];
        int chips = costs.Chips;
        double Step(int from, int to) => to < 0 || to > chips ? 0 : costs.ByDistance[to] - costs.ByDistance[from];
        slopeAt = [.. Enumerable.Range(0, chips + 1).Select(d => Step(d, d + 1) - Step(d, d - 1))];
        curvatureAt = [.. Enumerable.Range(0, chips + 1).Select(d => Step(d, d + 1) + Step(d, d - 1))];

        // Each column's slice of an array is padded to whole SIMD vectors. The padding is permanently tabu.
        stride = (chips + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        curvatures = new double[columns.Length];
        signs = new double[columns.Length * stride];
        slopes = new double[columns.Length * stride];
        tabuUntil = new double[columns.Length * stride];
        for (int cell = 0; cell < signs.Length; cell++)
        {
            (int column, int chip) = Math.DivRem(cell, stride);
            if (chip < chips)
                signs[cell] = columns[column][chip];
            else
                tabuUntil[cell] = double.PositiveInfinity;
        }

        for (int a = 1; a < columns.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                int distance = columns[a].Distance(columns[b]);
                AddPair(a, b, costs.Weights[a][b] * slopeAt[distance], costs.Weights[a][b] * curvatureAt[distance]);
            }
        }
    }

    /// <summary>The work of one move, for converting a work budget into a number of moves.</summary>
    public static int WorkPerMove(int chips, int columns) => columns * (chips + ColumnOverhead);

    /// <summary>Returns the cheapest matrix seen in the given number of moves. Stops early at a cost of zero.</summary>
    public static Column[] Run(
        PairCosts costs,
        Column[] start,
        long moves,
        SeededRandom random,
        CancellationToken cancel
    )
    {
        var tabu = new EntryTabu(costs, start);
        Column[] best = [.. start];
        double cost = costs.Total(start);
        double minCost = cost;
        int tenure = Math.Min(MaxTenure, start.Length * costs.Chips / 4) + 1;
        for (long move = 0; move < moves && minCost > 0; move++)
        {
            cancel.ThrowIfCancellationRequested();
            (int column, int chip, double change) = tabu.BestFlip(move, random);
            tabu.Flip(column, chip);
            tabu.tabuUntil[(column * tabu.stride) + chip] = move + 2 + random.Next(tenure);
            cost += change;
            if (cost < minCost)
            {
                minCost = cost;
                tabu.columns.CopyTo(best, 0);
            }
        }

        return best;
    }

    /// <summary>
    /// The cheapest flip that is not tabu. The scan starts at a random column and chip to break ties.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Column, int Chip, double Change) BestFlip(double now, SeededRandom random)
    {
        (int Column, int Chip, double Twice) best = (0, 0, double.PositiveInfinity);
        int chips = costs.Chips;
        int column = random.Next(columns.Length);
        int firstChip = random.Next(chips);
        for (int scanned = 0; scanned < columns.Length; scanned++)
        {
            if (HasFlipBelow(column, best.Twice, now))
            {
                int chip = firstChip;
                for (int step = 0; step < chips; step++)
                {
                    int cell = (column * stride) + chip;
                    double twice = curvatures[column] + (signs[cell] * slopes[cell]);
                    if (twice < best.Twice && tabuUntil[cell] <= now)
                        best = (column, chip, twice);
                    chip = chip + 1 == chips ? 0 : chip + 1;
                }
            }

            column = column + 1 == columns.Length ? 0 : column + 1;
        }

        return (best.Column, best.Chip, best.Twice / 2);
    }

    /// <summary>Whether any allowed flip in a column beats the best so far. Most columns have none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasFlipBelow(int column, double twiceChange, double now)
    {
        Span<Vector<double>> sign = Row(signs, column);
        Span<Vector<double>> slope = Row(slopes, column);
        Span<Vector<double>> until = Row(tabuUntil, column);
        var limit = new Vector<double>(twiceChange - curvatures[column]);
        Vector<long> better = Vector<long>.Zero;
        for (int i = 0; i < sign.Length; i++)
        {
            Vector<long> allowed = Vector.LessThanOrEqual(until[i], new Vector<double>(now));
            better |= Vector.LessThan(sign[i] * slope[i], limit) & allowed;
        }

        return better != Vector<long>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Flip(int a, int chip)
    {
        columns[a] = columns[a].Flip(chip);
        signs[(a * stride) + chip] *= -1;
        double sign = signs[(a * stride) + chip];
        double[] weights = costs.Weights[a];
        for (int b = 0; b < columns.Length; b++)
        {
            if (b == a)
                continue;
            int after = columns[a].Distance(columns[b]);
            int before = after + (int)(sign * signs[(b * stride) + chip]);
            slopes[(b * stride) + chip] += 2 * sign * weights[b] * slopeAt[before];
            double slopeChange = weights[b] * (slopeAt[after] - slopeAt[before]);
            double curvatureChange = weights[b] * (curvatureAt[after] - curvatureAt[before]);
            AddPair(a, b, slopeChange, curvatureChange);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPair(int a, int b, double slope, double curvature)
    {
        curvatures[a] += curvature;
        curvatures[b] += curvature;
        if (slope == 0)
            return;
        Span<Vector<double>> signsA = Row(signs, a);
        Span<Vector<double>> signsB = Row(signs, b);
        Span<Vector<double>> slopesA = Row(slopes, a);
        Span<Vector<double>> slopesB = Row(slopes, b);
        for (int i = 0; i < signsA.Length; i++)
        {
            slopesA[i] += signsB[i] * slope;
            slopesB[i] += signsA[i] * slope;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<double>> Row(double[] cells, int column) =>
        MemoryMarshal.Cast<double, Vector<double>>(cells.AsSpan(column * stride, stride));
}
