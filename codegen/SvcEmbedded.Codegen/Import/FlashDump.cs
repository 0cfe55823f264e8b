using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>Finds and loads a <see cref="RomImage"/> in a memory dump that may hold other data too.</summary>
internal static class FlashDump
{
    private const byte Erased = 0xFF;
    private const int MinBlankBytes = 16;

    /// <param name="memory">The segments of the dump.</param>
    /// <param name="context">Chooses among several images, and collects the notes for the user.</param>
    /// <param name="wordBytes">
    /// The number of bytes per word, if the dump lists words. Both byte orders are then tried.
    /// </param>
    public static Codebook Read(IReadOnlyList<MemorySegment> memory, ImportContext context, int wordBytes = 1)
    {
        if (!HasImage(memory) && HasImage(memory, wordBytes))
        {
            memory = SwapByteOrder(memory, wordBytes);
            context.Notes.Add($"Took its words of {wordBytes} bytes as little-endian.");
        }

        // A damaged image is listed too, so that an intact copy elsewhere cannot hide the damage.
        List<NamedArray<Codebook>> found = [];
        HashSet<string> intact = [];
        foreach (MemorySegment segment in memory)
        {
            foreach (int start in MagicOffsets(segment.Bytes))
            {
                ReadOnlySpan<byte> bytes = segment.Bytes.AsSpan(start);
                string name = $"0x{segment.Address + start:X8}";
                string detail = $"states fingerprint {RomImage.StatedFingerprint(bytes)}";

                // A file for several boards has a copy for each, which leaves nothing to choose.
                bool isCopy = FingerprintIfIntact(bytes) is string fingerprint && !intact.Add(fingerprint);
                if (isCopy && found.Exists(other => other.Name == name && other.Detail == detail))
                    continue;
                bool isPlausible = RomImage.HasHeader(bytes) && !isCopy;
                found.Add(new(name, detail, () => Load(memory, segment, start, context), isPlausible));
                SizeLimit.Check(found.Count, SizeLimit.MaxArrays, "images");
            }
        }

        if (found.Count > 0)
            return context.Choose(found, "image");
        throw new InputException(
            ExplainBlank(memory)
                ?? $"read as {context.Format}, it holds no image of a codebook, as emit writes in bin, hex and srec"
        );
    }

    public static bool HasImage(IReadOnlyList<MemorySegment> memory, int wordBytes = 1) =>
        memory.Any(segment => MagicOffsets(segment.Bytes).Any())
        || (wordBytes > 1 && HasImage(SwapByteOrder(memory, wordBytes)));

    /// <summary>
    /// The likely reason why every byte is FF or every byte is 00, or null if the memory is not blank.
    /// </summary>
    public static string? ExplainBlank(IReadOnlyList<MemorySegment> memory)
    {
        if (memory.Sum(segment => segment.Bytes.Length) < MinBlankBytes)
            return null;
        if (IsAll(Erased))
            return "every byte in it is FF: the flash is erased, or another part of it was read";
        return IsAll(0) ? "every byte in it is 00: the flash is erased, or is protected against reading" : null;

        bool IsAll(byte value) => memory.All(segment => !segment.Bytes.AsSpan().ContainsAnyExcept(value));
    }

    private static string? FingerprintIfIntact(ReadOnlySpan<byte> image)
    {
        try
        {
            return RomImage.Parse(image).Fingerprint;
        }
        catch (CodebookException)
        {
            return null;
        }
    }

    private static MemorySegment[] SwapByteOrder(IReadOnlyList<MemorySegment> memory, int wordBytes)
    {
        MemorySegment[] copies = [.. memory.Select(segment => segment with { Bytes = [.. segment.Bytes] })];
        foreach ((_, byte[] bytes) in copies)
        {
            for (int start = 0; start < bytes.Length; start += wordBytes)
                bytes.AsSpan(start, Math.Min(wordBytes, bytes.Length - start)).Reverse();
        }

        return copies;
    }

    private static IEnumerable<int> MagicOffsets(byte[] bytes)
    {
        int offset = 0;
        while (bytes.AsSpan(offset).IndexOf(RomImage.Magic) is >= 0 and int skipped)
        {
            yield return offset + skipped;
            offset += skipped + 1;
        }
    }

    private static Codebook Load(
        IReadOnlyList<MemorySegment> memory,
        MemorySegment segment,
        int start,
        ImportContext context
    )
    {
        long address = segment.Address + start;
        try
        {
            return RomImage.Parse(segment.Bytes.AsSpan(start));
        }
        catch (CodebookException error)
        {
            Codebook book = LoadWithErasedGaps(memory, address, segment.Bytes.AsSpan(start))
                ?? throw new InputException($"the image at 0x{address:X8} cannot be used: {error.Message}");
            context.Notes.Add("Took the bytes that it leaves out as FF, which the image's CRC confirms.");
            return book;
        }
    }

    /// <summary>
    /// Parses the image with the dump's gaps filled by FF, or returns null if the image is still invalid. Flash
    /// programmers leave erased bytes out of a dump, even inside the image.
    /// </summary>
    private static Codebook? LoadWithErasedGaps(
        IReadOnlyList<MemorySegment> memory,
        long address,
        ReadOnlySpan<byte> first
    )
    {
        var window = new byte[RomImage.MaxBytes];
        Array.Fill(window, Erased);
        first[..Math.Min(first.Length, window.Length)].CopyTo(window);
        long gap = address + first.Length;
        foreach (
            MemorySegment later in memory.Where(other =>
                other.Address >= gap && other.Address < address + window.Length
            )
        )
        {
            Span<byte> destination = window.AsSpan((int)(later.Address - address));
            later.Bytes.AsSpan(0, Math.Min(later.Bytes.Length, destination.Length)).CopyTo(destination);
        }

        try
        {
            return RomImage.Parse(window);
        }
        catch (CodebookException)
        {
            return null;
        }
    }
}
