using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>A linear code and its scrambling.</summary>
/// <param name="Code">The linear code before scrambling.</param>
/// <param name="IqDifference">The chips on which the scrambling of Q differs from that of I.</param>
internal sealed record ScrambledCode(LinearCode Code, Column IqDifference)
{
    /// <summary>
    /// The matrix. A scrambling common to both rails changes no overlap, and keeps message 0 from being an unmodulated
    /// carrier.
    /// </summary>
    public Column[] ToColumns()
    {
        Column both = Column.Random(Code.Chips, new SeededRandom(0));
        return Code.ToColumns([both, both ^ IqDifference]);
    }
}
