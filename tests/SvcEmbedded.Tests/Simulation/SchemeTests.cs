using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SvcEmbedded.Analysis;
using SvcEmbedded.Simulation;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Runs;
using SvcEmbedded.Simulation.Schemes;
using Pair = SvcEmbedded.Model.Support;

namespace SvcEmbedded.Tests.Simulation;

public class SchemeTests
{
    private static IEnumerable<SimulatedCodec> AllCodecs =>
        [
            Sim.NamedCodec("nr", 3, 7),
            Sim.NamedCodec("nr", 11, 25),
            Sim.NamedCodec("esvc", 5, 6),
            Sim.NamedCodec("esvc", 9, 15),
            Sim.NamedCodec("svc-cr", 9, 70),
            Sim.NamedCodec("tropp", 6, 7),
            Sim.NamedCodec("elad", 3, 20),
            Sim.NamedCodec("svc-k4", 7, 9),
            .. Enumerable.Range(0, 25).Select(seed => Sim.Codec(TestCodebooks.Any((ulong)seed), "ml-float")),
        ];

    [Fact]
    public void A_codebook_is_sent_as_the_transmitter_sends_it()
    {
        foreach (Codebook book in Enumerable.Range(0, 25).Select(seed => TestCodebooks.Any((ulong)seed)))
        {
            var samples = new short[2 * book.Chips];
            foreach ((int message, Complex[] codeword) in Codewords(new SvcScheme(book)).Index())
            {
                Transmitter.Encode(book, message, samples);
                Assert.Equal(Signs(codeword), samples.Select(sample => Math.Sign(sample)));
            }
        }
    }

    [Fact]
    public void The_nr_scheme_sends_the_standard_code() =>
        Assert.All(Codewords(new NrScheme(7, 21)).Index(), entry =>
            Assert.Equal(NrCode.Codeword(entry.Index, 21), Signs(entry.Item))
        );

    [Fact]
    public void Every_scheme_has_unit_mean_power() => Assert.All(AllCodecs, codec =>
        {
            IEnumerable<Complex> chips = Codewords(codec.Scheme).SelectMany(word => word);
            Assert.Equal(1, chips.Average(chip => Phasor.Dot(chip, chip)), 1e-6);
        });

    [Fact]
    public void Rotation_removes_the_empty_chips_of_esvc()
    {
        static double Smallest(string name) =>
            Codewords(Sim.NamedCodec(name, 8, 15).Scheme).SelectMany(word => word).Min(chip => chip.Magnitude);
        Assert.Equal(0, Smallest("esvc"));
        Assert.Equal(Math.Sqrt(2) * Math.Sin(Math.PI / 8), Smallest("svc-cr"), 1e-6);
    }

    [Fact]
    public void Ml_float_finds_the_nearest_codeword()
    {
        foreach (SimulatedCodec codec in AllCodecs)
        {
            Complex[][] codewords = Codewords(codec.Scheme);
            foreach ((Complex[] y, Complex[] h, int decided) in Decode(codec, snrDb: -9))
            {
                double Distance(Complex[] x) =>
                    x.Select((chip, k) => Math.Pow((y[k] - (h[k] * chip)).Magnitude, 2)).Sum();
                Assert.Equal(codewords.Min(Distance), Distance(codewords[decided]), 1e-4);
            }
        }
    }

