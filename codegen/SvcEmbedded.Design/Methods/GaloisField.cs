namespace SvcEmbedded.Design.Methods;

/// <summary>
/// GF(p^k). An element is a polynomial, written as the number whose base-p digits are its coefficients.
/// </summary>
internal sealed class GaloisField
{
    private readonly int prime;
    private readonly int[] logarithm;

    /// <summary>Builds the field of a prime-power order, on its first primitive polynomial.</summary>
    public GaloisField(int order)
    {
        prime = SmallestFactor(order);
        logarithm = new int[order];
        Powers = Enumerable
            .Range(1, order - 1)
            .Where(tail => tail % prime != 0)
            .Select(tail => PowersOfX(order, tail))
            .First(powers => powers.Count == order - 1);
        for (int exponent = 0; exponent < Powers.Count; exponent++)
            logarithm[Powers[exponent]] = exponent;
    }

    /// <summary>All nonzero elements, as successive powers of a primitive element.</summary>
    public IReadOnlyList<int> Powers { get; }

    public static bool Exists(int order)
    {
        if (order < 2)
            return false;
        int prime = SmallestFactor(order);
        while (order % prime == 0)
            order /= prime;
        return order == 1;
    }

    /// <summary>The quadratic character of a − b: 0, or +1 for a square, or −1.</summary>
    public int QuadraticCharacter(int a, int b) => a == b ? 0 : 1 - (2 * (logarithm[AddMultiple(a, prime - 1, b)] & 1));

    private static int SmallestFactor(int number) =>
        Enumerable.Range(2, number - 1).First(factor => number % factor == 0);

    /// <summary>
    /// The powers of x modulo x^k − tail. They include every nonzero element if and only if that polynomial is
    /// primitive.
    /// </summary>
    private List<int> PowersOfX(int order, int tail)
    {
        List<int> powers = [];
        int power = 1;
        do
        {
            powers.Add(power);

            // Multiplying by x shifts the digits up one place. The overflow digit is reduced by x^k = tail.
            (int top, int rest) = Math.DivRem(power * prime, order);
            power = AddMultiple(rest, top, tail);
        } while (power != 1);
        return powers;
    }

    /// <summary>a + times·b, digit by digit.</summary>
    private int AddMultiple(int a, int times, int b)
    {
        int sum = 0;
        for (int place = 1; a + b > 0; place *= prime)
        {
            sum += (a + (times * b)) % prime * place;
            a /= prime;
            b /= prime;
        }

        return sum;
    }
}
