namespace SvcEmbedded.Radio.Detect;

/// <summary>
/// Caps the receiver's work per chip of capture, so that jamming cannot stall it. Work is counted in searches of one
/// cell at one frequency.
/// </summary>
/// <param name="detector">Counts the searches.</param>
/// <param name="fits">Counts the fits of one codeword.</param>
internal sealed class WorkBudget(Detector detector, Func<long> fits)
{
    private const int SearchesPerFit = 5;

    // The work that each chip of capture earns: enough to sweep its whole grid twice, and some searches more.
    private const double CompleteSearches = 2;
    private const double ExtraSearches = 60;

    // Unused work is saved up for at most this many chips.
    private const int MaxSavedChips = 4096;

    private double limit = double.PositiveInfinity;

    /// <summary>The work so far.</summary>
    public long Spent => detector.Searches + (SearchesPerFit * fits());

    public bool HasWorkLeft => Spent < limit;

    /// <summary>The count of the detector's searches at which no work is left.</summary>
    public long MaxSearches => (long)limit - (SearchesPerFit * fits());

    public void Earn(double chips)
    {
        double workPerChip = (CompleteSearches * detector.SearchesPerChip) + ExtraSearches;
        limit = Math.Min(limit + (chips * workPerChip), Spent + (MaxSavedChips * workPerChip));
    }
}
