using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Output;

namespace SvcEmbedded.Radio;

/// <summary>
/// A receiver that can give the bursts within its delay when the input stalls. A scratch receiver then reads the recent
/// baseband as if the capture ended there. The main receiver carries on undisturbed, and no burst is reported twice.
/// </summary>
internal sealed class LiveReceiver : IReceiver
{
    // The scratch receiver starts this far before the main one's delay, to learn the noise.
    private const int ContextChips = 512;

    // The two receivers may place a burst this far apart, as when one takes its echo.
    private const int MatchChips = 8;

    private readonly Codebook book;
    private readonly SearchSettings settings;
    private readonly FrontEnd frontEnd;
    private readonly Action<Burst> found;
    private readonly IReceiver main;

    // The baseband as it came: a receiver subtracts bursts from its own.
    private readonly SampleBuffer recent = new();

    // The recent bursts that the main receiver has found, and those that only a scratch receiver has found so far.
    private readonly List<Burst> confirmed = [];
    private readonly List<Burst> early = [];

    public LiveReceiver(
        Codebook book,
        SearchSettings settings,
        FrontEnd frontEnd,
        Action<Burst> found,
        PowerHistory? powers
    )
    {
        this.book = book;
        this.settings = settings;
        this.frontEnd = frontEnd;
        this.found = found;
        main = settings.CreateReceiver(book, frontEnd.SamplesPerChip, Confirm, frontEnd.Carriers, powers);
    }

    public SampleBuffer Input => main.Input;

    public int DelayChips => main.DelayChips;

    // In chips: the main receiver has reported every burst that starts before this time.
    private long Decided => (recent.End / frontEnd.SamplesPerChip) - DelayChips;

    private long ScratchStart => Math.Max(0, Decided - settings.BurstChips(book) - ContextChips);

    public void Advance()
    {
        while (recent.End < Input.End)
            recent.Add(Input[recent.End]);
        main.Advance();
        recent.DiscardBefore(ScratchStart * frontEnd.SamplesPerChip);
        long oldest = SampleAt(Decided - (2 * MatchChips));
        confirmed.RemoveAll(burst => burst.Sample < oldest);
        early.RemoveAll(burst => burst.Sample < oldest);
    }

    public void Finish() => main.Finish();

    /// <summary>Reports the bursts that lie wholly in the samples so far. Call it after an advance.</summary>
    public void Flush()
    {
        List<Burst> heard = [];
        IReceiver scratch = settings.CreateReceiver(book, frontEnd.SamplesPerChip, heard.Add);
        var waiting = new SampleBuffer(recent.End);
        frontEnd.Preview(waiting);
        for (long index = ScratchStart * frontEnd.SamplesPerChip; index < waiting.End; index++)
            scratch.Input.Add(index < recent.End ? recent[index] : waiting[index]);
        scratch.Finish();

        List<Burst> reported = [.. confirmed, .. early];
        foreach (Burst burst in heard.Select(burst => burst with { Sample = burst.Sample + SampleAt(ScratchStart) }))
        {
            if (burst.Sample >= SampleAt(Decided - MatchChips) && !TryRemoveTwin(reported, burst))
            {
                early.Add(burst);
                found(burst);
            }
        }
    }

    private void Confirm(Burst burst)
    {
        confirmed.Add(burst);
        if (!TryRemoveTwin(early, burst))
            found(burst);
    }

    private bool TryRemoveTwin(List<Burst> others, Burst burst)
    {
        long reach = SampleAt(Math.Min(MatchChips, book.Chips / 2));
        int twin = others.FindIndex(other =>
            Math.Abs(other.Sample - burst.Sample) <= reach && other.Content == burst.Content
        );
        if (twin >= 0)
            others.RemoveAt(twin);
        return twin >= 0;
    }

    private long SampleAt(long chips) => (long)Math.Round(chips * settings.Waveform.SamplesPerChip);
}
