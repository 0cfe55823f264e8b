using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>A set of 2^bits complex codewords at unit mean power. One instance serves all threads.</summary>
internal abstract class Scheme(int bits, int chips)
{
    public int Bits => bits;

    public int Chips => chips;

    public int Messages => 1 << bits;

    /// <summary>Writes the messages' codewords, block after block.</summary>
    public abstract void Encode(ReadOnlySpan<ushort> messages, ComplexSamples x);

    /// <summary>For each message, −|y − h∘x|²/2 plus a constant: N0/2 times its log-likelihood.</summary>
    public abstract void ComputeMetrics(MatchedBlock z, Span<double> metrics);

    /// <summary>Writes each message's <see cref="Bhattacharyya"/> coefficient with the sent message.</summary>
    public abstract void ComputeBhattacharyya(int sent, Bhattacharyya bhattacharyya, Span<double> row);

    /// <summary>Returns the most likely message. The lowest message wins a tie.</summary>
    /// <param name="z">The block's matched filter output.</param>
    /// <param name="scratch">Working space for one value per message.</param>
    public virtual int Decide(MatchedBlock z, Span<double> scratch)
    {
        ComputeMetrics(z, scratch);
        int best = 0;
        double largest = scratch[0];
        for (int message = 1; message < scratch.Length; message++)
        {
            if (scratch[message] > largest)
            {
                best = message;
                largest = scratch[message];
            }
        }

        return best;
    }
}
