using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>Says whether a codebook can work on the air, where the receiver knows neither phase nor timing.</summary>
internal static class AirFitness
{
    /// <summary>A warning that says why it cannot and what to do, or null if it can.</summary>
    public static string? Warning(Codebook book, ModulationKind modulation)
    {
        if (PhaseAmbiguity.Warning(book) is string warning)
            return warning;
        if (ShiftAmbiguity.Find(book, modulation) is not var (message, twin, chips))
            return null;
        string shift = chips > 1 ? $"{chips} chips" : $"{chips} chip";
        return $"this codebook cannot work on the air in {modulation.Name()}: the codeword of message {message} is "
            + $"nearly that of message {twin}, shifted by {shift}, so a receiver may confuse them at any SNR. "
            + $"Make one with: {Remedy(book)}";
    }

    /// <summary>The command that makes a codebook of this shape for the air.</summary>
    public static string Remedy(Codebook book) =>
        $"svce generate --bits {book.Bits} --chips {book.Chips} --mapping grouped --channel unknown-phase -o air";
}
