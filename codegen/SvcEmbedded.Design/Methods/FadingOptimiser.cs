using SvcEmbedded.Analysis;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Local search that lowers a linear code's union bound under fading, where I and Q of a chip fade together. A chip
/// scales the pairwise error probability by about α if one rail differs, and by about β if both differ. This equals a
/// factor √β for each of the chip's two checks and α/√β for their XOR, so the Walsh spectrum of all codewords' terms
/// gives the effect of a move in 16 look-ups.
/// Only improving moves are taken. For each chip, the search tries swapping the Q check with that of every earlier
/// chip, and then every replacement for either check. It stops after a pass with no move.
/// </summary>
internal sealed class FadingOptimiser
{
    private const int MaxPasses = 12;

    // A gain below this fraction of the energy may be a rounding error.
    private const float MinRelativeGain = 1e-4f;
    private const double MinGainDb = 1e-6;

    private readonly LinearCode code;
    private readonly float checkFactor;
    private readonly float xorFactor;
    private readonly float[] spectrum;

    private FadingOptimiser(LinearCode code)
    {
        this.code = code;
        double snr = PortableMath.Round(Math.Pow(10, FadingSnrDb(code) / 10));
        double root = Math.Sqrt(1 / (1 + snr));
        checkFactor = (float)root;
        xorFactor = (float)(1 / (1 + (snr / 2)) / root);
        spectrum = new float[Math.Max(code.Layout.Messages, Walsh.Lanes)];
    }

    /// <summary>Optimises only which I and Q checks share a chip, so performance on AWGN is unchanged.</summary>
    public static LinearCode OptimisePairing(LinearCode code, CancellationToken cancel) =>
        Run(code, replace: false, cancel);

    /// <summary>Optimises the pairing of I and Q checks, and also replaces checks.</summary>
    public static LinearCode OptimiseChecks(LinearCode code, CancellationToken cancel) =>
        Run(code, replace: true, cancel);

    private static LinearCode Run(LinearCode start, bool replace, CancellationToken cancel)
    {
        var optimiser = new FadingOptimiser(start.Copy());
        bool moved = true;
        for (int pass = 0; pass < MaxPasses && moved; pass++)
        {
            moved = false;
            optimiser.RecomputeSpectrum();
            for (int chip = 0; chip < start.Chips; chip++)
            {
                cancel.ThrowIfCancellationRequested();
                moved |= optimiser.SwapQChecks(chip);
                if (replace)
                {
                    moved |= optimiser.ReplaceCheck(rail: 0, chip);
                    moved |= optimiser.ReplaceCheck(rail: 1, chip);
                }
            }
        }

        // The product approximation is loose for codes with almost no redundancy, so the exact bound decides.
        return FadingSnrDb(optimiser.code) < FadingSnrDb(start) - MinGainDb ? optimiser.code : start;
    }

    private static double FadingSnrDb(LinearCode code) => code.Bound(Channel.Rayleigh).ReferenceSnrDb();

    private bool SwapQChecks(int chip)
    {
        bool moved = false;
        for (int other = 0; other < chip; other++)
        {
            int i = Check(0, chip);
            int q = Check(1, chip);
            int otherI = Check(0, other);
            int otherQ = Check(1, other);
            if (
                TryApply([
                    (i ^ q, 1 / xorFactor),
                    (otherI ^ otherQ, 1 / xorFactor),
                    (i ^ otherQ, xorFactor),
                    (otherI ^ q, xorFactor),
                ])
            )
            {
                int[] qChecks = code.Checks[1];
                (qChecks[chip], qChecks[other]) = (qChecks[other], qChecks[chip]);
                moved = true;
            }
        }

        return moved;
    }

    private bool ReplaceCheck(int rail, int chip)
    {
        bool moved = false;
        for (int candidate = 0; candidate < code.ColumnCount(rail); candidate++)
        {
            int old = Check(rail, chip);
            int partner = Check(1 - rail, chip);
            int next = code.ToMessageMask(rail, candidate);
            if (
                TryApply([
                    (old, 1 / checkFactor),
                    (old ^ partner, 1 / xorFactor),
                    (next, checkFactor),
                    (next ^ partner, xorFactor),
                ])
            )
            {
                code.Checks[rail][chip] = candidate;
                moved = true;
            }
        }

        return moved;
    }

    /// <summary>
    /// Applies the factors to the spectrum if together they lower the energy, and says whether it did.
    /// </summary>
    private bool TryApply(ReadOnlySpan<(int Check, float Factor)> changes)
    {
        bool gains = SpectrumAfter(changes, 0) < spectrum[0] * (1 - MinRelativeGain);
        if (!gains)
            return false;
        foreach ((int check, float factor) in changes)
            Walsh.ScaleOddParity(spectrum, check, factor);
        return true;
    }

    /// <summary>The value that spectrum[at] would have after applying the factors. The energy is spectrum[0].</summary>
    private float SpectrumAfter(ReadOnlySpan<(int Check, float Factor)> changes, int at)
    {
        (int check, float factor) = changes[0];
        bool isLast = changes.Length == 1;
        float same = isLast ? spectrum[at] : SpectrumAfter(changes[1..], at);
        float other = isLast ? spectrum[at ^ check] : SpectrumAfter(changes[1..], at ^ check);
        return (((1 + factor) * same) + ((1 - factor) * other)) / 2;
    }

    private void RecomputeSpectrum()
    {
        float[] checkPowers = PortableMath.Powers(checkFactor, 2 * code.Chips);
        float[] sumPowers = PortableMath.Powers(xorFactor, code.Chips);
        Array.Clear(spectrum);
        foreach ((int word, (Column i, Column q)) in code.Codewords().Index().Skip(1))
            spectrum[word] = checkPowers[i.Weight + q.Weight] * sumPowers[i.Distance(q)];
        Walsh.Transform(spectrum);
    }

    private int Check(int rail, int chip) => code.ToMessageMask(rail, code.Checks[rail][chip]);
}
