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
    private readonly VisibleStages visible;
    private readonly int? onlyRail;
    private readonly StageLayout layout;

    // Null for the transmitter.
    private readonly DecoderBackEnd? backEnd;

    // For each column in use, the chips that are not yet exposed.
    private readonly List<int>[] unexposed;

    // For each column in use, the unexposed chips that are not proved harmless.
    private readonly List<int>[] missed;

    /// <param name="book">The codebook.</param>
    /// <param name="operation">The operation.</param>
    /// <param name="visible">The stages that the device shows.</param>
    /// <param name="onlyRail">For a device that keeps a copy of the ROM for each rail, the copy to cover.</param>
    public RomCoverage(Codebook book, Operation operation, VisibleStages visible, int? onlyRail = null)
    {
        this.book = book;
        this.operation = operation;
        this.visible = visible;
        this.onlyRail = onlyRail;
        layout = new StageLayout(book);
        backEnd = OperationSpec.Of(operation).Decoder is DecoderType kind ? new DecoderBackEnd(book, kind) : null;
        HarmlessBits? harmless = backEnd is null ? null : new HarmlessBits(book, backEnd.Kind);
        unexposed =
        [
            .. Enumerable.Range(0, book.Mapping.Columns).Select(_ => Enumerable.Range(0, book.Chips).ToList()),
        ];
        missed =
        [
            .. unexposed.Select((chips, column) => (harmless?.ChipsThatMayMatter(column, onlyRail) ?? chips).ToList()),
        ];
    }

    /// <summary>The number of ROM bits in the columns that the messages use.</summary>
    public int Bits => book.Chips * unexposed.Length;

    public int Exposed { get; private set; }

    /// <summary>The number of bits that are not exposed, and provably can never change a message.</summary>
    public int Harmless => Bits - Exposed - Missed;

    /// <summary>The number of bits that may matter, and could be wrong in a device that passes.</summary>
    public int Missed => missed.Sum(chips => chips.Count);

    /// <summary>The chips of a column that are among the <see cref="Missed"/> bits.</summary>
    public IReadOnlyList<int> MissedChips(int column) => missed[column];

    /// <summary>Rebuilds the search state of a decoder's vector from its recorded stages.</summary>
    public static SearchState SearchStateOf(TestVector vector, DecoderBackEnd backEnd, StageLayout layout)
    {
        Operation operation = vector.Input.Operation;
        int[] Values(Stage stage) => [.. layout.Slot(operation, stage).Slice(vector.Outputs)];
        short[] soft = Array.ConvertAll(Values(Stage.Soft), value => (short)value);

        // A vector from a file may hold any values, so limit them to the possible range.
        int max = backEnd.Book.MaxCorrelation;
        int[] correlation = Array.ConvertAll(Values(Stage.Correlation), value => Stages.Saturate(value, max));
        return new SearchState(backEnd, soft, correlation);
    }

    public void Add(TestVector vector)
    {
        if (Exposed == Bits)
            return;
        if (backEnd is not null)
        {
            Add(RomFaultSimulator.Of(SearchStateOf(vector, backEnd, layout), visible));
            return;
        }

        // The transmitter's samples are each message's two columns.
        foreach (int message in OperationSpec.Of(operation).SentMessages(book, vector.Input))
        {
            (int a, int b) = book.Mapping.ToSupport(message);
            MarkExposed(a, [.. unexposed[a]]);
            MarkExposed(b, [.. unexposed[b]]);
        }
    }

    public void Add(RomFaultSimulator simulator)
    {
        for (int column = 0; column < unexposed.Length; column++)
        {
            if (unexposed[column].Count > 0)
                MarkExposed(column, [.. simulator.ExposedChips(column, unexposed[column], onlyRail)]);
        }
    }

    private void MarkExposed(int column, int[] chips)
    {
        foreach (int chip in chips)
        {
            unexposed[column].Remove(chip);
            missed[column].Remove(chip);
        }

        Exposed += chips.Length;
    }
}
