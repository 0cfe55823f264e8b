using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// The error-rate method under the grouped mapping, for a known channel. A quick warm-up search estimates the SNR that
/// good codes require, which defines the energy of <see cref="CheckAnnealer"/>. Each try then anneals a random linear
/// code and, on a fading channel, optimises it for fading. The code with the best union bound wins. Finally, its I and
/// Q checks are paired to suit fading.
/// </summary>
internal static class GroupedSearch
{
    private const long WorkPerEffort = 1_000_000_000;
    private const long MaxSweepsPerMessage = 40;
    private const int MinSweeps = 20;
    private const int WarmUpRounds = 3;
    private const int WarmUpSweeps = 10;

    // A temperature, as a fraction of the energy, is this constant divided by chips².
    private const double StartTemperature = 3;
    private const double EndTemperature = 0.25;

    // The annealer divides by the ratio, and would lose precision with a tiny ratio.
    private const double MinRatio = 0.05;

    public static LinearCode Run(Mapping layout, int chips, Channel channel, int effort, SearchContext context)
    {
        LinearCode warmUpCode = FindWarmUpCode(layout, chips, channel, context);
        double ratio = ErrorRatioPerSign(warmUpCode, channel);

        // Effort pays for both more tries and slower cooling. A small code needs far fewer sweeps than a large code.
        int tries = 4 * (int)Math.Ceiling(Math.Sqrt(effort));
        long workPerSweep = (chips + 16L) * (warmUpCode.ColumnCount(0) + warmUpCode.ColumnCount(1) + 100);
        long sweepsPerEffort = Math.Min(WorkPerEffort / workPerSweep, MaxSweepsPerMessage * layout.Messages);
        int sweeps = MinSweeps + (int)(sweepsPerEffort * effort / tries);
        Scored Attempt(int index, SeededRandom random)
        {
            LinearCode code = Anneal(LinearCode.Random(layout, chips, random), ratio, sweeps, random, context.Cancel);
            if (channel == Channel.Rayleigh)
                code = FadingOptimiser.OptimiseChecks(code, context.Cancel);
            return Score(code, channel);
        }

        Scored best = context.BestOf(
            tries,
            Attempt,
            (x, y) => x.SnrDb.CompareTo(y.SnrDb),
            scored => $"{scored.SnrDb:0.000} dB"
        )!;
        LinearCode winner = best.SnrDb <= Score(warmUpCode, channel).SnrDb ? best.Code : warmUpCode;
        return FadingOptimiser.OptimisePairing(winner, context.Cancel);
    }

    /// <summary>
    /// Anneals a code. The temperatures scale as 1/chips², as does the temperature at which a code freezes.
    /// </summary>
    public static LinearCode Anneal(
        LinearCode start,
        double ratio,
        int sweeps,
        SeededRandom random,
        CancellationToken cancel
    )
    {
        double scale = 1.0 / (start.Chips * start.Chips);
        IEnumerable<double> cooling = PortableMath.CoolingSchedule(
            StartTemperature * scale,
            EndTemperature * scale,
            sweeps
        );
        double[] quench = [0, 0, 0];
        return new CheckAnnealer(start, ratio).Run([.. cooling, .. quench], random, cancel);
    }

    /// <summary>
    /// The factor by which one more differing sign scales the pairwise error probability, at the distance that
    /// contributes most to the union bound.
    /// </summary>
    public static double ErrorRatioPerSign(LinearCode code, Channel channel)
    {
        var pairwise = new PairwiseError(channel, (2 * code.Chips) + 1, code.Bound(channel).ReferenceSnrDb());
        int signs = code.Codewords()
            .Skip(1)
            .CountBy(word => word.I.Weight + word.Q.Weight)
            .MaxBy(weight => PortableMath.Round(weight.Value * pairwise.Of(weight.Key, 0)))
            .Key;

        return Math.Max(MinRatio, PortableMath.Round(pairwise.Of(signs + 1, 0) / pairwise.Of(signs, 0)));
    }

    /// <summary>Quickly finds a reasonable code, to estimate the SNR that good codes require.</summary>
    private static LinearCode FindWarmUpCode(Mapping layout, int chips, Channel channel, SearchContext context)
    {
        var random = new SeededRandom(context.ForStage(1).Seed);
        LinearCode code = LinearCode.Random(layout, chips, random);
        for (int round = 0; round < WarmUpRounds; round++)
        {
            LinearCode next = Anneal(
                code.Copy(),
                ErrorRatioPerSign(code, channel),
                WarmUpSweeps,
                random,
                context.Cancel
            );
            if (Score(next, channel).SnrDb < Score(code, channel).SnrDb)
                code = next;
        }

        return code;
    }

    private static Scored Score(LinearCode code, Channel channel) =>
        new(code, PortableMath.Round(code.Bound(channel).ReferenceSnrDb()));

    private sealed record Scored(LinearCode Code, double SnrDb);
}
