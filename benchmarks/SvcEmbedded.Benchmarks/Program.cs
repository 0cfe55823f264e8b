// Measures the decoder's figures in docs/results/performance.md, on the processor's fastest SIMD path. compare.py runs
// this.
using SvcEmbedded.Benchmarks;
using SvcEmbedded.Model;

SimdPath path = LaneDecoder.SupportedPaths[^1];
switch (args)
{
    case ["headline"]:
        Headline();
        return 0;
    case ["shapes"]:
        Shapes();
        return 0;
    case ["widths"]:
        Widths();
        return 0;
    default:
        Console.Error.WriteLine("usage: SvcEmbedded.Benchmarks headline|shapes|widths");
        return 2;
}

// Prints the nanoseconds per block of Decode and of DecodeBatch, on the same shape as baseline.c.
void Headline()
{
    var work = new Workload(Mapping.Colex(11), 25, isLinear: false);
    Func<double> Pass(bool isBatch) => work.MakePass(new Profile(), DecoderKind.Ml, path, isBatch);
    double[] times = Workload.MeasureMinTimes([Pass(isBatch: false), Pass(isBatch: true)], TimeSpan.FromSeconds(0.4));
    Console.WriteLine($"{times[0]:0.0} {times[1]:0.0}");
}

void Shapes()
{
    Workload[] works =
    [
        new(Mapping.Colex(11), 25, isLinear: false),
        new(Mapping.Grouped(11, 3, 3), 25, isLinear: true),
        new(Mapping.Grouped(11, 3, 3), 25, isLinear: false),
        new(Mapping.Grouped(11, 2, 2), 48, isLinear: true),
        new(Mapping.Grouped(11, 2, 2), 48, isLinear: false),
        new(Mapping.Grouped(16, 5, 5), 256, isLinear: true),
        new(Mapping.Grouped(16, 5, 5), 256, isLinear: false),
    ];
    Console.WriteLine($"| {path.Name()} | Decode, ml | mmp | DecodeBatch, ml | mmp |");
    Console.WriteLine("| --- | ---: | ---: | ---: | ---: |");
    bool[] calls = [false, true];
    foreach (Workload work in works)
    {
        IEnumerable<Func<double>> passes =
            from isBatch in calls
            from kind in Enum.GetValues<DecoderKind>()
            select work.MakePass(new Profile(), kind, path, isBatch);
        double[] times = Workload.MeasureMinTimes([.. passes], TimeSpan.FromSeconds(0.4));
        Console.WriteLine($"| {work.Name} | {string.Join(" | ", times.Select(time => $"{time:N0}"))} |");
    }
}

// Prints the time of DecodeBatch at other soft-value widths, relative to its time at 8 bits.
void Widths()
{
    var named = new Workload(Mapping.Colex(11), 48, isLinear: false);
    var namedLinear = new Workload(Mapping.Grouped(11, 3, 3), 48, isLinear: true);
    foreach (Workload work in new[] { named, namedLinear })
        Console.WriteLine(
            $"{path.Name()}, {work.Name}: 10 soft bits take {Ratio(work, 10, DecoderKind.Ml, 4, 0.3):0.00}"
        );

    (DecoderKind Kind, int Breadth)[] decoders = [(DecoderKind.Ml, 4), (DecoderKind.Mmp, 4), (DecoderKind.Mmp, 16)];
    int[] widths = [2, 10, 16];
    var cases = (
        from work in Sweep()
        from decoder in decoders
        from softBits in widths
        select (
            work,
            softBits,
            decoder.Kind,
            decoder.Breadth,
            Ratio: Ratio(work, softBits, decoder.Kind, decoder.Breadth, 0)
        )
    ).ToList();

    // The quick first measurements are noisy, so the 20 worst cases are measured again for longer.
    var worst = cases
        .OrderByDescending(one => one.Ratio)
        .Take(20)
        .Select(one => one with { Ratio = Ratio(one.work, one.softBits, one.Kind, one.Breadth, 0.2) })
        .OrderByDescending(one => one.Ratio);
    Console.WriteLine($"{path.Name()}, the worst of {cases.Count} cases:");
    foreach ((Workload work, int softBits, DecoderKind kind, int breadth, double ratio) in worst.Take(5))
        Console.WriteLine($"  {ratio:0.00}  {work.Name}, {kind.Name()}, breadth {breadth}, {softBits} soft bits");
}

double Ratio(Workload work, int softBits, DecoderKind kind, int breadth, double seconds)
{
    Func<double> Pass(int bits) =>
        work.MakePass(new Profile { SoftBits = bits, MmpBreadth = breadth }, kind, path, true);
    double[] times = Workload.MeasureMinTimes([Pass(softBits), Pass(8)], TimeSpan.FromSeconds(seconds));
    return times[0] / times[1];
}

static IEnumerable<Workload> Sweep()
{
    Mapping[] mappings =
    [
        Mapping.Grouped(1, 1, 0),
        Mapping.Colex(2),
        Mapping.Colex(8),
        Mapping.Colex(11),
        Mapping.Colex(16),
        Mapping.Grouped(8, 2, 2),
        Mapping.Grouped(11, 3, 3),
        Mapping.Grouped(11, 2, 2),
        Mapping.Grouped(11, 0, 0),
        Mapping.Grouped(16, 8, 8),
        Mapping.Grouped(16, 5, 5),
    ];
    int[] lengths = [1, 3, 16, 25, 48, 129, 256];
    foreach (Mapping mapping in mappings)
    {
        // With fewer chips, random columns would nearly always repeat.
        foreach (int chips in lengths.Where(chips => chips >= 2 * int.Log2(mapping.Columns) - 1))
        {
            yield return new Workload(mapping, chips, isLinear: false);
            if (mapping.HasGroups)
                yield return new Workload(mapping, chips, isLinear: true);
        }
    }
}
