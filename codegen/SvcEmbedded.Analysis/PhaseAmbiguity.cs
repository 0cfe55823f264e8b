using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>
/// Detects codebooks that cannot work without a channel estimate. Two codewords are twins if they differ by a factor of
/// −1, j or −j. An unknown phase makes twins indistinguishable.
/// </summary>
internal static class PhaseAmbiguity
{
    /// <summary>A warning that says why the codebook cannot work blind and what to do, or null if it can.</summary>
    public static string? Warning(Codebook book)
    {
        (int Message, int Twin)[] twins = [.. FindTwins(book.Mapping, book.Chips, Column.FromMatrix(book.Matrix))];
        if (twins.Length == 0)
            return null;
        return $"this codebook cannot work blind: {twins.Length} of its {book.Mapping.Messages} codewords are another "
            + $"times -1, j or -j, so an unknown phase confuses them at any SNR (messages {twins[0].Message} and "
            + $"{twins[0].Twin}, for one). Make one with: {AirFitness.Remedy(book)}";
    }

    /// <summary>Each message whose codeword has a twin, paired with the twin's message.</summary>
    public static IEnumerable<(int Message, int Twin)> FindTwins(Mapping mapping, int chips, Column[] columns)
    {
        Column allMinus = Column.FromSigns(chips, _ => -1);

        // Exactly one of a codeword's four 90° rotations starts with the chip 1 + j. Twins share that rotation.
        (Column I, Column Q) CanonicalRotation(int message)
        {
            Support support = mapping.ToSupport(message);
            (Column i, Column q) = (columns[support.A], columns[support.B]);
            while (i[0] < 0 || q[0] < 0)
                (i, q) = (q ^ allMinus, i);
            return (i, q);
        }

        return from rotations in Enumerable.Range(0, mapping.Messages).GroupBy(CanonicalRotation)
            where rotations.Count() > 1
            from message in rotations
            select (message, rotations.First(other => other != message));
    }
}
