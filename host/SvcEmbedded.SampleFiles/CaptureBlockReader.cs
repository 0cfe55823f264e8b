using SvcEmbedded.Common.Errors;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.SampleFiles;

/// <summary>Reads a capture as back-to-back blocks, quantises them and queues them for decoding.</summary>
internal sealed class CaptureBlockReader(Capture capture, bool withH, Quantiser quantiser, BlockQueue queue)
{
    private const int BufferValues = 1 << 15;

    private readonly int blockValues = queue.ValuesPerBlock * (withH ? 2 : 1);

    /// <summary>
    /// Reads to the end of the capture. Each read waits for at most one block, and every complete block is decoded and
    /// written before the next read.
    /// </summary>
    public void Read()
    {
        CheckRows();
        var values = new double[BufferValues];
        var block = new short[blockValues];
        while (capture.Read(values, blockValues) is > 0 and int count)
        {
            long number = queue.DecodedBlocks + 1;
            for (int first = 0; first < count; first += blockValues, number++)
            {
                Quantise(values.AsSpan(first, blockValues), block, number);
                queue.Add(block);
            }

            queue.Flush();
        }

        capture.WarnIfTruncated();
        if (capture.PendingBytes > 0)
        {
            throw new InputException(
                $"it ends {capture.PendingBytes} bytes into block {queue.DecodedBlocks + 1}, "
                    + $"which takes {blockValues * capture.Layout.Type.Size}: "
                    + "it is cut short, or has another format or number of chips"
            );
        }
    }

    private void CheckRows()
    {
        if (capture.Layout.SamplesPerRow is not long row || 2 * row == blockValues)
            return;
        string advice = row == blockValues ? "give --with-h if each has y and then h" : "save a block a row";
        throw new InputException($"its rows have {row} samples, but a block takes {blockValues / 2}: {advice}");
    }

    private void Quantise(ReadOnlySpan<double> values, Span<short> block, long number)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
                throw new InputException($"block {number}, value {i + 1} is not a finite number");
        }

        quantiser.Convert(values, block);
    }
}
