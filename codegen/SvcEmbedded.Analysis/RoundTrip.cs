using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>Checks that messages survive encoding and decoding on a noiseless channel.</summary>
internal static class RoundTrip
{
    /// <summary>
    /// The number of messages that mmp decodes wrongly without noise. mmp ranks columns by |correlation|, so it can
    /// drop a transmitted column only if the set of columns equal or opposite to it is larger than the search breadth.
    /// </summary>
    public static int MmpFailures(Codebook book, CancellationToken cancel)
    {
        Column[] columns = Column.AllOf(book.Matrix);
        Column allMinus = Column.FromSigns(book.Chips, _ => -1);

        // A column and its negative are grouped together, under whichever of the two starts with +1.
        Column Line(int column) => columns[column][0] > 0 ? columns[column] : columns[column] ^ allMinus;
        HashSet<int> crowded =
        [
            .. Enumerable
                .Range(0, book.Mapping.Columns)
                .GroupBy(Line)
                .Where(line => line.Count() > book.Profile.MmpBreadth)
                .SelectMany(line => line),
        ];

        // Noiseless correlations are inner products times a common scale, which does not affect mmp's decision.
        var correlation = new int[book.Correlations];
        int failures = 0;
        for (int message = 0; message < book.Mapping.Messages; message++)
        {
            cancel.ThrowIfCancellationRequested();
            (int a, int b) = book.Mapping.ToSupport(message);
            if (!crowded.Contains(a) && !crowded.Contains(b))
                continue;
            for (int index = 0; index < correlation.Length; index++)
            {
                (int column, int rail) = book.CorrelationAt(index);
                Column sent = columns[rail == 0 ? a : b];
                correlation[index] = book.Chips - (2 * columns[column].Distance(sent));
            }

            if (MmpSearch.Run(book.Mapping, correlation, book.Profile.MmpBreadth).Message != message)
                failures++;
        }

        return failures;
    }
}
