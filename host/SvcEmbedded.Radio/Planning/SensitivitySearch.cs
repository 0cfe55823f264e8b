namespace SvcEmbedded.Radio.Planning;

/// <summary>
/// Finds the losses against SNR. It checks strong bursts, finds the threshold with a few bursts at each decibel, and
/// spends the rest where the fitted curve falls from a quarter to the lowest share that the bursts can show.
/// </summary>
/// <param name="link">The link.</param>
/// <param name="runner">Runs the trials.</param>
/// <param name="bursts">About how many bursts to send in all.</param>
internal sealed class SensitivitySearch(SimulatedLink link, TrialRunner runner, long bursts)
{
    // About the energy of a codeword over the noise density at which the receiver loses half, in dB.
    private const double ThresholdEnergyDb = 14;

    // How far above that a burst is strong, and how far to either side the threshold is sought.
    private const int StrongDb = 20;
    private const int MaxWalkDb = 16;

    // The shares of all bursts that are strong, and that are sent at each decibel in search of the threshold.
    private const double StrongShare = 0.1;
    private const double WalkShare = 0.01;
    private const int MinPointBursts = 6;

    private const int SketchStepDb = 4;
    private const double StepDb = 0.5;

    // The shares lost that count as many and as few.
    private const double ManyLost = 0.25;
    private const double FewLost = 0.03;

    // The bursts can show a share at which all of them would lose this many.
    private const int MinLosses = 10;

    private readonly SortedDictionary<double, LossCount> counts = [];

    private LossPoint[] Points => [.. counts.Select(entry => new LossPoint(entry.Key, entry.Value))];

    /// <summary>Roughly the SNR per chip at which half the bursts are lost, to a whole dB.</summary>
    public static int GuessDb(int codewordChips) =>
        (int)Math.Round(ThresholdEnergyDb - (10 * Math.Log10(codewordChips)));

    public Sensitivity Run()
    {
        runner.BeginStage("sensitivity", bursts);
        double guess = GuessDb(link.Book.Chips);
        long half = Part(StrongShare / 2);
        var loud = new Traffic(guess + StrongDb);
        LossCount[] halves = runner.Run(link, [(loud, half), (loud, half)]);
        var strong = new LossPoint(loud.SnrDb, halves[0] + halves[1]);
        double floor = strong.Count.Share;
        if (floor >= Sensitivity.UsualTarget)
        {
            // No target can be reached, so a few points only show where the curve levels off.
            Measure([
                .. Enumerable.Range(0, StrongDb / SketchStepDb).Select(step => (guess + (step * SketchStepDb), half)),
            ]);
            return new Sensitivity(Points, strong, Curve: null);
        }

        Walk(guess);
        long left = Math.Max(bursts / 2, bursts - strong.Count.Bursts - counts.Values.Sum(count => count.Bursts));
        Refine(floor, left / 4, left);
        Refine(floor, left - (left / 4), left);
        return new Sensitivity(Points, strong, new LossCurve(Points, floor));
    }

    private long Part(double share) => Math.Max(MinPointBursts, (long)(share * bursts));

    /// <summary>Steps outward from a guess, until the lowest SNR loses many bursts and the highest loses few.</summary>
    private void Walk(double guess)
    {
        (double low, double high) = (guess, guess + 1);
        double[] next = [low, high];
        for (int step = 0; step < MaxWalkDb && next.Length > 0; step++)
        {
            Measure([.. next.Select(snrDb => (snrDb, Part(WalkShare)))]);
            double[] lower = counts[low].Share < ManyLost ? [--low] : [];
            double[] higher = counts[high].Share > FewLost ? [++high] : [];
            next = [.. lower, .. higher];
        }
    }

    /// <summary>Spends some of the bursts that were left, more of them where losses are rarer.</summary>
    private void Refine(double floor, long spent, long left)
    {
        var curve = new LossCurve(Points, floor);
        double lowestLoss =
            floor + Math.Clamp((double)MinLosses / left, Sensitivity.StrictTarget, Sensitivity.UsualTarget);
        int last = (int)Math.Round(Math.Min(curve.SnrDbFor(lowestLoss), counts.Keys.Max() + MaxWalkDb) / StepDb);
        int first = Math.Min(last - 1, (int)Math.Round(curve.SnrDbFor(ManyLost) / StepDb));

        // Whole weights keep the last digits of the fit, which may differ between platforms, out of the trials.
        int steps = last - first + 1;
        double weights = Enumerable.Range(1, steps).Sum(step => (double)step * step);
        Measure([
            .. from step in Enumerable.Range(1, steps)
            let share = (long)Math.Round(spent / weights * step * step)
            where share > 0
            select ((first + step - 1) * StepDb, share),
        ]);
    }

    private void Measure((double SnrDb, long Bursts)[] trials)
    {
        LossCount[] measured = runner.Run(link, [.. trials.Select(trial => (new Traffic(trial.SnrDb), trial.Bursts))]);
        foreach (((double snrDb, _), LossCount count) in trials.Zip(measured))
            counts[snrDb] = counts.GetValueOrDefault(snrDb) + count;
    }
}
