using System.Numerics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;

namespace SvcEmbedded.Radio.Packets;

/// <summary>
/// Grows one codeword into a packet. It follows the sender forwards until the signal ends, and then back to where it
/// begins, deciding each codeword with the gain that the others predict. The best run of a packet's length goes to the
/// CRC.
/// </summary>
internal sealed class PacketTracker
{
    // A walk ends once its evidence has fallen this many nats below its peak.
    private const double MaxSetback = 8;

    private readonly CodewordSpan span;
    private readonly int samplesPerChip;
    private readonly CrcSearch crc;
    private readonly double minEvidence;
    private readonly SoftDecoder decoder;
    private readonly CodewordFit fit;
    private readonly WaveformFit headFit;

    // The codewords of the current track, by their distance from the seed.
    private readonly Dictionary<int, Visit> visits = [];

    /// <param name="book">The codebook.</param>
    /// <param name="span">The lengths of a codeword and a packet.</param>
    /// <param name="residual">The baseband, less the other packets.</param>
    /// <param name="crc">Tries messages against the CRC.</param>
    /// <param name="minEvidence">The evidence that a run needs against noise, in nats.</param>
    public PacketTracker(Codebook book, CodewordSpan span, Baseband residual, CrcSearch crc, double minEvidence)
    {
        this.span = span;
        this.crc = crc;
        this.minEvidence = minEvidence;
        samplesPerChip = residual.SamplesPerChip;
        decoder = new SoftDecoder(book, span.Modulation, residual, span);
        fit = new CodewordFit(book, span, residual, decoder.Weights);
        headFit = new WaveformFit(book, span.Modulation, residual, maxFrequency: double.PositiveInfinity);
    }

    /// <summary>The work so far, in codewords that were decided or fitted.</summary>
    public long Steps { get; private set; }

    /// <summary>The packet that a candidate is part of, or null if there is too little evidence of one.</summary>
    /// <param name="seed">One of the packet's codewords.</param>
    /// <param name="earliest">The packet starts after this time, in chips.</param>
    /// <param name="latest">The packet starts before this time.</param>
    /// <param name="isFragment">Whether the seed is known to belong to a longer packet.</param>
    public PacketEstimate? Track(Candidate seed, double earliest, double latest, bool isFragment)
    {
        visits.Clear();
        var start = TrackState.Of(seed, seed.Time - span.Lead, span.Chips);
        int lastStart = Math.Min(0, (int)Math.Floor((latest - start.Reference) / span.Chips));
        int firstStart = -Math.Max(0, (int)((start.Reference - earliest) / span.Chips));
        int turn = Walk(start, from: 0, limit: Math.Max(0, lastStart + span.Codewords), direction: 1);
        Walk(visits[turn].Exit.Reversed(), from: turn, limit: firstStart, direction: -1);

        var runs = new RunChooser(visits.ToDictionary(each => each.Key, each => each.Value.Decision.Evidence), span);
        int[] starts = runs.Ranked(lastStart: Math.Min(turn, lastStart), minEvidence);
        foreach (int first in starts.Where((first, rank) => !isFragment && runs.MayBePacket(first, isBest: rank == 0)))
        {
            if (crc.Find([.. DecisionsFrom(first).Select(each => each.Guesses)]) is var (messages, payload))
                return Fit(visits[first].Exit.Reversed(), Known(messages), payload, anchor: 0);
        }

        if (starts is not [int best, ..])
            return null;
        SoftDecision[] decisions = DecisionsFrom(best);
        Guess[] guesses = [.. decisions.Select(each => new Guess(each.Message, each.Reliability))];
        int surest = decisions.Index().MaxBy(each => each.Item.Evidence).Index;
        PacketEstimate failure = Fit(visits[best].Exit.Reversed(), guesses, payload: null, surest);
        failure.IsFragment = isFragment || runs.IsFragment(best);
        return failure;
    }

    /// <summary>Fits a packet that has passed the CRC again, after the baseband under it has changed.</summary>
    public PacketEstimate Refit(PacketEstimate packet)
    {
        Guess[] known = Known(packet.Messages);
        TrackState state = packet.End.Reversed();
        for (int position = known.Length - 1; position >= 0; position--)
            state = fit.Cross(Correct(state, known, position, direction: -1).State, direction: -1, reliability: 1);
        return Fit(state.Reversed(), known, packet.Payload, anchor: 0);
    }

