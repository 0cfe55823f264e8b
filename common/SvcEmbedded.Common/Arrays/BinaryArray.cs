using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Arrays;

/// <summary>Helpers that the readers of binary arrays share.</summary>
internal static class BinaryArray
{
    /// <summary>Reads exactly count bytes. If the stream ends first, the error names what was being read.</summary>
    public static byte[] ReadExactly(Stream stream, int count, string what)
    {
        var bytes = new byte[count];
        int got = stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false);
        return got == count
            ? bytes
            : throw new InputException($"it is cut short: {what} should take {count} bytes, but only {got} follow");
    }

    public static string DescribeShape(long[] shape) =>
        shape switch
        {
            [] => "a scalar",
            [long length] => $"a list of {length}",
            _ => string.Join(" by ", shape),
        };
}
