using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Coverage;

/// <summary>
/// The ROM fault coverage of one operation's vectors so far. A bit is exposed once some vector's visible outputs would
/// change if that bit alone were wrong. Coverage is kept per operation, since a device may have a ROM for each.
/// </summary>
internal sealed class RomCoverage
{
    private readonly Codebook book;
    private readonly Operation operation;
    private readonly Sight sight;
    private readonly int? onlyRail;
    private readonly StageLayout layout;

    // Null for the transmitter.
    private readonly Searcher? searcher;

    // For each column in use, the chips that are not yet exposed.
    private readonly List<int>[] open;

    // For each column in use, the unexposed chips that are not proved harmless.
    private readonly List<int>[] missed;

    /// <param name="book">The codebook.</param>
    /// <param name="operation">The operation.</param>
    /// <param name="sight">The stages that the device shows.</param>
    /// <param name="onlyRail">For a device that keeps a copy of the ROM for each rail, the copy to cover.</param>
    public RomCoverage(Codebook book, Operation operation, Sight sight, int? onlyRail = null)
    {
        this.book = book;
        this.operation = operation;
        this.sight = sight;
        this.onlyRail = onlyRail;
        layout = new StageLayout(book);
        searcher = OperationSpec.Of(operation).Decoder is DecoderType kind ? new Searcher(book, kind) : null;
        HarmlessBits? harmless = searcher is null ? null : new HarmlessBits(book, searcher.Kind);
        open = [.. Enumerable.Range(0, book.Mapping.Columns).Select(_ => Enumerable.Range(0, book.Chips).ToList())];
        missed =
        [
            .. open.Select((chips, column) => (harmless?.ChipsThatMayMatter(column, onlyRail) ?? chips).ToList()),
        ];
    }

    /// <summary>The number of ROM bits in the columns that the messages use.</summary>
    public int Bits => book.Chips * open.Length;

    public int Exposed { get; private set; }

    /// <summary>The number of bits that are not exposed, and provably can never change a message.</summary>
    public int Harmless => Bits - Exposed - Missed;

    /// <summary>The number of bits that may matter, and could be wrong in a device that passes.</summary>
    public int Missed => missed.Sum(chips => chips.Count);

    /// <summary>The chips of a column that are among the <see cref="Missed"/> bits.</summary>
    public IReadOnlyList<int> MissedChips(int column) => missed[column];

    /// <summary>Rebuilds the search state of a decoder's vector from its recorded stages.</summary>
    public static Standings StandingsOf(TestVector vector, Searcher searcher, StageLayout layout)
    {
        Operation operation = vector.Input.Operation;
        int[] Values(Stage stage) => [.. layout.Slot(operation, stage).Of(vector.Outputs)];
        short[] soft = Array.ConvertAll(Values(Stage.Soft), value => (short)value);

        // A vector from a file may hold any values, so limit them to the possible range.
        int most = searcher.Book.LargestCorrelation;
        int[] correlation = Array.ConvertAll(Values(Stage.Correlation), value => Stages.Saturate(value, most));
        return new Standings(searcher, soft, correlation);
    }

    public void Add(TestVector vector)
    {
        if (Exposed == Bits)
            return;
        if (searcher is not null)
        {
            Add(Exposure.Of(StandingsOf(vector, searcher, layout), sight));
            return;
        }

        // The transmitter's samples are its two columns.
        (int a, int b) = book.Mapping.ToSupport(layout.Inputs(operation)[0].Of(vector.Input)[0]);
        Close(a, [.. open[a]]);
        Close(b, [.. open[b]]);
    }

    public void Add(Exposure block)
    {
        for (int column = 0; column < open.Length; column++)
        {
            if (open[column].Count > 0)
                Close(column, [.. block.ExposedChips(column, open[column], onlyRail)]);
        }
    }

    private void Close(int column, int[] chips)
    {
        foreach (int chip in chips)
        {
            open[column].Remove(chip);
            missed[column].Remove(chip);
        }

        Exposed += chips.Length;
    }
}
