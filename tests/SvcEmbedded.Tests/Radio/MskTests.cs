using System.Numerics;
using System.Runtime.InteropServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.Tests.Fsk;

namespace SvcEmbedded.Tests.Radio;

/// <summary>Bursts from FSK radios, and the advice that goes with them.</summary>
public sealed class MskTests : IDisposable
{
    private const string Rates = "--sample-rate 96000 --chip-rate 10000";

    private readonly Workspace work = new();

    public MskTests() => work.Save(Book);

    private static Codebook Book => SimulatedCapture.Book;

    public void Dispose() => work.Dispose();

    [Fact]
    public void At_3_and_a_half_dB_at_most_3_bursts_in_1000_are_lost()
    {
        var air = new SimulatedCapture(Book, ratio: 4, chips: 100_100) { Radio = new() };
        for (int i = 0; i < 1000; i++)
            air.Burst((100 * i) + 30 + (30 * air.Random.NextDouble()), 3.5);
        Assert.InRange(air.Score(air.Noise().Receive()).Lost, 0, 3);
    }

    [Theory]
    [InlineData(0.48, 0.5, "", 1e-9)]
    [InlineData(0.52, 0.3, "10101010", 2)]
    [InlineData(0.5, 1e6, "01010101010101010101010101010101", 1e-9)]
    [InlineData(0.52, 1, "10101010101010101010101010101010", 4)]
    public void An_imperfect_radio_gives_one_row_per_burst_with_its_index(
        double index,
        double bt,
        string preamble,
        double rampBits
    )
    {
        var air = new SimulatedCapture(Book, ratio: 6.5, chips: 10_900)
        {
            Radio = new(index, bt, preamble, rampBits, CutBits: 0.6),
        };
        for (int i = 0; i < 72; i++)
            air.Burst(50 + (150 * i) + air.Random.NextDouble(), 5 + (i % 36));
        List<Burst> found = air.Noise().Receive();
        Assert.Equal((0, 0), air.Score(found));
        Assert.Equal(index, found.Where((_, i) => i % 36 >= 15).Average(burst => burst.Index!.Value), tolerance: 0.012);
    }

    [Fact]
    public void Another_radios_msk_at_our_own_rate_gives_no_row()
    {
        var air = new SimulatedCapture(Book, ratio: 4, chips: 40_000) { Radio = new() };
        for (int packet = 0; packet < 100; packet++)
        {
            double amplitude = Math.Pow(10, (3 + (25 * air.Random.NextDouble())) / 20);
            int[] tones = [.. Enumerable.Range(0, 161).Select(_ => air.Random.NextSign())];
            double start = (400 * packet) + 200;
            double cycles = 0;
            air.Add(start, start + 80, now => amplitude * Trig.Phasor(cycles += tones[(int)(2 * (now - start))] / 8.0));
        }

        Assert.Empty(air.Noise().Receive());
    }

    [Theory]
    [InlineData("--bit-rate 20000", "--chip-rate 10000")]
    [InlineData("--bit-rate 20000 --bt off --gap 0", "--bit-rate 20000 --bt off")]
    public void What_transmit_writes_receive_reads_at_the_same_samples(string transmit, string receive)
    {
        const string Shared = "--modulation msk --sample-rate 100000 --offset 9000";
        string sent = work.Bash($"svce transmit book.json 5 42 2047 {Shared} {transmit} -o x.cs16").Expect(0).Output;
        RunResult result = work.Bash($"svce receive book.json x.cs16 {Shared} {receive} | tee rows | cut -d, -f1,2")
            .Expect(0);
        Assert.Equal((sent, ""), (result.Output, result.Error));
        Assert.Matches(@"\A.*,erased,index\n(.*,255,0,0\.(49|50).\n){3}\z", work.Read("rows"));
    }

    [Theory]
    [InlineData("sx1276", "--bit-rate 15625")]
    [InlineData("sx1262", "--bit-rate 38400 --bt 0.3")]
    [InlineData("cc1101", "--bit-rate 9600 --bt off")]
    public void The_command_that_radio_prints_hears_what_the_example_makes_the_chip_send(string chip, string options)
    {
        const int SampleRate = 250_000;
        Shell.Require("cc");
        List<Complex> samples = [.. new Complex[5000]];
        foreach (FskBurst burst in SendExample.Run(Book, chip, options, 5, 2047))
            samples.AddRange([.. burst.Waveform(SampleRate), .. new Complex[5000]]);
        Trig.Rotate(CollectionsMarshal.AsSpan(samples), 12_345.0 / SampleRate, gain: 100);
        File.WriteAllBytes(
            work["capture.cu8"],
            [.. samples.SelectMany(sample => new[] { (byte)(128 + sample.Real), (byte)(128 + sample.Imaginary) })]
        );
        string command = (string)
            work.Bash($"svce radio book.json --chip {chip} {options} --json").Expect(0).Json["receive"]!;
        Assert.Equal("message\n5\n2047\n", work.Bash($"{command} | cut -d, -f2").Expect(0).Output);
    }