    /// <summary>Decides one codeword after another. Returns the position at which the evidence peaked.</summary>
    private int Walk(TrackState state, int from, int limit, int direction)
    {
        (int Position, double Evidence) peak = (from, double.NegativeInfinity);
        double evidence = 0;
        for (int position = from; direction * position <= direction * limit; position += direction)
        {
            Steps++;
            SoftDecision decision = decoder.Decide(state, direction);
            int here = position;
            fit.Load(offset => offset == 0 ? decision.Message : LikelyMessage(here + offset));
            state = fit.Correct(state, direction, decision.Noise, decision.Reliability);
            state = fit.Cross(state, direction, decision.Reliability);
            visits[position] = new Visit(decision, state);

            // The way back passes the seed whatever it meets.
            evidence += decision.Evidence;
            if (evidence > peak.Evidence || (direction < 0 && position >= 0))
                peak = (position, evidence);
            if (evidence < peak.Evidence - MaxSetback || Math.Abs(position - peak.Position) >= span.Codewords)
                break;
        }

        return peak.Position;
    }

    private int? LikelyMessage(int position) =>
        visits.TryGetValue(position, out Visit? visit) && visit.Decision.Reliability > 0.5
            ? visit.Decision.Message
            : null;

    private static Guess[] Known(int[] messages) => [.. messages.Select(message => new Guess(message, 1))];

    private SoftDecision[] DecisionsFrom(int first) =>
        [.. Enumerable.Range(first, span.Codewords).Select(position => visits[position].Decision)];

    /// <summary>Walks forwards over a packet's codewords, and builds its waveform.</summary>
    private PacketEstimate Fit(TrackState state, Guess[] guesses, byte[]? payload, int anchor)
    {
        var states = new TrackState[guesses.Length];
        List<Complex> samples = [];
        long firstSample = (long)((state.Time + span.Lead + span.Timing.Support.From) * samplesPerChip);
        double noise = 0;
        for (int position = 0; position < guesses.Length; position++)
        {
            (states[position], double left) = Correct(state, guesses, position, direction: 1);
            bool isLast = position == guesses.Length - 1;
            double until = isLast ? span.Timing.Support.To - (position * span.Chips) : span.Chips - span.Lead;
            double probability = guesses[position].Probability;
            fit.Append(states[position], probability, firstSample + samples.Count, until, samples);
            state = fit.Cross(states[position], direction: 1, probability);
            noise += left / guesses.Length;
        }

        Complex[] preamble = payload is null ? [] : Preamble(states[0], guesses[0].Message, noise, firstSample);
        TrackState surest = states[anchor];
        return new PacketEstimate
        {
            Messages = [.. guesses.Select(guess => guess.Message)],
            Payload = payload,
            States = states,
            End = state,
            Waveform = new SampleBlock(firstSample - preamble.Length, [.. preamble, .. samples]),
            Noise = noise,
            Anchor = new Candidate(
                span.FirstPeak(surest, direction: 1),
                surest.CyclesPerChip,
                guesses[anchor].Message,
                Explained: 2 * span.Chips * surest.Amplitude * surest.Amplitude,
                Fraction: 1
            ),
        };
    }

    /// <summary>The samples of the preamble that the packet's radio has sent before a sample, if any.</summary>
    private Complex[] Preamble(TrackState start, int message, double noise, long end)
    {
        if (span.Timing.MaxPreambleChips == 0)
            return [];
        headFit.Run(span.Parameters(message, start), noise);
        if (!headFit.FindPreamble())
            return [];
        SampleBlock head = headFit.Waveform();
        return head.Samples[..(int)Math.Max(0, end - head.First)];
    }

    private (TrackState State, double Noise) Correct(TrackState state, Guess[] guesses, int position, int direction)
    {
        Steps++;
        fit.Load(offset => (uint)(position + offset) < guesses.Length ? guesses[position + offset].Message : null);
        double noise = decoder.NoiseWith(guesses[position].Message, state, direction);
        return (fit.Correct(state, direction, noise, guesses[position].Probability), noise);
    }

    /// <param name="Decision">What the codeword's symbols say.</param>
    /// <param name="Exit">The track at the boundary by which the walk left the codeword.</param>
    private sealed record Visit(SoftDecision Decision, TrackState Exit);
}
