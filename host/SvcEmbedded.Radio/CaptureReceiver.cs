using System.Diagnostics;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Radio;

/// <summary>Runs a capture through the receiver, and warns of faults in the capture.</summary>
/// <param name="book">The codebook.</param>
/// <param name="settings">What to look for.</param>
/// <param name="capture">The samples.</param>
/// <param name="note">Takes warnings.</param>
internal sealed class CaptureReceiver(Codebook book, SearchSettings settings, Capture capture, Action<string> note)
{
    private const int PieceValues = 1 << 15;

    // In units of full scale. The search squares and sums its samples in single precision.
    private const double MaxValue = 1e12;

    /// <summary>Receives the whole capture. The bursts before a fault or an interrupt are still reported.</summary>
    /// <param name="found">Takes each burst, in order.</param>
    /// <param name="history">Takes the power against time, if a plot needs it.</param>
    /// <param name="beforeWait">Is called before each read, to flush the outputs.</param>
    /// <param name="stop">Ends the capture early, even in the middle of a wait for it.</param>
    public void Run(Action<Burst> found, PowerHistory? history, Action beforeWait, CancellationToken stop)
    {
        if (capture.Layout.SamplesPerRow is long row)
            throw new InputException($"it has rows of {row} samples, but a capture is one list: save a.ravel()");
        FrontEnd frontEnd = settings.CreateFrontEnd(book.Chips);

        // The advisor is needed only until the first burst is found.
        SettingsAdvisor? advisor = new(book, settings, frontEnd.SamplesPerChip);
        void Found(Burst burst)
        {
            advisor = null;
            found(burst);
        }

        IReceiver receiver = settings.CreateReceiver(book, frontEnd.SamplesPerChip, Found, frontEnd.Carriers, history);
        LagMonitor? lag = capture.IsFile ? null : new LagMonitor(note);
        var values = new double[PieceValues];
        double scale = 1 / capture.Layout.Type.FullScale;
        InputException? damage = null;
        while (damage is null && Read(values, stop) is > 0 and int count)
        {
            long started = Stopwatch.GetTimestamp();
            int good = CountUsable(values.AsSpan(0, count), MaxValue / scale);
            ReadOnlySpan<double> piece = values.AsSpan(0, good - (good % 2));
            frontEnd.Add(piece, scale, receiver.Input);
            advisor?.Add(piece, scale, receiver.Input);
            receiver.Advance();
            lag?.Add(count / 2 / settings.Waveform.SampleRate, Stopwatch.GetElapsedTime(started).TotalSeconds);
            beforeWait();
            if (good < count)
            {
                damage = new InputException(
                    $"sample {capture.SamplesRead - (count / 2) + (good / 2)} has the value {values[good]:G4}: "
                        + "the capture is damaged, or of another type"
                );
            }
        }

        frontEnd.Finish(receiver.Input);
        advisor?.Add([], scale, receiver.Input);
        receiver.Finish();
        beforeWait();
        if (damage is not null)
        {
            capture.WarnIfWrongType();
            throw damage;
        }

        if (!stop.IsCancellationRequested)
            CheckLength();
        if (!capture.WarnIfWrongType() && capture.Clipping.Warning() is string clipped)
            note(clipped);
        if (advisor is not null)
            NoteNothingFound(advisor.BetterOptions());
    }

    private void NoteNothingFound(string? betterOptions) =>
        note(
            $"No burst was found within {settings.MaxOffsetHz:0.#} Hz of the frequency that was searched. "
                + (
                    betterOptions is null
                        ? "If there should be one, check the codebook and both rates, and raise --max-offset."
                        : $"With {betterOptions}, there are bursts."
                )
        );

    private static int CountUsable(ReadOnlySpan<double> values, double largest)
    {
        int count = 0;
        while (count < values.Length && Math.Abs(values[count]) <= largest)
            count++;
        return count;
    }

    /// <summary>A read from a pipe cannot be cancelled, so an interrupt leaves it behind on its own thread.</summary>
    private int Read(double[] values, CancellationToken stop)
    {
        if (capture.IsFile)
            return stop.IsCancellationRequested ? 0 : capture.Read(values, unit: 2);
        try
        {
            return Task.Run(() => capture.Read(values, unit: 2), stop).WaitAsync(stop).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            return 0;
        }
    }

    private void CheckLength()
    {
        if (!capture.WarnIfTruncated() && capture.PendingBytes > 0)
            note($"It ends inside sample {capture.SamplesRead}, so it is cut short or of another type.");
        if (capture.SamplesRead == 0)
            throw new InputException("it is empty: it has no samples");
        double burstSamples = Math.Floor((book.Chips - 1) * settings.Waveform.SamplesPerChip);
        if (capture.SamplesRead < burstSamples)
            note($"It is too short for a burst: it has {capture.SamplesRead} samples, and one takes {burstSamples}.");
        else if (capture.Clipping.IsConstant)
            note("It is silent: all of its samples are the same.");
    }
}