    [Theory]
    [InlineData("qpsk", "qpsk", 0, "--mirror")]
    [InlineData("msk", "msk", 0, "--mirror")]
    [InlineData("msk", "qpsk", 0, "--modulation msk and --mirror")]
    [InlineData("msk", "msk", 30_000, "--mirror")]
    public void Where_I_and_Q_are_swapped_the_warning_names_the_options_that_find_the_bursts(
        string sent,
        string told,
        int offset,
        string advice
    )
    {
        work.Bash($"svce transmit book.json 5 42 {Rates} --modulation {sent} --offset {offset} -o x.cs8").Expect(0);
        File.WriteAllBytes(
            work["x.cs8"],
            [.. File.ReadAllBytes(work["x.cs8"]).Chunk(2).SelectMany(pair => new[] { pair[1], pair[0] })]
        );
        string receive = $"svce receive book.json x.cs8 {Rates} --offset {offset}";
        Assert.Contains(
            $"With {advice}, there are bursts.",
            work.Bash($"{receive} --modulation {told}").Expect(0).Error,
            StringComparison.Ordinal
        );
        Assert.Equal(
            "message\n5\n42\n",
            work.Bash($"{receive} --modulation {sent} --mirror | cut -d, -f2").Expect(0).Output
        );
    }

    [Fact]
    public void A_codebook_with_a_shifted_codeword_gets_a_warning_whose_advice_leads_to_one_that_works()
    {
        work.Bash("svce design --bits 8 --chips 32 --method ophm -o ophm.json").Expect(0);
        string warning = work.Bash($"svce transmit ophm.json 3 {Rates} -o x.cf32").Expect(0).Error;
        Assert.Contains("cannot work on the air in qpsk", warning, StringComparison.Ordinal);
        string advice = warning[warning.IndexOf("svce generate", StringComparison.Ordinal)..].Trim();
        work.Bash(advice.Replace("generate", "design", StringComparison.Ordinal)).Expect(0);
        foreach (string modulation in new[] { "qpsk", "msk" })
        {
            string options = $"{Rates} --modulation {modulation} --format cs8";
            RunResult result = work.Bash(
                    $"svce transmit air --all {options} -o - | svce receive air - {options} | cut -d, -f2"
                )
                .Expect(0);
            Assert.Equal(
                ($"message\n{string.Join('\n', Enumerable.Range(0, 256))}\n", ""),
                (result.Output, result.Error)
            );
        }
    }

    [Theory]
    [InlineData(nameof(ModulationKind.Qpsk))]
    [InlineData(nameof(ModulationKind.Msk))]
    public void Shifted_twins_are_found_exactly_where_brute_force_finds_them(string name)
    {
        ModulationKind modulation = Enum.Parse<ModulationKind>(name);
        int symbolsPerChip = modulation == ModulationKind.Msk ? 2 : 1;
        List<bool> outcomes = [];
        for (ulong seed = 0; seed < 60; seed++)
        {
            int chips = 9 + (int)(seed % 3);
            Mapping mapping = seed % 2 == 0 ? Mapping.Colex(7) : Mapping.Grouped(7, 3, 3);
            Codebook book = TestCodebooks.Random(mapping, chips, seed: seed);
            Complex[][] words =
            [
                .. Enumerable.Range(0, mapping.Messages).Select(message => Symbols(book, message, symbolsPerChip)),
            ];
            bool AreTwins(Complex[] one, Complex[] other, int shift)
            {
                Complex sum = 0;
                for (int k = shift; k < one.Length; k++)
                    sum += one[k] * Complex.Conjugate(other[k - shift]);
                return Math.Max(Math.Abs(sum.Real), Math.Abs(sum.Imaginary)) >= 0.88 * 2 * chips;
            }

            bool expected = Enumerable
                .Range(1, 3)
                .Any(shift => words.Any(one => words.Any(other => other != one && AreTwins(one, other, shift))));
            ShiftedTwins? found = ShiftAmbiguity.Find(book, modulation);
            Assert.Equal(expected, found is not null);
            Assert.True(
                found is null || AreTwins(words[found.Message], words[found.Twin], (int)(found.Chips * symbolsPerChip))
            );
            outcomes.Add(expected);
        }

        Assert.Equal(2, outcomes.Distinct().Count());
    }

    private static Complex[] Symbols(Codebook book, int message, int symbolsPerChip)
    {
        var x = new short[2 * book.Chips];
        Transmitter.Encode(book, message, x);
        IEnumerable<Complex> signs = x.Select((value, k) => Math.Sign(value) * (k % 2 == 0 ? 1 : Complex.ImaginaryOne));
        return [.. signs.Chunk(2 / symbolsPerChip).Select(parts => parts.Aggregate(Complex.Add))];
    }
}
