using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Tests.Support;

internal static class TestBlocks
{
    private static readonly short[] Corners = [short.MinValue, -32767, -1, 0, 1, short.MaxValue];

    /// <summary>
    /// Blocks of stress samples. Each block is of one kind: corner values, all zero, all -32768, or uniform at a width
    /// from 1 bit (many ties) to 16 bits.
    /// </summary>
    public static short[] Stress(SeededRandom random, int chips, int blocks = 1) =>
        [
            .. Enumerable
                .Range(0, blocks)
                .Select(_ => random.Next(21))
                .SelectMany(kind =>
                    Enumerable
                        .Range(0, 2 * chips)
                        .Select(_ =>
                            kind switch
                            {
                                < 16 => (short)((short)random.NextBits() >> kind),
                                16 => (short)0,
                                17 => short.MinValue,
                                _ => Corners[random.Next(Corners.Length)],
                            }
                        )
                ),
        ];
}
