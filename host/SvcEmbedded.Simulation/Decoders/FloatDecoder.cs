using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Decoders;

/// <summary>A coherent decoder without quantisation, with the model's rule for confidence and erasure.</summary>
internal sealed class FloatDecoder(Scheme scheme, Func<MatchedBlock, int> decide, int erasureThreshold) : BatchDecoder
{
    private readonly MatchedBlock z = new(scheme.Chips);
    private readonly ComplexSamples x = new(scheme.Chips);

    public override void Decode(BlockBatch batch, Span<Decision> decisions)
    {
        for (int block = 0; block < decisions.Length; block++)
        {
            z.Load(batch.Y, batch.ChannelEstimate, block);
            int message = decide(z);
            int confidence = Confidence(message);
            decisions[block] = new Decision(message, 0, confidence, confidence < erasureThreshold);
        }
    }

    private int Confidence(int message)
    {
        scheme.Encode([(ushort)message], x);
        ReadOnlySpan<float> i = x.I;
        ReadOnlySpan<float> q = x.Q;
        double metric = 0;
        double total = 0;
        for (int chip = 0; chip < z.I.Length; chip++)
        {
            metric += (z.I[chip] * i[chip]) + (z.Q[chip] * q[chip]);
            total += Math.Abs(z.I[chip]) + Math.Abs(z.Q[chip]);
        }

        return metric <= 0 ? 0 : (int)Math.Min(255, 256 * metric / (total * QpskScheme.Amplitude));
    }
}
