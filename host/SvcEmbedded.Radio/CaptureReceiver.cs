using System.Diagnostics;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Live;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Radio;

/// <summary>Runs a capture through the receiver, and warns of faults in the capture.</summary>
/// <param name="book">The codebook.</param>
/// <param name="settings">What to look for.</param>
/// <param name="source">The samples.</param>
/// <param name="note">Takes warnings.</param>
internal sealed class CaptureReceiver(Codebook book, SearchSettings settings, CaptureSource source, Action<string> note)
{
    private readonly Capture capture = source.Capture;
    private readonly FrontEnd frontEnd = settings.CreateFrontEnd(book);

    // The advisor is needed only until the first burst is found.
    private SettingsAdvisor? advisor;

    /// <summary>The number of samples that have gone into the receiver.</summary>
    public long Samples { get; private set; }

    /// <summary>Receives the whole capture. The bursts before a fault or a stop are still reported.</summary>
    /// <param name="found">Takes each burst, in order.</param>
    /// <param name="passed">
    /// Is told, after each piece of work, the sample before which all bursts have been reported. While a live input
    /// stalls, that sample moves on with the clock.
    /// </param>
    /// <param name="history">Takes the power against time, if a plot needs it.</param>
    /// <param name="stop">Ends the capture early, even in the middle of a wait for it.</param>
    public void Run(Action<Burst> found, Action<double> passed, PowerHistory? history, CancellationToken stop)
    {
        if (capture.Layout.SamplesPerRow is long row)
            throw new InputException($"it has rows of {row} samples, but a capture is one list: save a.ravel()");
        advisor = new SettingsAdvisor(book, settings, frontEnd.SamplesPerChip);
        PacketHint? hint = settings.Packet is null ? new(settings.Waveform, book.Chips, note) : null;
        void Found(Burst burst)
        {
            advisor = null;
            hint?.Add(burst);
            found(burst);
        }

        var samples = new CheckedCapture(capture, note);
        IReceiver receiver = source.Live is null
            ? settings.CreateReceiver(book, frontEnd.SamplesPerChip, Found, frontEnd.Carriers, history)
            : new LiveReceiver(book, settings, frontEnd, Found, history);
        try
        {
            if (receiver is LiveReceiver liveReceiver)
            {
                RunLive(liveReceiver, source.Live!.Pieces(samples, stop), passed);
                return;
            }

            foreach (ReadOnlyMemory<double> piece in samples.Pieces(stop))
                passed(Add(piece.Span, receiver));
        }
        finally
        {
            frontEnd.Finish(receiver.Input);
            advisor?.Add([], scale: 1, receiver.Input);
            receiver.Finish();
        }
    }

    /// <summary>After a run: warns of what was wrong with the capture as a whole, or with the options.</summary>
    public void Diagnose(bool isWhole)
    {
        double burstSamples = Math.Floor((settings.BurstChips(book) - 1) * settings.Waveform.SamplesPerChip);
        if (isWhole && Samples < burstSamples)
            note($"It is too short for a burst: it has {Samples} samples, and one takes {burstSamples}.");
        else if (isWhole && capture.Clipping.IsConstant)
            note("It is silent: all of its samples are the same.");
        if (!capture.WarnIfWrongType() && capture.Clipping.Warning() is string clipped)
            note(clipped);
        if (advisor is not null)
            NoteNothingFound(advisor.BetterOptions());
    }

    private void RunLive(LiveReceiver receiver, IEnumerable<ReadOnlyMemory<double>> pieces, Action<double> passed)
    {
        LiveInput live = source.Live!;
        double sampleRate = settings.Waveform.SampleRate;
        var lag = new LagMonitor(note);
        long flushed = 0;
        foreach (ReadOnlyMemory<double> piece in pieces)
        {
            if (piece.IsEmpty)
            {
                if (flushed < Samples)
                    receiver.Flush();
                flushed = Samples;
                passed(Samples == 0 ? 0 : Samples + (live.Stalled.TotalSeconds * sampleRate));
                continue;
            }

            long started = Stopwatch.GetTimestamp();
            double decided = Add(piece.Span, receiver);
            live.Clock.ForgetBefore((long)decided);
            passed(decided);
            lag.Add(piece.Length / 2 / sampleRate, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }
    }

    /// <summary>Works through a piece, and returns the sample before which all bursts have been reported.</summary>
    private double Add(ReadOnlySpan<double> piece, IReceiver receiver)
    {
        double scale = 1 / capture.Layout.Type.FullScale;
        Samples += piece.Length / 2;
        frontEnd.Add(piece, scale, receiver.Input);
        advisor?.Add(piece, scale, receiver.Input);
        receiver.Advance();
        long chips = (receiver.Input.End / frontEnd.SamplesPerChip) - receiver.DelayChips;
        return chips * settings.Waveform.SamplesPerChip;
    }

    private void NoteNothingFound(string? betterOptions)
    {
        string suspects = settings.Packet is null ? "the codebook" : "the codebook, --packet-bytes, --network";
        string advice = betterOptions is null
            ? $"If there should be one, check {suspects} and both rates, and raise --max-offset."
            : $"With {betterOptions}, there are bursts.";
        note($"No burst was found within {settings.MaxOffsetHz:0.#} Hz of the frequency that was searched. {advice}");
    }
}
