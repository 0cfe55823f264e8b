using System.Buffers;
using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text.Json;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>
/// Writes the vector file of docs/files.md: one JSON array of a header, the vectors and a trailer. Its CRC
/// runs over values and not text, so the file may be reformatted but not changed.
/// </summary>
internal static class VectorFile
{
    public const string FormatName = "svc-vectors";
    public const int FirstVersion = 1;
    public const int LatestVersion = 3;

    public static void Save(
        OutputWriter writer,
        string path,
        Codebook book,
        IEnumerable<TestVector> vectors,
        CancellationToken cancel = default
    ) => Save(writer, path, book, VectorSource.Of(vectors), cancel);

    public static void Save(
        OutputWriter writer,
        string path,
        Codebook book,
        VectorSource source,
        CancellationToken cancel
    ) => writer.Write(path, stream => Write(stream, book, source, cancel));

    /// <summary>Writes the oldest version that can hold the vectors, for the sake of earlier readers.</summary>
    public static void Write(Stream destination, Codebook book, VectorSource source, CancellationToken cancel)
    {
        int version = source
            .Counts.Where(count => count.Value > 0)
            .Select(count => OperationSpec.Of(count.Key).FirstFileVersion)
            .DefaultIfEmpty(FirstVersion)
            .Max();
        var layout = new StageLayout(book);
        var crc = new Crc32();
        var line = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(line);
        WriteLine($$"""[{"format":"{{FormatName}}","version":{{version}},"fingerprint":"{{book.Fingerprint}}"},""");
        long count = 0;
        foreach (TestVector vector in source.Vectors)
        {
            cancel.ThrowIfCancellationRequested();
            crc.Append(CrcInput(vector, layout));
            WriteVector(json, layout, vector, crc.GetCurrentHashAsUInt32());
            line.Write(",\n"u8);
            destination.Write(line.WrittenSpan);
            line.ResetWrittenCount();
            json.Reset();
            count++;
        }

        WriteLine($$"""{"count":{{count}},"crc":{{crc.GetCurrentHashAsUInt32()}}}]""");

        void WriteLine(string text) => destination.Write(OutputFile.Utf8.GetBytes(text + "\n"));
    }

    /// <summary>What the CRC covers: the name, then the operation, inputs and outputs as 32-bit values.</summary>
    public static byte[] CrcInput(TestVector vector, StageLayout layout)
    {
        Stimulus input = vector.Input;
        List<int> values = [(int)input.Operation];
        foreach (InputSlot slot in layout.Inputs(input.Operation))
            values.AddRange(slot.Read(input));
        values.AddRange(vector.Outputs);

        var bytes = new byte[OutputFile.Utf8.GetByteCount(input.Name) + (sizeof(int) * values.Count)];
        int start = OutputFile.Utf8.GetBytes(input.Name, bytes);
        for (int i = 0; i < values.Count; i++)
            BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(start + (sizeof(int) * i)), values[i]);
        return bytes;
    }

    private static void WriteVector(Utf8JsonWriter json, StageLayout layout, TestVector vector, uint crc)
    {
        Stimulus input = vector.Input;
        json.WriteStartObject();
        json.WriteString("name", input.Name);
        json.WriteString("operation", input.Operation.Name());
        foreach (InputSlot slot in layout.Inputs(input.Operation))
            WriteValues(json, slot.Name, slot.Read(input), slot.IsScalar);
        foreach (StageSlot slot in layout[input.Operation])
            WriteValues(json, slot.Stage.Name(), slot.Slice(vector.Outputs), slot.IsScalar);
        json.WriteNumber("crc", crc);
        json.WriteEndObject();
        json.Flush();
    }

    private static void WriteValues(Utf8JsonWriter json, string name, ReadOnlySpan<int> values, bool isScalar)
    {
        if (isScalar)
        {
            json.WriteNumber(name, values[0]);
            return;
        }

        json.WriteStartArray(name);
        foreach (int value in values)
            json.WriteNumberValue(value);
        json.WriteEndArray();
    }
}
