using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.SampleFiles;

/// <summary>Encodes messages and writes their blocks, as text or in a raw format.</summary>
internal sealed class SampleWriter(Codebook book, SampleFormat format, Stream stream) : IMessageWriter
{
    private readonly ByteWriter output = new(stream);
    private readonly short[] samples = new short[2 * book.Chips];
    private readonly RawType? raw = format.Raw();
    private bool started;

    public void Write(int message)
    {
        Transmitter.Encode(book, message, samples);
        if (raw is null)
            WriteRow(message);
        else
            WriteRaw(raw);
    }

    public void Flush() => output.Flush();

    private void WriteRaw(RawType type)
    {
        Span<double> values = stackalloc double[samples.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = samples[i];
        type.Write(values, 1 / Quantiser.DefaultScale(type, book.Profile), output.Reserve(values.Length * type.Size));
    }

    private void WriteRow(int message)
    {
        if (!started)
        {
            IEnumerable<string> names = Enumerable.Range(0, book.Chips).Select(chip => $"i{chip},q{chip}");
            output.WriteLine($"message,{string.Join(',', names)}");
            started = true;
        }

        output.WriteNumber(message, ',');
        for (int i = 0; i < samples.Length; i++)
            output.WriteNumber(samples[i], i + 1 < samples.Length ? ',' : '\n');
    }
}
