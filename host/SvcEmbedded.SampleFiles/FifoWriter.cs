using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles;

/// <summary>Writes CSV with a row for each burst: its message or payload, and its FIFO bytes in hexadecimal.</summary>
internal sealed class FifoWriter(Codebook book, string columnName, Stream stream) : IMessageWriter
{
    private readonly ByteWriter output = new(stream);
    private bool started;

    public void Write(BurstContent burst)
    {
        if (!started)
            output.WriteLine($"{columnName},fifo");
        started = true;
        output.WriteText(burst.Text, ',');
        output.WriteLine(Convert.ToHexStringLower(Transmitter.EncodeRunFifo(book, burst.Messages)));
    }

    public void Flush() => output.Flush();
}
