using System.Numerics;

namespace SvcEmbedded.Tests.Support;

/// <summary>
/// A brute-force blind decoder, by inner products with whole codewords. It shares no code with the model.
/// </summary>
internal sealed class BruteForceBlindDecoder(Codebook book)
{
    /// <summary>The decision on soft values, where one bit of the matrix may be wrong.</summary>
    public Decision Decide(IReadOnlyList<int> soft, (int Chip, int Column)? wrong = null)
    {
        int message = Enumerable.Range(0, book.Mapping.Messages).MinBy(each => (-Energy(each), each));
        long metric = FloorSqrt(Energy(message));
        long total = FloorSqrt(soft.Count * soft.Sum(value => (long)value * value));
        int confidence = metric == 0 ? 0 : (int)Math.Min(255, 256 * metric / total);
        return new Decision(message, (int)metric, confidence, confidence < book.Profile.ErasureThreshold);

        int Sign(int chip, int column) =>
            wrong == (chip, column) ? -book.Matrix[chip, column] : book.Matrix[chip, column];

        long Energy(int each)
        {
            (int a, int b) = book.Mapping.ToSupport(each);
            Complex sum = 0;
            for (int chip = 0; chip < book.Chips; chip++)
                sum += new Complex(soft[2 * chip], soft[(2 * chip) + 1]) * new Complex(Sign(chip, a), -Sign(chip, b));
            return (long)(sum * Complex.Conjugate(sum)).Real;
        }
    }

    private static long FloorSqrt(long value)
    {
        long root = 0;
        for (long step = 1L << 24; step > 0; step >>= 1)
            root += (root + step) * (root + step) <= value ? step : 0;
        return root;
    }
}
