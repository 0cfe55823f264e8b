using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Output;

/// <summary>Warns once where single codewords follow each other with no gap, as those of a packet do.</summary>
/// <param name="waveform">The rates.</param>
/// <param name="chips">The number of chips in a codeword.</param>
/// <param name="warn">Takes the warning.</param>
internal sealed class PacketHint(Waveform waveform, int chips, Action<string> warn)
{
    // Among independent senders, so many bursts hardly ever fall in step by chance.
    private const int MinRun = 3;
    private const double MaxErrorChips = 0.3;
    private const double MaxLevelChangeDb = 2;

    private Burst? previous;
    private int run;
    private bool hasWarned;

    public void Add(Burst burst)
    {
        run = previous is not null && Follows(burst, previous) ? run + 1 : 1;
        previous = burst;
        if (run < MinRun || hasWarned)
            return;
        warn("Some codewords follow each other with no gap. If they are a packet, give --packet-bytes.");
        hasWarned = true;
    }

    private bool Follows(Burst burst, Burst earlier)
    {
        // Each burst's time is rounded to a sample.
        double error = Math.Abs(burst.Sample - earlier.Sample - (chips * waveform.SamplesPerChip));
        return error <= Math.Max(1, MaxErrorChips * waveform.SamplesPerChip)
            && Math.Abs(burst.LevelDb - earlier.LevelDb) <= MaxLevelChangeDb;
    }
}
