using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// Fault simulation of one block: finds which single wrong ROM bits would change a stage that the device shows. A wrong
/// bit changes only its own column's correlations, each by twice one soft value. The result is exact.
/// </summary>
internal abstract class RomFaultSimulator
{
    public static RomFaultSimulator Of(SearchState search, VisibleStages visible)
    {
        if (visible.Shows(Stage.Correlation))
            return new VisibleCorrelationSimulator(search);
        return search.BackEnd.Kind switch
        {
            DecoderType.Ml => new CoherentRomFaultSimulator(search, visible, hasShortlists: false),
            DecoderType.Mmp => new CoherentRomFaultSimulator(search, visible, hasShortlists: true),
            DecoderType.Blind => new BlindRomFaultSimulator(search, visible),
        };
    }

    /// <summary>The given chips at which a wrong bit in the column would change a visible stage.</summary>
    /// <param name="column">A column that the messages use.</param>
    /// <param name="chips">The chips of interest.</param>
    /// <param name="onlyRail">For a device that keeps a copy of the ROM for each rail, the copy that is wrong.</param>
    public abstract IEnumerable<int> ExposedChips(int column, IEnumerable<int> chips, int? onlyRail = null);

    protected static int CorrelationChange(SearchState search, int chip, int column, int rail, int? onlyRail) =>
        (onlyRail ?? rail) == rail ? search.ChangeByWrongBit(chip, column, rail) : 0;

    /// <summary>For a device that shows its correlations, where any change to a correlation is visible.</summary>
    private sealed class VisibleCorrelationSimulator(SearchState search) : RomFaultSimulator
    {
        public override IEnumerable<int> ExposedChips(int column, IEnumerable<int> chips, int? onlyRail = null)
        {
            int[] rails = [.. IqRails.Both.Where(rail => search.BackEnd.Correlates(column, rail))];
            return chips.Where(chip => rails.Any(rail => CorrelationChange(search, chip, column, rail, onlyRail) != 0));
        }
    }
}