    [Theory]
    [InlineData("awgn")]
    [InlineData("rayleigh")]
    public void Affinities_are_the_bhattacharyya_products(string channel)
    {
        const double Noise = 4;
        double LogPerChip(Complex x, Complex y)
        {
            double distance = Math.Pow((x - y).Magnitude, 2) / (4 * Noise);
            return channel == "awgn" ? -distance : -Math.Log(1 + distance);
        }

        foreach (Scheme scheme in AllCodecs.Select(codec => codec.Scheme))
        {
            Complex[][] codewords = Codewords(scheme);
            int sent = scheme.Messages * 2 / 3;
            double[] row = new double[scheme.Messages];
            scheme.ComputeBhattacharyya(
                sent,
                new Bhattacharyya(Names.Find<Channel>(channel)!.Value, Noise, scheme.Chips),
                row
            );
            foreach ((int message, Complex[] codeword) in codewords.Index())
                Assert.Equal(codeword.Zip(codewords[sent], LogPerChip).Sum(), Math.Log(row[message]), 1e-4);
        }
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    [InlineData(4, false)]
    [InlineData(16, true)]
    public void Mmp_ls_equals_the_textbook_search_with_a_library_solver(int breadth, bool grouped)
    {
        Codebook book = TestCodebooks.Random(
            grouped ? Mapping.Grouped(6, 2, 3) : Mapping.Colex(8),
            19,
            profile: new Profile { MmpBreadth = breadth }
        );
        foreach ((Complex[] received, Complex[] h, int decided) in Decode(Sim.Codec(book, "mmp-ls"), snrDb: -3))
        {
            var y = CreateVector.Dense(received);
            Matrix<Complex> Phi(params int[] columns) =>
                CreateMatrix.Dense(book.Chips, columns.Length, (chip, k) => h[chip] * book.Matrix[chip, columns[k]]);
            Complex[] Residual(params int[] columns) => [.. y - (Phi(columns) * Phi(columns).QR().Solve(y))];
            double Correlation(int j, Complex[] residual) =>
                Phi(j).Column(0).ConjugateDotProduct(CreateVector.Dense(residual)).Magnitude;
            IEnumerable<int> Children(Complex[] residual, Func<int, bool> allowed) =>
                Enumerable
                    .Range(0, book.Columns)
                    .Where(allowed)
                    .OrderByDescending(j => Correlation(j, residual))
                    .Take(breadth);
            static Pair Sorted(int a, int b) => new(Math.Min(a, b), Math.Max(a, b));

            IEnumerable<Pair> leaves =
                from a in Children(received, _ => true)
                from b in Children(Residual(a), j => book.Mapping.TryToMessage(Sorted(a, j), out _))
                select Sorted(a, b);
            Pair best = leaves.Distinct().MinBy(support => CreateVector.Dense(Residual(support.A, support.B)).L2Norm());
            Assert.Equal(best, book.Mapping.ToSupport(decided));
        }
    }

    private static IEnumerable<int> Signs(Complex[] codeword) =>
        codeword.SelectMany(chip => new[] { Math.Sign(chip.Real), Math.Sign(chip.Imaginary) });

    private static Complex[] Block(ComplexSamples samples, int block, int chips) =>
        [.. Enumerable.Range(block * chips, chips).Select(k => new Complex(samples.I[k], samples.Q[k]))];

    internal static Complex[][] Codewords(Scheme scheme)
    {
        var x = new ComplexSamples(scheme.Messages * scheme.Chips);
        scheme.Encode([.. Enumerable.Range(0, scheme.Messages).Select(message => (ushort)message)], x);
        return [.. Enumerable.Range(0, scheme.Messages).Select(message => Block(x, message, scheme.Chips))];
    }

    private static IEnumerable<(Complex[] Y, Complex[] H, int Decided)> Decode(SimulatedCodec codec, double snrDb)
    {
        var simulator = new LinkSimulator(codec, Sim.SettingsAt("rayleigh", snrDb, 1).ConditionsAt(snrDb), seed: 1);
        simulator.Run(0, BlockBatch.Blocks, default);
        BlockBatch batch = simulator.Batch;
        var decisions = new Decision[BlockBatch.Blocks];
        simulator.Decoder.Decode(batch, decisions);
        return decisions.Select(
            (decision, block) =>
                (Block(batch.Y, block, batch.Chips), Block(batch.H, block, batch.Chips), decision.Message)
        );
    }
}
