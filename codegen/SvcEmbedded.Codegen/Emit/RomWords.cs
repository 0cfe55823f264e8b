using System.Numerics;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>
/// The matrix as the words of a hardware memory. Each column starts a new word, so a column's address is its index
/// times the number of words per column. By default a word is one whole column.
/// </summary>
internal sealed class RomWords
{
    public const int MaxWidth = SpreadingMatrix.MaxChips;

    private readonly ByteOrder order;
    private readonly int wordsPerColumn;

    public RomWords(Codebook book, EmitOptions options)
    {
        Book = book;
        Width = options.WordWidth ?? book.Chips;
        order = options.ByteOrder ?? ByteOrder.Little;
        if (order == ByteOrder.Big && Width % 8 != 0)
        {
            throw new InputException(
                $"--byte-order big needs words of whole bytes, but they have {Width} bits: "
                    + "give a --word-width that is a multiple of 8"
            );
        }

        wordsPerColumn = (book.Chips + Width - 1) / Width;
    }

    public Codebook Book { get; }

    public int Width { get; }

    public int Depth => Book.Columns * wordsPerColumn;

    public int AddressBits => BitOperations.Log2((uint)Depth - 1) + 1;

    /// <summary>Every word in hexadecimal, with as many digits as the word width needs.</summary>
    public IEnumerable<string> Hex() =>
        Enumerable.Range(0, Depth).Select(address => Convert.ToHexString(Word(address))[^((Width + 3) / 4)..]);

    /// <summary>Every word as binary digits, the top bit first.</summary>
    public IEnumerable<string> Binary() =>
        Enumerable
            .Range(0, Depth)
            .Select(address => string.Concat(Word(address).Select(part => $"{part:B8}"))[^Width..]);

    /// <summary>The table's banner comment, which states how to find each matrix entry in the words.</summary>
    public string Comment(string mark)
    {
        string place =
            wordsPerColumn == 1 ? "bit r of word c" : $"bit r mod {Width} of word {wordsPerColumn}c + r div {Width}";
        string[] layout =
        [
            $"{Depth} words of {Width} bits: chip r of column c is {place}.",
            order == ByteOrder.Big
                ? "Big-endian: the bytes of each word are then reversed."
                : "Little-endian: bit 0 is the least significant.",
            "A clear bit is +1 and a set bit is -1. Bits past the last chip are clear.",
        ];
        return Banner.Format(mark, Book, layout);
    }

    // Returns the word's bytes, the most significant first.
    private byte[] Word(int address)
    {
        (int column, int part) = Math.DivRem(address, wordsPerColumn);
        var bytes = new byte[(Width + 7) / 8];
        int firstChip = part * Width;
        int chips = Math.Min(Width, Book.Chips - firstChip);
        for (int bit = 0; bit < chips; bit++)
        {
            int index = order == ByteOrder.Big ? bit / 8 : bytes.Length - 1 - (bit / 8);
            if (Book.Matrix[firstChip + bit, column] < 0)
                bytes[index] |= (byte)(1 << (bit % 8));
        }

        return bytes;
    }
}
