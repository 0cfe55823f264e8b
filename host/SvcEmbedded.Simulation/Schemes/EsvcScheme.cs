using System.Numerics;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>
/// Enhanced SVC: x = s₁·c_a + s₂·c_b. The four lowest bits of a message choose the two 4-QAM symbols, and the other
/// bits choose the support. With rotation, s₂ is rotated by π/4, so that no chip is ever zero.
/// </summary>
internal sealed class EsvcScheme : Scheme
{
    public const int SymbolBits = 4;
    private const int SymbolPairs = 1 << SymbolBits;

    private readonly SpreadingMatrix matrix;
    private readonly ColumnCorrelator correlator;
    private readonly Support[] supports;
    private readonly (Complex First, Complex Second)[] symbols;

    /// <param name="book">A colex codebook for the bits of the support.</param>
    /// <param name="rotated">Whether the second symbol is rotated by π/4.</param>
    public EsvcScheme(Codebook book, bool rotated)
        : base(book.Bits + SymbolBits, book.Chips)
    {
        matrix = book.Matrix;
        correlator = new ColumnCorrelator(book.Matrix, book.Mapping.Columns);
        supports = [.. Enumerable.Range(0, book.Mapping.Messages).Select(book.Mapping.ToSupport)];
        Complex rotation = rotated ? new Complex(1, 1) * Math.Sqrt(0.5) : 1;
        symbols = [.. Enumerable.Range(0, SymbolPairs).Select(pair => (Qam(pair >> 2), Qam(pair & 3) * rotation))];
    }

    public override void Encode(ReadOnlySpan<ushort> messages, ComplexSamples x)
    {
        Span<float> i = x.I;
        Span<float> q = x.Q;
        int position = 0;
        foreach (int message in messages)
        {
            Support support = supports[message >> SymbolBits];
            (Complex first, Complex second) = symbols[message % SymbolPairs];
            ReadOnlySpan<byte> a = matrix.Column(support.A);
            ReadOnlySpan<byte> b = matrix.Column(support.B);
            for (int chip = 0; chip < Chips; chip++, position++)
            {
                Complex sample = (first * SpreadingMatrix.Sign(a, chip)) + (second * SpreadingMatrix.Sign(b, chip));
                i[position] = (float)sample.Real;
                q[position] = (float)sample.Imaginary;
            }
        }
    }

    /// <summary>Re⟨z, x⟩ − |h∘x|²/2, where only the cross term of the two columns varies in the energy.</summary>
    public override void ComputeMetrics(MatchedBlock z, Span<double> metrics)
    {
        Span<double> u = stackalloc double[correlator.Length];
        Span<double> v = stackalloc double[correlator.Length];
        Span<double> gram = stackalloc double[correlator.Length];
        correlator.Correlate(z.I, u);
        correlator.Correlate(z.Q, v);
        int message = 0;
        foreach ((int a, int b) in supports)
        {
            // Colex lists all the supports of one b together, starting at a = 0.
            if (a == 0)
                correlator.ComputeGramRow(z, b, gram);
            Complex ra = new(u[a], v[a]);
            Complex rb = new(u[b], v[b]);
            double cross = gram[a];
            foreach ((Complex first, Complex second) in symbols)
            {
                metrics[message++] =
                    Phasor.Dot(first, ra) + Phasor.Dot(second, rb) - (Phasor.Dot(first, second) * cross);
            }
        }
    }

    public override void ComputeBhattacharyya(int sent, Bhattacharyya bhattacharyya, Span<double> row)
    {
        // Up to a common sign, each chip has one of eight sign patterns over the four columns, and the symbols fix each
        // pattern's distance.
        const int Patterns = 8;
        Support sentSupport = supports[sent >> SymbolBits];
        (Complex first, Complex second) = symbols[sent % SymbolPairs];
        Span<double> logs = stackalloc double[SymbolPairs * Patterns];
        for (int k = 0; k < logs.Length; k++)
        {
            (Complex third, Complex fourth) = symbols[k / Patterns];
            Complex difference = first + (second * Sign(k)) - (third * Sign(k >> 1)) - (fourth * Sign(k >> 2));
            logs[k] = bhattacharyya.LogPerChip(Phasor.Dot(difference, difference));
        }

        Span<int> counts = stackalloc int[Patterns];
        for (int index = 0; index < supports.Length; index++)
        {
            counts.Clear();
            ReadOnlySpan<byte> a = matrix.Column(sentSupport.A);
            ReadOnlySpan<byte> b = matrix.Column(sentSupport.B);
            ReadOnlySpan<byte> c = matrix.Column(supports[index].A);
            ReadOnlySpan<byte> d = matrix.Column(supports[index].B);
            for (int chip = 0; chip < Chips; chip++)
                counts[Differs(a, b, chip) + (2 * Differs(a, c, chip)) + (4 * Differs(a, d, chip))]++;
            for (int pair = 0; pair < SymbolPairs; pair++)
            {
                double log = 0;
                for (int pattern = 0; pattern < Patterns; pattern++)
                    log += counts[pattern] * logs[(pair * Patterns) + pattern];
                row[(index * SymbolPairs) + pair] = Math.Exp(log);
            }
        }
    }

    private static int Differs(ReadOnlySpan<byte> a, ReadOnlySpan<byte> b, int chip) =>
        (1 - (SpreadingMatrix.Sign(a, chip) * SpreadingMatrix.Sign(b, chip))) / 2;

    private static int Sign(int bit) => 1 - (2 * (bit & 1));

    private static Complex Qam(int bits) => new Complex(Sign(bits >> 1), Sign(bits)) / 2;
}
