using System.Globalization;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>
/// One part of a split run: every Count-th chunk of each point, starting with the Number-th. Numbers start at 1.
/// </summary>
internal sealed record Shard(int Number, int Count)
{
    public const int MaxCount = 100_000;

    public static Shard Whole { get; } = new(1, 1);

    /// <summary>Schedulers count from 0 or from 1, so 0/N is another name for N/N.</summary>
    public static Shard Parse(string text)
    {
        int?[] parts = Array.ConvertAll(text.Split('/'), ParseWholeNumber);
        if (parts is [int number, int count] && count is >= 1 and <= MaxCount && number <= count)
            return new Shard(number == 0 ? count : number, count);
        throw new InputException(
            $"--shard must be I/N, with I from 1 to N (or from 0 to N-1) and N at most {MaxCount}, but is '{text}'"
        );
    }

    /// <summary>The number of chunks needed to hold the given number of blocks.</summary>
    public static long ChunksFor(long blocks) => (blocks + LinkSimulator.ChunkBlocks - 1) / LinkSimulator.ChunkBlocks;

    /// <summary>The number of blocks in one chunk, given the point's total. Only the last chunk can be short.</summary>
    public static int BlocksInChunk(long chunk, long blocks) =>
        (int)Math.Min(LinkSimulator.ChunkBlocks, blocks - (chunk * LinkSimulator.ChunkBlocks));

    /// <summary>The index in the whole run of this shard's k-th chunk.</summary>
    public long ChunkIndex(long k) => (k * Count) + Number - 1;

    /// <summary>The number of blocks that this shard runs, given the point's total.</summary>
    public long BlockCount(long blocks)
    {
        long chunks = (ChunksFor(blocks) + Count - Number) / Count;
        return chunks == 0
            ? 0
            : ((chunks - 1) * LinkSimulator.ChunkBlocks) + BlocksInChunk(ChunkIndex(chunks - 1), blocks);
    }

    public override string ToString() => $"{Number}/{Count}";

    private static int? ParseWholeNumber(string digits) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;
}
