using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design;

/// <summary>How a codebook compares with the NR code on the same bits and chips.</summary>
internal enum NrComparison
{
    Better,
    Tie,
    Worse,
}

/// <summary>One row of the choices table: a codebook, or a reference such as the NR code or the limit.</summary>
/// <param name="Name">The row's label.</param>
/// <param name="SnrDb">The required SNR by the union bound, or +∞ if no SNR is enough.</param>
/// <param name="Book">The codebook, or null for a reference row.</param>
/// <param name="Options">The options of design and generate that make the codebook, beyond the bits and chips.</param>
internal sealed record Choice(string Name, double SnrDb, Codebook? Book = null, string? Options = null)
{
    /// <summary>A difference between two bounds below this, in dB, counts as a tie.</summary>
    public const double TieDb = 0.05;

    /// <summary>
    /// The NR code's required SNR minus this codebook's. Null for a reference row, or if NR has no code for the shape.
    /// </summary>
    public double? GainOverNrDb { get; init; }

    public NrComparison? AgainstNr =>
        GainOverNrDb switch
        {
            null => null,
            > TieDb => NrComparison.Better,
            < -TieDb => NrComparison.Worse,
            _ => NrComparison.Tie,
        };
}

/// <summary>
/// Lists the offered codebooks for some bits and chips, with the NR code and the sphere-packing limit.
/// </summary>
internal static class Choices
{
    public static List<Choice> For(
        int bits,
        int chips,
        Channel channel,
        double bler,
        IProgress<string>? progress,
        CancellationToken cancel
    )
    {
        List<Choice> choices = [];
        foreach (MatrixShape shape in Shapes(bits, chips, channel))
        {
            foreach (ListedDesign listed in MappingDesign.For(shape.Mapping.Kind).ListedDesigns(shape))
            {
                ListedDesign design = AdaptToChannel(listed, shape, channel);
                if (TryDesign(shape, design, progress, cancel) is not Codebook book)
                    continue;
                progress?.Report($"bounding {design.Name} with {book.Columns} columns");
                double snrDb = UnionBound.Of(book, channel, cancel).SnrDbFor(bler);
                choices.Add(new Choice(design.Name, snrDb, book, design.Options));
            }
        }

        int pilots = NrCode.PilotCount(chips, channel);
        bool NrCarries(int count) => NrCode.CanCarry(bits, chips - count);
        double NrSnrDb(int count) => NrCode.Bound(bits, chips, count, channel, cancel).SnrDbFor(bler);
        if (NrCarries(pilots))
        {
            double nrSnrDb = NrSnrDb(pilots);
            choices = choices.ConvertAll(choice => choice with { GainOverNrDb = nrSnrDb - choice.SnrDb });
            choices.Add(new Choice("5G NR block code", nrSnrDb));
        }

        IEnumerable<Choice> withOtherPilots =
            from count in Enumerable.Range(1, pilots)
            where NrCarries(count)
            select new Choice($"5G NR, best pilots: {count}", NrSnrDb(count));
        if (withOtherPilots.MinBy(choice => choice.SnrDb) is Choice best)
            choices.Add(best);

        if (channel == Channel.Awgn)
            choices.Add(new Choice("sphere-packing limit", SpherePacking.SnrDb(bits, chips, bler)));
        return choices;
    }

    /// <summary>
    /// The shapes to compare. Under an unknown phase this adds the layout whose codewords share no column, which has
    /// its own search and performs best.
    /// </summary>
    private static IEnumerable<MatrixShape> Shapes(int bits, int chips, Channel channel)
    {
        IEnumerable<MatrixShape> usual = MatrixShape.Offered(bits, chips);
        Mapping unshared = Mapping.Grouped(bits, iBits: 0, qBits: 0);
        bool offersUnshared = channel == Channel.UnknownPhase && unshared.Columns <= SpreadingMatrix.MaxColumns;
        return offersUnshared ? usual.Union([new MatrixShape(unshared, chips, unshared.Columns)]) : usual;
    }

    /// <summary>
    /// Adapts a listed design to the channel. AWGN designs also work under fading, but an unknown phase needs its own
    /// design.
    /// </summary>
    private static ListedDesign AdaptToChannel(ListedDesign design, MatrixShape shape, Channel channel)
    {
        if (channel != Channel.UnknownPhase || design.Method != Method.Best)
            return design;

        // Colex needs more chips than grouped, so a refused colex design must not stop the other designs.
        return design with
        {
            Options = $"{design.Options} --channel {channel.Name()}",
            Channel = channel,
            MayNotFit = !shape.Mapping.HasGroups,
        };
    }

    private static Codebook? TryDesign(
        MatrixShape shape,
        ListedDesign design,
        IProgress<string>? progress,
        CancellationToken cancel
    )
    {
        var request = new DesignRequest(shape.Mapping.Bits, shape.Chips)
        {
            Method = design.Method,
            Mapping = shape.Mapping.Kind,
            Columns = shape.Columns,
            Channel = design.Channel,
        };
        try
        {
            return Designer.Design(request, progress, cancel);
        }
        catch (InputException) when (design.MayNotFit)
        {
            return null;
        }
    }
}
