using SvcEmbedded.Model;

namespace SvcEmbedded.Radio.Packets;

/// <summary>
/// Tries the likeliest sets of messages against the CRC. Each wrong set passes with a probability of 2^−16, so only
/// sets that are likely enough are tried.
/// </summary>
internal sealed class CrcSearch(PacketFormat format, int bits)
{
    /// <summary>A set of messages is tried only if it has this probability. That allows at most 5 sets.</summary>
    public const double MinProbability = 0.2;

    /// <summary>Takes each set of messages that is tried.</summary>
    public Action<int[]>? OnTry { get; init; }

    /// <summary>The likeliest messages that pass, with their payload. Or null.</summary>
    /// <param name="codewords">For each codeword of the packet, its guesses, best first.</param>
    public (int[] Messages, byte[] Payload)? Find(IReadOnlyList<Guess[]> codewords)
    {
        double bestProbability = codewords.Aggregate(1.0, (product, guesses) => product * guesses[0].Probability);
        if (!(bestProbability >= MinProbability))
            return null;
        List<(int[] Messages, double Probability)> sets =
        [
            ([.. codewords.Select(guesses => guesses[0].Message)], bestProbability),
        ];
        foreach ((int position, Guess[] guesses) in codewords.Index())
        {
            sets.AddRange([
                .. from set in sets
                from guess in guesses.Skip(1)
                let probability = set.Probability * guess.Probability / guesses[0].Probability
                where probability >= MinProbability
                select (
                    (int[])[.. set.Messages[..position], guess.Message, .. set.Messages[(position + 1)..]],
                    probability
                ),
            ]);
        }

        foreach ((int[] messages, _) in sets.OrderByDescending(set => set.Probability))
        {
            OnTry?.Invoke(messages);
            if (format.ToPayload(messages, bits) is byte[] payload)
                return (messages, payload);
        }

        return null;
    }
}
