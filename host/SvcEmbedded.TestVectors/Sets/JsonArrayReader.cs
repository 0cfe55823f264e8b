using System.Text;
using System.Text.Json;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>Streams the elements of a JSON array of any length, holding one element in memory at a time.</summary>
internal sealed class JsonArrayReader
{
    // The largest vector takes under 100 KiB.
    private const int MaxElementBytes = 8 << 20;
    private const int ChunkChars = 1 << 16;

    private readonly TextReader text;
    private readonly Encoder encoder = Encoding.UTF8.GetEncoder();
    private readonly char[] chunk = new char[ChunkChars];
    private JsonReaderState state = new(
        new JsonReaderOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = 16,
        }
    );
    private byte[] bytes = [];
    private int start;
    private int end;
    private bool final;

    private JsonArrayReader(TextReader text) => this.text = text;

    public static IEnumerable<JsonElement> Items(TextReader text)
    {
        var array = new JsonArrayReader(text);
        while (array.Next() is JsonDocument item)
        {
            using (item)
                yield return item.RootElement;
        }
    }

    private JsonDocument? Next()
    {
        try
        {
            while (true)
            {
                var reader = new Utf8JsonReader(bytes.AsSpan(start..end), final, state);
                bool read = reader.Read();
                if (!read && final)
                    return null;
                bool bracket = read && reader.CurrentDepth == 0;
                if (bracket && reader.TokenType is not (JsonTokenType.StartArray or JsonTokenType.EndArray))
                    throw new InputException("not a vector file: it is not a JSON array");
                JsonDocument? item = null;
                bool isWhole = bracket || (read && JsonDocument.TryParseValue(ref reader, out item));
                if (!isWhole)
                {
                    Refill();
                    continue;
                }

                start += (int)reader.BytesConsumed;
                state = reader.CurrentState;
                if (item is not null)
                    return item;
            }
        }
        catch (JsonException error)
        {
            throw new InputException($"the JSON is broken or cut short at line {error.LineNumber + 1}");
        }
    }

    private void Refill()
    {
        int kept = end - start;
        int count = text.ReadBlock(chunk);
        if (kept > MaxElementBytes)
            throw new InputException($"an element is larger than the limit of {MaxElementBytes >> 20} MiB");
        int room = kept + Encoding.UTF8.GetMaxByteCount(count);
        byte[] next = room <= bytes.Length ? bytes : new byte[2 * room];
        Array.Copy(bytes, start, next, 0, kept);
        final = count == 0;
        bytes = next;
        start = 0;
        end = kept + encoder.GetBytes(chunk.AsSpan(0, count), next.AsSpan(kept), flush: final);
    }
}
