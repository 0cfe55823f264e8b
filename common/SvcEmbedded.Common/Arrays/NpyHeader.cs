using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Arrays;

/// <summary>The header of a NumPy .npy file, versions 1 to 3.</summary>
internal sealed partial record NpyHeader(byte[] Bytes, ElementType Type, bool IsColumnMajor, long[] Shape)
{
    private const int MaxHeaderBytes = 1 << 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Reads the header, and leaves the stream at the array's first entry.</summary>
    public static NpyHeader Read(Stream stream)
    {
        byte[] start = BinaryArray.ReadExactly(stream, Magic.Length + 2, "the signature");
        if (!start.AsSpan().StartsWith(Magic) || start[Magic.Length] is < 1 or > 3)
            throw new InputException("it is not a .npy array of version 1, 2 or 3");
        byte[] size = BinaryArray.ReadExactly(stream, start[Magic.Length] == 1 ? 2 : 4, "the header's size");
        long length = (long)new ElementType('u', size.Length, BigEndian: false).Read(size);
        SizeLimit.Check(length, MaxHeaderBytes, "bytes in a header");
        byte[] dictionary = BinaryArray.ReadExactly(stream, (int)length, "the header");

        string text = Encoding.Latin1.GetString(dictionary);
        Match order = OrderKey().Match(text);
        Match shape = ShapeKey().Match(text);
        if (!order.Success || !shape.Success)
            throw new InputException("its header is damaged: it does not state a shape and an order");
        long[] lengths =
        [
            .. shape.Groups[1].Captures.Select(digits => long.Parse(digits.Value, CultureInfo.InvariantCulture)),
        ];
        bool isColumnMajor = order.Groups[1].Value == "True";
        return new NpyHeader([.. start, .. size, .. dictionary], ParseType(text), isColumnMajor, lengths);
    }

    /// <summary>
    /// A dtype that is not a simple code, such as a record, gives the default value, whose IsReal is false.
    /// </summary>
    private static ElementType ParseType(string dictionary)
    {
        Match type = TypeKey().Match(dictionary);
        if (!type.Success)
            return default;
        return new ElementType(
            Kind: type.Groups[2].Value[0],
            Size: int.Parse(type.Groups[3].Value, CultureInfo.InvariantCulture),
            BigEndian: type.Groups[1].Value == ">"
        );
    }

    [GeneratedRegex("""['"]descr['"] *: *['"]([<>|=]?)([a-z])([0-9]{1,2})['"]""")]
    private static partial Regex TypeKey();

    [GeneratedRegex("""['"]fortran_order['"] *: *(True|False)""")]
    private static partial Regex OrderKey();

    [GeneratedRegex("""['"]shape['"] *: *\((?> *([0-9]{1,18})L? *(?:,|(?=\)))){0,64} *\)""")]
    private static partial Regex ShapeKey();
}
