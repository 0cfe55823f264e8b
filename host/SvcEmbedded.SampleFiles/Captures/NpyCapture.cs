using System.Text;
using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// Reads and writes the header of a .npy capture: an array of complex numbers, or rows of real numbers with I and Q
/// interleaved.
/// </summary>
internal static class NpyCapture
{
    private const int HeaderBytes = 128;
    private const double MaxBytes = 1e18;

    /// <summary>Reads the header, leaving the stream at the first sample.</summary>
    public static CaptureLayout ReadHeader(Stream input)
    {
        (byte[] bytes, ElementType element, bool byColumn, long[] shape) = NpyHeader.Read(input);
        string described = BinaryArray.DescribeShape(shape);
        long[] lengths = [.. shape.Where(length => length != 1)];
        bool isComplex = element is ('c', 8 or 16, _);
        bool isInterleaved = element is { IsReal: true, Kind: not 'b' } && shape is [_, long width] && width % 2 == 0;
        if (!isComplex && !isInterleaved)
        {
            throw new InputException(
                $"the array is {described}, and not complex64 or complex128: save I + 1j * Q, or rows of I and Q"
            );
        }

        if (element is ('u', 8, _))
            throw new InputException("the array is uint64, which has no known zero: save int16 or complex64");
        if (lengths.Length > 2)
            throw new InputException($"the array is {described}: save one list of samples");
        if (lengths.Length == 2 && byColumn)
            throw new InputException("the array is stored by columns: save numpy.ascontiguousarray(a)");
        if (shape.Aggregate((double)element.Size, (product, length) => product * length) > MaxBytes)
            throw new InputException($"its header is damaged: no array is {described}");

        RawType type = isComplex
            ? RawType.Of('f', element.Size / 2, element.BigEndian)
            : RawType.Of(element.Kind, element.Size, element.BigEndian);
        long row = lengths.Length == 2 ? lengths[1] / (isComplex ? 1 : 2) : 1;
        return new CaptureLayout(SampleFormat.Npy, type)
        {
            HeaderBytes = bytes.Length,
            StatedBytes = shape.Aggregate((long)element.Size, (product, length) => product * length),
            SamplesPerRow = row > 1 ? row : null,
        };
    }

    public static byte[] Header(RawType type, long samples)
    {
        if (!type.IsFloat)
            throw new InputException("NumPy has no complex whole numbers: give --format float32 or float64");
        const int Length = HeaderBytes - 10;
        string dictionary = $"{{'descr': '<c{2 * type.Size}', 'fortran_order': False, 'shape': ({samples},), }}";
        return
        [
            .. NpyHeader.Magic,
            1,
            0,
            Length,
            0,
            .. Encoding.ASCII.GetBytes(dictionary.PadRight(Length - 1) + "\n"),
        ];
    }
}
