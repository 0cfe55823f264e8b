using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>Two messages, of which the second's codeword is nearly the first's, so many chips later.</summary>
internal sealed record ShiftedTwins(int Message, int Twin, double Chips);

/// <summary>
/// Detects codebooks that cannot work without block timing: a receiver that does not know when a burst starts confuses
/// a codeword with another that is nearly the same, shifted.
/// </summary>
internal static class ShiftAmbiguity
{
    // The normalised correlation from which two codewords count as twins. Good codebooks stay near 0.75.
    private const double MinCorrelation = 0.88;
    private const int MaxShiftChips = 8;

    /// <summary>The first shifted twins, at a phase of 1, j, −1 or −j. Null if there are none.</summary>
    public static ShiftedTwins? Find(Codebook book, ModulationKind modulation)
    {
        int needed = (int)Math.Ceiling(MinCorrelation * 2 * book.Chips);
        int maxShift = Math.Min(MaxShiftChips, book.Chips - ((needed + 1) / 2));
        List<ColumnMatch>[] matches =
        [
            .. Enumerable.Range(0, maxShift + 2).Select(shift => Matches(book, shift, needed - book.Chips)),
        ];
        for (int shift = 0; shift <= maxShift; shift++)
        {
            // Turning QPSK by j swaps its rails. In MSK that takes half a chip, since Q is half a chip late.
            (int secondShift, double swappedChips) = modulation switch
            {
                ModulationKind.Qpsk => (shift, shift),
                ModulationKind.Msk => (shift + 1, shift + 0.5),
            };
            if (
                shift > 0
                && Pair(book.Mapping, matches[shift], matches[shift], isSwapped: false, needed) is var (message, twin)
            )
                return new ShiftedTwins(message, twin, shift);
            if (
                swappedChips > 0
                && Pair(book.Mapping, matches[secondShift], matches[shift], isSwapped: true, needed)
                    is var (first, second)
            )
                return new ShiftedTwins(first, second, swappedChips);
        }

        return null;
    }

    /// <summary>
    /// The pairs of columns whose inner product has a minimum magnitude, with the later column shifted.
    /// </summary>
    private static List<ColumnMatch> Matches(Codebook book, int shift, int minMagnitude)
    {
        int overlap = Math.Max(0, book.Chips - shift);
        Column[] Parts(int first) =>
            [
                .. Enumerable
                    .Range(0, book.Mapping.Columns)
                    .Select(column => Column.FromSigns(overlap, chip => book.Matrix[first + chip, column])),
            ];
        Column[] tails = Parts(shift);
        Column[] heads = Parts(0);
        List<ColumnMatch> matches = [];
        for (int earlier = 0; earlier < tails.Length; earlier++)
        {
            for (int later = 0; later < heads.Length; later++)
            {
                int product = overlap - (2 * tails[earlier].Distance(heads[later]));
                if (Math.Abs(product) >= minMagnitude)
                    matches.Add(new ColumnMatch(earlier, later, product));
            }
        }

        return matches;
    }

    /// <summary>Two messages whose columns match on both rails, or null.</summary>
    /// <param name="mapping">The codebook's mapping.</param>
    /// <param name="ofI">The matches to try for the earlier message's I column.</param>
    /// <param name="ofQ">The matches to try for its Q column.</param>
    /// <param name="isSwapped">Whether each rail matches the other rail of the later message.</param>
    /// <param name="needed">The minimum magnitude of the codewords' inner product.</param>
    private static (int Message, int Twin)? Pair(
        Mapping mapping,
        List<ColumnMatch> ofI,
        List<ColumnMatch> ofQ,
        bool isSwapped,
        int needed
    )
    {
        ILookup<int, ColumnMatch> byColumn = ofQ.ToLookup(match => match.Earlier);
        foreach (ColumnMatch i in ofI)
        {
            ColumnRange partners = mapping.QPartners(i.Earlier);
            foreach (
                ColumnMatch q in Enumerable.Range(partners.First, partners.Count).SelectMany(column => byColumn[column])
            )
            {
                int product = isSwapped ? i.Product - q.Product : i.Product + q.Product;
                Support later = isSwapped ? new(q.Later, i.Later) : new(i.Later, q.Later);
                int message = mapping.Rule.ToMessage(new Support(i.Earlier, q.Earlier));
                if (Math.Abs(product) >= needed && mapping.TryToMessage(later, out int twin) && twin != message)
                    return (message, twin);
            }
        }

        return null;
    }

    private readonly record struct ColumnMatch(int Earlier, int Later, int Product);
}
