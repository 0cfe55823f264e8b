using SvcEmbedded.Model;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>The codewords of a codebook.</summary>
internal sealed class SvcScheme : QpskScheme
{
    private readonly List<PartnerRun> runs = [];

    public SvcScheme(Codebook book)
        : base(
            book.Bits,
            [.. Enumerable.Range(0, book.Mapping.Columns).Select(column => Signs(book.Matrix, column))],
            book.Mapping.ToSupport
        )
    {
        Book = book;
        Correlator = new ColumnCorrelator(book.Matrix, book.Mapping.Columns);

        foreach (int b in Enumerable.Range(0, book.Mapping.Columns).Where(book.Mapping.DrivesQ))
        {
            ColumnRange partners = book.Mapping.IPartners(b);
            runs.Add(new PartnerRun(b, partners.First, partners.End));
        }
    }

    public Codebook Book { get; }

    public ColumnCorrelator Correlator { get; }

    public override void ComputeMetrics(MatchedBlock z, Span<double> metrics)
    {
        Span<double> u = stackalloc double[Correlator.Length];
        Span<double> v = stackalloc double[Correlator.Length];
        Correlator.Correlate(z.I, u);
        Correlator.Correlate(z.Q, v);
        ReadOnlySpan<Support> supports = Supports;
        for (int message = 0; message < supports.Length; message++)
            metrics[message] = (u[supports[message].A] + v[supports[message].B]) * Amplitude;
    }

    /// <summary>
    /// Finds the most likely message in one pass over the Q columns, with a running maximum of the I correlations u.
    /// </summary>
    public override int Decide(MatchedBlock z, Span<double> scratch)
    {
        Span<double> u = stackalloc double[Correlator.Length];
        Span<double> v = stackalloc double[Correlator.Length];
        Correlator.Correlate(z.I, u);
        Correlator.Correlate(z.Q, v);
        Support best = Supports[0];
        double largest = double.NegativeInfinity;

        // Column a has the largest u in [first, next). A run that only extends this range reuses the maximum.
        int first = -1;
        int next = 0;
        int a = 0;
        foreach (PartnerRun run in runs)
        {
            bool extendsRange = run.First == first && run.End >= next;
            if (!extendsRange)
            {
                first = run.First;
                next = run.First;
                a = run.First;
            }

            for (; next < run.End; next++)
                a = u[next] > u[a] ? next : a;
            if (u[a] + v[run.B] > largest)
            {
                best = new Support(a, run.B);
                largest = u[a] + v[run.B];
            }
        }

        Book.Mapping.TryToMessage(best, out int message);
        return message;
    }

    private static int[] Signs(SpreadingMatrix matrix, int column) =>
        [.. Enumerable.Range(0, matrix.Chips).Select(chip => matrix[chip, column])];

    /// <summary>A Q column and the I columns that it pairs with.</summary>
    private readonly record struct PartnerRun(int B, int First, int End);
}
