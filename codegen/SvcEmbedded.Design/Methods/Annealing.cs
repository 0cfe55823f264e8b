using System.Runtime.CompilerServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>The state of a simulated annealing run that designs a code for an unknown phase.</summary>
internal interface IAnnealer<out TCode>
{
    /// <summary>A snapshot of the current code.</summary>
    TCode Snapshot();

    /// <summary>The objective to minimise: the union bound divided by the reference block error rate.</summary>
    double Energy();

    /// <summary>Randomly changes parts of the code. A change that gives a lower energy is more likely.</summary>
    void Step(float temperature, SeededRandom random);
}

/// <summary>The cooling loop and cost scaling shared by the annealers for an unknown phase.</summary>
internal static class Annealing
{
    // A temperature is this constant times the current energy, divided by chips².
    private const double StartTemperature = 8;
    private const double EndTemperature = 0.7;

    // Limits on a cost. Small floats must stay distinct next to the largest cost, and denormals are slow.
    private const double MaxCost = 1e3;
    private const double MinCost = 1e-15;

    /// <summary>Converts a pairwise error probability to its term in the energy.</summary>
    public static float Cost(double pairwiseError)
    {
        double cost = pairwiseError / UnionBound.ReferenceBler(Channel.UnknownPhase);
        return (float)PortableMath.Round(Math.Clamp(cost, MinCost, MaxCost));
    }

    /// <summary>The sum of costs[cell] over all codewords except codeword 0, which is the codeword sent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double TotalCost(float[] costs, int[] cells)
    {
        double sum = 0;
        foreach (int cell in cells.AsSpan(1))
            sum += costs[cell];
        return sum;
    }

    /// <summary>Decides whether to accept a move, by a Boltzmann draw between accepting and rejecting it.</summary>
    public static bool Accepts(double energyChange, float temperature, SeededRandom random)
    {
        ReadOnlySpan<float> noise = PortableMath.GumbelNoise(2, random);
        return energyChange <= temperature * (noise[0] - noise[1]);
    }

    /// <summary>
    /// Runs the cooling steps and two more steps at temperature zero, and returns the best code seen.
    /// </summary>
    public static TCode Run<TCode>(
        IAnnealer<TCode> annealer,
        int chips,
        int steps,
        SeededRandom random,
        CancellationToken cancel
    )
    {
        double scale = 1.0 / (chips * chips);
        double energy = annealer.Energy();
        (TCode Code, double Energy) best = (annealer.Snapshot(), energy);
        foreach (
            double temperature in PortableMath
                .CoolingSchedule(StartTemperature * scale, EndTemperature * scale, steps)
                .Concat([0, 0])
        )
        {
            cancel.ThrowIfCancellationRequested();
            annealer.Step((float)(temperature * energy), random);
            energy = annealer.Energy();
            if (energy < best.Energy)
                best = (annealer.Snapshot(), energy);
        }

        return best.Code;
    }
}
