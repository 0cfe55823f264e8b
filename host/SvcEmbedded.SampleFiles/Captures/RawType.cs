using System.Buffers.Binary;
using SvcEmbedded.Common.Arrays;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// How a capture stores its values, each the I or the Q of a sample. It reads and writes many at a time, since a call
/// for each value is measurably slower.
/// </summary>
internal sealed record RawType(ElementType Element)
{
    public static readonly RawType UInt8 = Of('u', 1);
    public static readonly RawType Int8 = Of('i', 1);
    public static readonly RawType Int16 = Of('i', 2);
    public static readonly RawType Float32 = Of('f', 4);
    public static readonly RawType Float64 = Of('f', 8);

    /// <summary>The bytes of one value.</summary>
    public int Size => Element.Size;

    public bool IsFloat => Element.Kind == 'f';

    /// <summary>The size of the largest value: 1 for a float, and half the range for a whole number.</summary>
    public double FullScale => IsFloat ? 1 : Math.ScaleB(1, (8 * Size) - 1);

    /// <summary>The stored value that stands for 0.</summary>
    private double Middle => Element.Kind == 'u' ? FullScale - 0.5 : 0;

    public static RawType Of(char kind, int size, bool bigEndian = false) =>
        new(new ElementType(kind, size, bigEndian && size > 1));

    /// <summary>Fills the values, centred on 0 but not scaled, from the start of the bytes.</summary>
    public void Read(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        double middle = Middle;
        switch (Element)
        {
            case ('u', 1, _):
                for (int i = 0; i < values.Length; i++)
                    values[i] = bytes[i] - middle;
                break;
            case ('i', 1, _):
                for (int i = 0; i < values.Length; i++)
                    values[i] = (sbyte)bytes[i];
                break;
            case ('i', 2, BigEndian: false):
                for (int i = 0; i < values.Length; i++)
                    values[i] = BinaryPrimitives.ReadInt16LittleEndian(bytes[(i * sizeof(short))..]);
                break;
            case ('f', 4, BigEndian: false):
                for (int i = 0; i < values.Length; i++)
                    values[i] = BinaryPrimitives.ReadSingleLittleEndian(bytes[(i * sizeof(float))..]);
                break;
            default:
                for (int i = 0; i < values.Length; i++)
                    values[i] = Element.Read(bytes[(i * Size)..]) - middle;
                break;
        }
    }

    /// <summary>Stores values times a scale, little-endian. Whole numbers are rounded, and saturate.</summary>
    public void Write(ReadOnlySpan<double> values, double scale, Span<byte> bytes)
    {
        int size = Size;
        double middle = Middle;
        double least = Element.Kind == 'u' ? 0 : -FullScale;
        double most = least + (2 * FullScale) - 1;
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i] * scale;
            long bits = Element switch
            {
                ('f', 4, _) => BitConverter.SingleToInt32Bits((float)value),
                ('f', _, _) => BitConverter.DoubleToInt64Bits(value),
                _ => (long)Math.Clamp(Math.Round(value + middle), least, most),
            };
            for (int place = 0; place < size; place++)
                bytes[(i * size) + place] = (byte)(bits >> (8 * place));
        }
    }
}
