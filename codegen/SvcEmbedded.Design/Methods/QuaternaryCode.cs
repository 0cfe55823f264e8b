using System.Runtime.CompilerServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// A code that is linear over Z4, the rotations by multiples of 90°. A message has base-4 digits in its low bits, and
/// single bits above them. Each chip is rotated by the inner product of the message with the chip's check, where a
/// digit counts in quarter turns and a single bit in half turns. The overlap of two codewords then depends only on the
/// difference of their messages, which suits an unknown phase. Codewords share no columns.
/// </summary>
/// <param name="Bits">The number of bits in a message, and in a check.</param>
/// <param name="Digits">The number of base-4 digits, each of which takes two of the bits.</param>
/// <param name="Checks">The generator matrix columns, one per chip.</param>
internal sealed record QuaternaryCode(int Bits, int Digits, int[] Checks)
{
    private const int EveryOtherBit = 0x5555;

    public int Chips => Checks.Length;

    public int Messages => 1 << Bits;

    /// <summary>A mask of the low bit of each digit.</summary>
    public int DigitLowBits { get; } = EveryOtherBit & ((1 << (2 * Digits)) - 1);

    /// <summary>The minimum number of chips that <see cref="Random"/> needs.</summary>
    public static int MinChips(int bits, int digits) => bits - digits + 1;

    /// <summary>
    /// A random code that works blind: one chip is a pilot, and each digit or bit has a chip to itself.
    /// </summary>
    public static QuaternaryCode Random(int bits, int digits, int chips, SeededRandom random)
    {
        int Check(int chip)
        {
            if (chip < digits)
                return 1 << (2 * chip);
            if (chip < bits - digits)
                return 1 << (digits + chip);
            return chip == bits - digits ? 0 : random.Next(1 << bits);
        }

        return new QuaternaryCode(bits, digits, [.. Enumerable.Range(0, chips).Select(Check)]);
    }

    public QuaternaryCode Copy() => this with { Checks = [.. Checks] };

    /// <summary>The rotation that a check applies to its chip, as a function of the message.</summary>
    public ChipRotation RotationOf(int check)
    {
        int singles = check & -(1 << (2 * Digits));
        return new ChipRotation(
            check & DigitLowBits,
            ((check & DigitLowBits) << 1) | ((check >> 1) & DigitLowBits) | singles
        );
    }

    /// <summary>Each codeword's inner product with codeword 0.</summary>
    public IEnumerable<(int Real, int Imaginary)> InnerProducts()
    {
        ChipRotation[] rotations = Array.ConvertAll(Checks, RotationOf);
        (int, int) Of(int message)
        {
            Span<int> chipsAt = [0, 0, 0, 0];
            foreach (ChipRotation rotation in rotations)
                chipsAt[rotation.QuarterTurns(message)]++;
            return (chipsAt[0] - chipsAt[2], chipsAt[1] - chipsAt[3]);
        }

        return Enumerable.Range(0, Messages).Select(Of);
    }

    public UnionBound Bound() =>
        new(
            Chips,
            InnerProducts()
                .Skip(1)
                .CountBy(product => Overlap.Of(product.Real, product.Imaginary))
                .Select(term => (term.Key, (double)term.Value))
                .Order()
        );

    /// <summary>
    /// The I column and then the Q column of each message. A fixed rotation of each chip changes no overlap, and keeps
    /// message 0 from being an unmodulated carrier.
    /// </summary>
    public Column[] ToColumns()
    {
        var random = new SeededRandom(0);
        int[] scrambling = Array.ConvertAll(Checks, _ => random.Next(4));
        ChipRotation[] rotations = Array.ConvertAll(Checks, RotationOf);
        Column[] Rails(int message)
        {
            // The chip is 1 + j, rotated by this many quarter turns.
            int QuarterTurns(int chip) => (rotations[chip].QuarterTurns(message) + scrambling[chip]) % 4;
            return
            [
                Column.FromSigns(Chips, chip => QuarterTurns(chip) is 1 or 2 ? -1 : 1),
                Column.FromSigns(Chips, chip => QuarterTurns(chip) is 2 or 3 ? -1 : 1),
            ];
        }

        return [.. Enumerable.Range(0, Messages).SelectMany(Rails)];
    }

    /// <summary>Masks of the message bits that rotate a chip by 90°, and of those that rotate it by 180°.</summary>
    public readonly record struct ChipRotation(int QuarterTurnMask, int HalfTurnMask)
    {
        /// <summary>The chip's rotation for a message, in quarter turns from 0 to 3.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int QuarterTurns(int message) =>
            (int.PopCount(message & QuarterTurnMask) + (2 * int.PopCount(message & HalfTurnMask))) & 3;
    }
}
