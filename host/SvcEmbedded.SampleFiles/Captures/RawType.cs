using System.Buffers.Binary;
using SvcEmbedded.Common.Arrays;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// The storage type of a capture's values, each the I or the Q of a sample. It converts whole spans, since a call per
/// value is measurably slower.
/// </summary>
internal sealed record RawType(ElementType Element)
{
    public static readonly RawType UInt8 = Of('u', 1);
    public static readonly RawType Int8 = Of('i', 1);
    public static readonly RawType Int16 = Of('i', 2);
    public static readonly RawType UInt16 = Of('u', 2);

    /// <summary>A bladeRF's SC16 Q11: 16 bits, of which -2048 to 2047 are used.</summary>
    public static readonly RawType Q11 = Int16 with { RangeBits = 12 };

    public static readonly RawType Float32 = Of('f', 4);
    public static readonly RawType Float64 = Of('f', 8);

    /// <summary>The number of bytes per value.</summary>
    public int Size => Element.Size;

    public bool IsFloat => Element.Kind == 'f';

    /// <summary>
    /// The number of bits that an integer's range takes. No converter fills 64 bits, NumPy's default, so such values
    /// count as 16-bit ones.
    /// </summary>
    public int RangeBits { get; private init; } = Element is ('i', 8, _) ? 16 : 8 * Element.Size;

    /// <summary>The full-scale magnitude: 1 for a float, and half the range for an integer.</summary>
    public double FullScale => IsFloat ? 1 : Math.ScaleB(1, RangeBits - 1);

    /// <summary>The stored value that stands for 0.</summary>
    private double ZeroOffset => Element.Kind == 'u' ? FullScale - 0.5 : 0;

    public static RawType Of(char kind, int size, bool bigEndian = false) =>
        new(new ElementType(kind, size, bigEndian && size > 1));

    /// <summary>Converts bytes to values, centred on 0 but not scaled, until the values are full.</summary>
    public void Read(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        double zeroOffset = ZeroOffset;
        switch (Element)
        {
            case ('u', 1, _):
                for (int i = 0; i < values.Length; i++)
                    values[i] = bytes[i] - zeroOffset;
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
                    values[i] = Element.Read(bytes[(i * Size)..]) - zeroOffset;
                break;
        }
    }

    /// <summary>Scales the values and stores them little-endian. Integer types round and saturate.</summary>
    public void Write(ReadOnlySpan<double> values, double scale, Span<byte> bytes)
    {
        int size = Size;
        double zeroOffset = ZeroOffset;
        double min = Element.Kind == 'u' ? 0 : -FullScale;
        double max = min + (2 * FullScale) - 1;
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i] * scale;
            long bits = Element switch
            {
                ('f', 4, _) => BitConverter.SingleToInt32Bits((float)value),
                ('f', _, _) => BitConverter.DoubleToInt64Bits(value),
                _ => (long)Math.Clamp(Math.Round(value + zeroOffset), min, max),
            };
            for (int place = 0; place < size; place++)
                bytes[(i * size) + place] = (byte)(bits >> (8 * place));
        }
    }
}
