using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Decoders;

/// <summary>
/// The blind decoder without quantisation. On a scheme with pilots, it is joint ML over the pilots and the data.
/// </summary>
internal sealed class BlindFloatDecoder(QpskScheme scheme, int erasureThreshold) : BatchDecoder
{
    private readonly MatchedBlock y = new(scheme.Chips);
    private readonly CodewordCorrelator correlator = new(scheme);

    public override void Decode(BlockBatch batch, Span<Decision> decisions)
    {
        for (int block = 0; block < decisions.Length; block++)
        {
            y.Load(batch.Y, block);
            correlator.Correlate(y);
            int message = correlator.FindStrongest();
            double cosine = Math.Sqrt(correlator.Energies[message] / (scheme.Chips * y.Energy()));
            int confidence = (int)Math.Min(255, 256 * cosine);
            decisions[block] = new Decision(message, 0, confidence, confidence < erasureThreshold);
        }
    }
}
