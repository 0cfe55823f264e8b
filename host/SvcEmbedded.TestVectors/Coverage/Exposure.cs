using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// Fault simulation of one block: finds which single wrong ROM bits would change a stage that the device shows. A wrong
/// bit changes only its own column's correlations, each by twice one soft value. The result is exact.
/// </summary>
internal abstract class Exposure
{
    public static Exposure Of(Standings standings, Sight sight)
    {
        if (sight.Shows(Stage.Correlation))
            return new InCorrelation(standings);
        return standings.Searcher.Kind switch
        {
            DecoderType.Ml => new CoherentExposure(standings, sight, hasShortlists: false),
            DecoderType.Mmp => new CoherentExposure(standings, sight, hasShortlists: true),
            DecoderType.Blind => new BlindExposure(standings, sight),
        };
    }

    /// <summary>The given chips at which a wrong bit in the column would change a visible stage.</summary>
    /// <param name="column">A column that the messages use.</param>
    /// <param name="chips">The chips of interest.</param>
    /// <param name="onlyRail">For a device that keeps a copy of the ROM for each rail, the copy that is wrong.</param>
    public abstract IEnumerable<int> ExposedChips(int column, IEnumerable<int> chips, int? onlyRail = null);

    protected static int Change(Standings standings, int chip, int column, int rail, int? onlyRail) =>
        (onlyRail ?? rail) == rail ? standings.ChangeByWrongBit(chip, column, rail) : 0;

    /// <summary>For a device that shows its correlations, where any change to a correlation is visible.</summary>
    private sealed class InCorrelation(Standings standings) : Exposure
    {
        public override IEnumerable<int> ExposedChips(int column, IEnumerable<int> chips, int? onlyRail = null)
        {
            int[] rails = [.. Rails.Both.Where(rail => standings.Searcher.Correlates(column, rail))];
            return chips.Where(chip => rails.Any(rail => Change(standings, chip, column, rail, onlyRail) != 0));
        }
    }
}
