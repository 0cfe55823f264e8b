using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles;

/// <summary>Writes CSV with a row for each message: the message, and its FIFO burst in hexadecimal.</summary>
internal sealed class FifoWriter(Codebook book, Stream stream) : IMessageWriter
{
    private readonly ByteWriter output = new(stream);
    private bool started;

    public void Write(int message)
    {
        if (!started)
            output.WriteLine("message,fifo");
        started = true;
        output.WriteNumber(message, ',');
        output.WriteLine(Convert.ToHexStringLower(Transmitter.EncodeFifo(book, message)));
    }

    public void Flush() => output.Flush();
}
