using System.Numerics;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// The layout of a matrix in a memory's words. Reading with it is the inverse of <see cref="RomWords"/>.
/// </summary>
/// <param name="Chips">The number of chips in a column.</param>
/// <param name="Width">
/// The number of bits per word. By default the width that the file states, or else one whole column.
/// </param>
/// <param name="Order">The order of the bytes in a word.</param>
internal sealed record WordLayout(int Chips, int? Width = null, ByteOrder Order = ByteOrder.Little)
{
    public SpreadingMatrix ToMatrix(WordList list)
    {
        int width = Width ?? list.Width ?? Chips;
        if (width is < 1 or > RomWords.MaxWidth || Chips is < 1 or > SpreadingMatrix.MaxChips)
            throw new InputException($"{Chips} chips in words of {width} bits are out of range");
        if (list.Width is int stated && stated != width)
            throw new InputException($"its WIDTH is {stated}, not {width}");
        if (Order == ByteOrder.Big && width % 8 != 0)
            throw new InputException($"big-endian words are of whole bytes, but these have {width} bits");

        BigInteger[] words = list.InOrder();
        int wordsPerColumn = (Chips + width - 1) / width;
        if (words.Length % wordsPerColumn != 0)
            throw new InputException(
                $"its {words.Length} words are not whole columns, which take {wordsPerColumn} each"
            );
        for (int address = 0; address < words.Length; address++)
        {
            bool isTooWide = words[address].GetBitLength() > width;
            if (Order == ByteOrder.Big && !isTooWide)
                words[address] = SwapByteOrder(words[address], width / 8);
            int chips = Math.Min(width, Chips - (address % wordsPerColumn * width));
            if (words[address].GetBitLength() > chips)
                throw new InputException($"word {address} has a bit set past the {chips} chips that belong in it");
        }

        return SpreadingMatrix.FromSigns(Chips, words.Length / wordsPerColumn, (chip, column) =>
            (words[(column * wordsPerColumn) + (chip / width)] >> (chip % width)).IsEven ? 1 : -1
        );
    }

    private static BigInteger SwapByteOrder(BigInteger word, int length)
    {
        var bytes = new byte[length];
        word.ToByteArray(isUnsigned: true).CopyTo(bytes, 0);
        return new BigInteger(bytes, isUnsigned: true, isBigEndian: true);
    }
}
