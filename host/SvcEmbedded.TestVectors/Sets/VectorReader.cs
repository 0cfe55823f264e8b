using System.IO.Hashing;
using System.Text.Json;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>
/// Reads what <see cref="VectorFile"/> writes, one vector at a time. A file is known to be intact only once it has been
/// read to its end.
/// </summary>
internal static class VectorReader
{
    private const int MaxNameLength = 200;

    public static IEnumerable<TestVector> Read(TextReader text, Codebook book)
    {
        var layout = new StageLayout(book);
        var crc = new Crc32();
        using IEnumerator<JsonElement> items = JsonArrayReader.Items(text).GetEnumerator();
        long version = ReadHeader(new JsonFields(items.MoveNext() ? items.Current : default, "the header"), book);
        int neededVersion = VectorFile.FirstVersion;
        for (long count = 0; items.MoveNext(); count++)
        {
            var fields = new JsonFields(items.Current, $"vector {count}");
            if (fields.Has("count"))
            {
                var trailer = new JsonFields(items.Current, "the last element");
                bool agrees = trailer.Integer("count", 0, long.MaxValue) == count && trailer.MatchesCrc(crc);
                if (!agrees || items.MoveNext())
                    throw Damaged($"its last element does not match the {count} vectors before it");
                if (version != neededVersion)
                    throw Damaged($"it states version {version}, but its vectors are of version {neededVersion}");
                yield break;
            }

            TestVector vector = ReadVector(fields, layout);
            neededVersion = Math.Max(neededVersion, OperationSpec.Of(vector.Input.Operation).FirstFileVersion);
            crc.Append(VectorFile.CrcInput(vector, layout));
            if (!fields.MatchesCrc(crc))
                throw Damaged($"vector {count} does not match its CRC, or a vector before it is gone");
            yield return vector;
        }

        throw new InputException("the file is cut short: it lacks the last element, with \"count\"");
    }

    private static InputException Damaged(string how) => new($"the file is damaged or was edited: {how}");

    /// <summary>Checks the header, and returns the format version.</summary>
    private static long ReadHeader(JsonFields header, Codebook book)
    {
        if (!header.Has("format") || header.Text("format") != VectorFile.FormatName)
        {
            throw new InputException(
                $"not a vector file: it does not start with \"format\": \"{VectorFile.FormatName}\""
            );
        }

        long version = header.Integer("version", 0, int.MaxValue);
        if (version is < VectorFile.FirstVersion or > VectorFile.LatestVersion)
        {
            throw new InputException(
                $"vector format version {version} is unknown to this release, "
                    + $"which reads versions {VectorFile.FirstVersion} to {VectorFile.LatestVersion}"
            );
        }

        string fingerprint = header.Text("fingerprint");
        if (!book.Fingerprint.Equals(fingerprint, StringComparison.OrdinalIgnoreCase))
            throw new InputException($"these vectors are for codebook {fingerprint}, not for {book.Fingerprint}");
        return version;
    }

    private static TestVector ReadVector(JsonFields fields, StageLayout layout)
    {
        string name = fields.Text("name");
        Operation operation = Names.Find<Operation>(fields.Text("operation"))
            ?? throw fields.Invalid("operation", $"one of {string.Join(", ", Names.All<Operation>())}");
        List<int> inputs = [];
        foreach (InputSlot slot in layout.Inputs(operation))
            inputs.AddRange(fields.Values(slot.Name, slot.Count, slot.Min, slot.Max));
        List<int> outputs = [];
        foreach (StageSlot slot in layout[operation])
            outputs.AddRange(fields.Values(slot.Stage.Name(), slot.Count, int.MinValue, int.MaxValue));
        return new TestVector(new Stimulus(name, operation, [.. inputs.Select(value => (short)value)]), [.. outputs]);
    }

    private sealed class JsonFields(JsonElement item, string where)
    {
        public InputException Invalid(string key, string expected) => new($"{where}: \"{key}\" must be {expected}");

        public bool Has(string key) => item.ValueKind == JsonValueKind.Object && item.TryGetProperty(key, out _);

        public bool MatchesCrc(Crc32 crc) => Integer("crc", 0, uint.MaxValue) == crc.GetCurrentHashAsUInt32();

        public string Text(string key)
        {
            try
            {
                if (Member(key).GetString() is { Length: <= MaxNameLength } text)
                    return text;
            }
            catch (InvalidOperationException)
            {
                // The value is not a string, or not valid Unicode.
            }

            throw Invalid(key, $"a string of at most {MaxNameLength} characters");
        }

        public long Integer(string key, long min, long max) =>
            AsInteger(Member(key), min, max) ?? throw Invalid(key, $"a whole number from {min} to {max}");

        /// <summary>Reads a plain number if the count is 1, and otherwise an array of that length.</summary>
        public int[] Values(string key, int count, int min, int max)
        {
            if (count == 1)
                return [(int)Integer(key, min, max)];
            JsonElement array = Member(key);
            if (array.ValueKind != JsonValueKind.Array || array.GetArrayLength() != count)
                throw Invalid(key, $"an array of {count} numbers");
            return [.. array.EnumerateArray().Select(Element)];

            int Element(JsonElement value) =>
                (int)(AsInteger(value, min, max) ?? throw Invalid(key, $"whole numbers from {min} to {max}"));
        }

        // Some JSON tools write 8 back as 8.0.
        private static long? AsInteger(JsonElement value, long min, long max)
        {
            if (value.ValueKind != JsonValueKind.Number || !value.TryGetDecimal(out decimal number))
                return null;
            return decimal.IsInteger(number) && number >= min && number <= max ? (long)number : null;
        }

        private JsonElement Member(string key) =>
            Has(key) ? item.GetProperty(key) : throw new InputException($"{where} lacks \"{key}\"");
    }
}
