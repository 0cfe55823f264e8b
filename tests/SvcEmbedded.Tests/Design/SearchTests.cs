using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Design;
using SvcEmbedded.Design.Methods;
using static SvcEmbedded.Tests.Design.Designs;

namespace SvcEmbedded.Tests.Design;

public class SearchTests
{
    [Theory]
    [InlineData(8)]
    [InlineData(64)]
    public void A_scaled_spectrum_is_the_spectrum_of_the_scaled_values(int length)
    {
        var random = new SeededRandom(1);
        for (int check = 0; check < length; check++)
        {
            float[] values = [.. Enumerable.Range(0, length).Select(_ => (float)random.Next(100))];
            float[] spectrum = [.. values];
            Walsh.Transform(spectrum);
            Walsh.ScaleOddParity(spectrum, check, 0.25f);
            bool Odd(int m, int v) => int.PopCount(m & v) % 2 == 1;
            float[] scaled = [.. values.Select((value, m) => value * (Odd(m, check) ? 0.25f : 1))];
            float Transformed(int v) => scaled.Select((value, m) => value * (Odd(m, v) ? -1 : 1)).Sum();
            Assert.Equal(Enumerable.Range(0, length).Select(Transformed), spectrum);
            Assert.Equal(spectrum.Min(), spectrum[Walsh.NoisyArgMin(spectrum, 0, new float[length])]);
        }
    }

    [Fact]
    public void A_linear_codes_bound_is_that_of_all_pairs_in_its_matrix()
    {
        for (ulong seed = 0; seed < 40; seed++)
        {
            var random = new SeededRandom(seed);
            int bits = 1 + random.Next(8);
            int iBits = random.Next(bits + 1);
            int chips = bits + random.Next(70);
            int qBits = random.Next(bits - iBits + 1);
            LinearCode code = LinearCode.Random(Mapping.Grouped(bits, iBits, qBits), chips, random);
            var book = new Codebook(Column.ToMatrix(chips, code.ToColumns()), code.Layout, new Profile());
            Assert.All([Channel.Awgn, Channel.Rayleigh], channel =>
                Assert.Equal(SnrDb(book, channel), code.Bound(channel).ReferenceSnrDb(), 1e-6)
            );
        }
    }

    [Fact]
    public void Polishing_for_fading_helps_there_and_pairing_costs_nothing_on_awgn()
    {
        LinearCode start = LinearCode.Random(Mapping.Grouped(8, 2, 1), 16, new SeededRandom(3));
        LinearCode paired = FadingOptimiser.OptimisePairing(start, Cancel);
        LinearCode improved = FadingOptimiser.OptimiseChecks(start, Cancel);
        Assert.Equal(start.Bound(Channel.Awgn).ReferenceSnrDb(), paired.Bound(Channel.Awgn).ReferenceSnrDb(), 1e-6);
        Assert.True(paired.Bound(Channel.Rayleigh).ReferenceSnrDb() < start.Bound(Channel.Rayleigh).ReferenceSnrDb());
        Assert.True(
            improved.Bound(Channel.Rayleigh).ReferenceSnrDb() < paired.Bound(Channel.Rayleigh).ReferenceSnrDb()
        );
    }

    [Fact]
    public void Entry_tabu_finds_the_least_of_all_small_matrices()
    {
        for (ulong seed = 0; seed < 10; seed++)
        {
            var random = new SeededRandom(seed);
            var costs = new PairCosts(
                [.. Enumerable.Range(0, 6).Select(distance => (double)(random.Next(20) + (400 >> distance)))],
                PairCosts.WeightTable(4, (a, b) => 1 + (a * b))
            );
            static Column[] Matrix(int bits) =>
                [.. Enumerable.Range(0, 4).Select(column => new Column((ulong)(bits >> (5 * column)) & 31, 0, 0, 0))];
            double least = Enumerable.Range(0, 1 << 15).Min(bits => costs.Total(Matrix(bits)));
            Column[] found = EntryTabu.Run(costs, Matrix(random.Next(1 << 20)), moves: 2000, random, Cancel);
            Assert.Equal(least, costs.Total(found));
        }
    }

    [Fact]
    public void Cyclic_tabu_finds_a_paley_design()
    {
        double[] offSimplex =
        [
            .. Enumerable.Range(0, 20).Select(distance => (double)(distance - 10) * (distance - 10)),
        ];
        Column[] columns = CyclicTabu.Run(
            offSimplex,
            columns: 19,
            cycle: 19,
            work: 50_000_000,
            new SeededRandom(1),
            Cancel
        );
        Assert.All(InnerProducts(Column.ToMatrix(19, columns)), product => Assert.Equal(-1, product));
    }

