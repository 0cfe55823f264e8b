using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.SampleFiles;

/// <summary>Encodes bursts and writes their blocks, as a row of text for each burst or in a raw format.</summary>
internal sealed class SampleWriter(Codebook book, string columnName, SampleFormat format, Stream stream)
    : IMessageWriter
{
    private readonly ByteWriter output = new(stream);
    private readonly short[] samples = new short[2 * book.Chips];
    private readonly RawType? raw = format.Raw();
    private bool started;

    public void Write(BurstContent burst)
    {
        if (raw is null)
            StartRow(burst);
        for (int position = 0; position < burst.Messages.Length; position++)
        {
            Transmitter.Encode(book, burst.Messages[position], samples);
            if (raw is null)
                WriteCells(endsRow: position == burst.Messages.Length - 1);
            else
                WriteRaw(raw);
        }
    }

    public void Flush() => output.Flush();

    private void WriteRaw(RawType type)
    {
        Span<double> values = stackalloc double[samples.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = samples[i];
        type.Write(values, 1 / Quantiser.DefaultScale(type, book.Profile), output.Reserve(values.Length * type.Size));
    }

    private void StartRow(BurstContent burst)
    {
        if (!started)
        {
            int chips = burst.Messages.Length * book.Chips;
            output.WriteText(columnName, ',');
            for (int chip = 0; chip < chips; chip++)
                output.WriteText($"i{chip},q{chip}", chip + 1 < chips ? ',' : '\n');
            started = true;
        }

        output.WriteText(burst.Text, ',');
    }

    private void WriteCells(bool endsRow)
    {
        for (int i = 0; i < samples.Length; i++)
            output.WriteNumber(samples[i], endsRow && i == samples.Length - 1 ? '\n' : ',');
    }
}
