using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>Checks that messages survive encoding and decoding on a noiseless channel.</summary>
internal static class RoundTrip
{
    /// <summary>
    /// The number of messages that mmp decodes wrongly without noise. mmp ranks columns by |correlation|, so it can
    /// drop a transmitted column only if the set of columns equal or opposite to it is larger than the search breadth.
    /// </summary>
    public static int CountMmpFailures(Codebook book, CancellationToken cancel)
    {
        Column[] columns = Column.FromMatrix(book.Matrix);
        Column allMinus = Column.FromSigns(book.Chips, _ => -1);

        // A column and its negative are grouped together, under whichever of the two starts with +1.
        Column CanonicalSign(int column) => columns[column][0] > 0 ? columns[column] : columns[column] ^ allMinus;
        HashSet<int> ambiguous =
        [
            .. Enumerable
                .Range(0, book.Mapping.Columns)
                .GroupBy(CanonicalSign)
                .Where(equalOrOpposite => equalOrOpposite.Count() > book.Profile.MmpBreadth)
                .SelectMany(equalOrOpposite => equalOrOpposite),
        ];

        // Noiseless correlations are inner products times a common scale, which does not affect mmp's decision.
        var correlation = new int[book.CorrelationCount];
        int failures = 0;
        for (int message = 0; message < book.Mapping.Messages; message++)
        {
            cancel.ThrowIfCancellationRequested();
            (int a, int b) = book.Mapping.ToSupport(message);
            if (!ambiguous.Contains(a) && !ambiguous.Contains(b))
                continue;
            for (int index = 0; index < correlation.Length; index++)
            {
                (int column, int rail) = book.ColumnAndRailAt(index);
                Column sent = columns[rail == 0 ? a : b];
                correlation[index] = book.Chips - (2 * columns[column].Distance(sent));
            }

            if (MmpSearch.Run(book.Mapping, correlation, book.Profile.MmpBreadth).Message != message)
                failures++;
        }

        return failures;
    }
}