    [Theory]
    [InlineData(8, 15, 5)]
    [InlineData(8, 20, 4)]
    [InlineData(11, 25, 7)]
    [InlineData(11, 40, 8)]
    [InlineData(12, 46, 10)]
    public void Coherence_reaches_the_lowest_figures_known_on_the_papers_shapes(int bits, int chips, int largest) =>
        Assert.InRange(
            MaxAbsInnerProduct(Make(new DesignRequest(bits, chips) { Method = Method.Coherence, Effort = 1 }).Matrix),
            0,
            largest
        );

    [Theory]
    [InlineData(8, 15, null, 5.25)]
    [InlineData(11, 25, null, 3.60)]
    [InlineData(8, 20, 256, 2.00)]
    [InlineData(11, 25, 512, 2.25)]
    [InlineData(11, 40, 1024, -0.40)]
    public void The_shortest_search_meets_the_targets_from_another_seed(int bits, int chips, int? budget, double snrDb)
    {
        var request = new DesignRequest(bits, chips)
        {
            Mapping = budget is null ? MappingKind.Colex : MappingKind.Grouped,
            Columns = budget,
            Effort = 1,
            Seed = 77,
        };
        Assert.InRange(SnrDb(Make(request)), -1, snrDb);
    }

    [Fact]
    public void With_a_column_for_each_rail_of_each_message_the_search_finds_the_golay_code()
    {
        Codebook book = Make(new DesignRequest(11, 12) { Mapping = MappingKind.Grouped, Columns = 4096 });
        long[] pairs = DistanceSpectrum.BySigns(book.Mapping, book.Chips, Column.FromMatrix(book.Matrix));
        Assert.Equal(8, Array.FindIndex(pairs, count => count > 0));
    }

    [Theory]
    [InlineData(7, 18)]
    [InlineData(9, 27)]
    [InlineData(10, 35)]
    public void Outside_the_catalogue_grouped_beats_nr_and_colex_beats_ophm(int bits, int chips)
    {
        var request = new DesignRequest(bits, chips) { Effort = 1 };
        Codebook grouped = Make(request with { Mapping = MappingKind.Grouped });
        Assert.All([Channel.Awgn, Channel.Rayleigh], channel =>
            Assert.True(SnrDb(grouped, channel) < NrSnrDb(bits, chips, channel))
        );
        Assert.True(SnrDb(Make(request)) < SnrDb(Make(new DesignRequest(bits, chips) { Method = Method.Ophm })));
    }

    [Fact]
    public void Tight_shapes_either_give_a_codebook_or_are_refused()
    {
        var requests =
            from bits in new[] { 1, 2, 3, 5 }
            from chips in new[] { 1, 2, 3, 4, 5 }
            from mapping in Enum.GetValues<MappingKind>()
            from method in Enum.GetValues<Method>()
            where method != Method.ErrorRate
            select new DesignRequest(bits, chips)
            {
                Mapping = mapping,
                Method = method,
                Restarts = method is Method.Ophm or Method.Oca ? 3 : null,
                Effort = method is Method.Best or Method.Coherence ? 1 : null,
            };
        foreach (DesignRequest request in requests)
        {
            // The Codebook constructor refuses two messages with the same codeword, so success is proof enough.
            Exception? error = Record.Exception(() => Make(request));
            Assert.True(error is null or InputException, $"{request}: {error}");
            if (request is { Method: Method.Best, Mapping: MappingKind.Grouped })
                Assert.Equal(request.Bits > 2 * request.Chips, error is not null);
        }
    }

    [Theory]
    [InlineData("oca", "colex")]
    [InlineData("coherence", "colex")]
    [InlineData("error-rate", "colex")]
    [InlineData("error-rate", "grouped")]
    public void A_search_stops_when_cancelled(string method, string mapping)
    {
        using var source = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));
        var request = new DesignRequest(11, 40)
        {
            Method = Names.Find<Method>(method)!.Value,
            Mapping = Names.Find<MappingKind>(mapping)!.Value,
            Effort = 10_000,
        };
        Assert.ThrowsAny<OperationCanceledException>(() => Designer.Design(request, null, source.Token));
    }
}
