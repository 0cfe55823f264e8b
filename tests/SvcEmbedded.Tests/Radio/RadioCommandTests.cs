using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using SvcEmbedded.Radio.Live;
using SvcEmbedded.Tests.Import;

namespace SvcEmbedded.Tests.Radio;

public sealed class RadioCommandTests : IDisposable
{
    private const string Rates = "--sample-rate 48000 --chip-rate 10000";
    private const string Header = "sample,message,offset_hz,snr_db,level_db,confidence,erased\n";

    // At 4.8 samples a chip, with gaps of 100 chips.
    private const string Sent = "sample,message\n480,5\n1075,42\n1670,2047\n";

    private readonly Workspace work = new();

    public RadioCommandTests() => work.Save(SimulatedCapture.Book);

    public void Dispose() => work.Dispose();

    [Fact]
    public void The_manuals_first_example_prints_what_the_manual_shows()
    {
        // The block before it generates this codebook.
        work.Save(SimulatedCapture.Book, "air/codebook.json");
        RunResult result = work.Bash(Docs.Blocks("docs/radio.md", "sh")[1]).Expect(0);
        Assert.EndsWith(Docs.Blocks("docs/radio.md", "csv")[0], result.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("x.cu8", "--sample-rate 48000")]
    [InlineData("x.wav", "")]
    [InlineData("x.sigmf-meta", "")]
    [InlineData("x.sigmf", "")]
    public void What_transmit_writes_receive_reads_with_no_warning(string name, string rate)
    {
        RunResult result = work.Bash(
                $"svce transmit book.json 5 0x2A 2047 {Rates} --offset -7000 -o {name}\n"
                    + $"svce receive book.json {name} {rate} --chip-rate 10000 --offset -7100 | cut -d, -f1,2"
            )
            .Expect(0);
        Assert.Equal((Sent + Sent, ""), (result.Output, result.Error));
    }

    [Fact]
    public void An_archive_that_needs_a_missing_temporary_folder_names_it()
    {
        RunResult result = work.Bash($"TMPDIR=$PWD/gone svce transmit book.json 5 {Rates} -o x.sigmf").Expect(3);
        Assert.Matches("temporary folder .*gone.*TMPDIR", result.Error);
        Assert.False(File.Exists(work["x.sigmf"]));
    }

    [Fact]
    public void SciPy_finds_the_chips_in_what_transmit_writes_and_receive_finds_what_SciPy_shapes()
    {
        work.Bash(
                """
                svce encode book.json 5 42 2047 -o chips.csv
                svce transmit book.json 5 42 2047 --sample-rate 8 --chip-rate 1 --roll-off 0.25 --peak 0.5 -o ours.npy
                """
            )
            .Expect(0);
        Matrices.RunPython(
            work,
            """
            from scipy import signal
            from scipy.io import wavfile
            table = np.sign(np.loadtxt('chips.csv', delimiter=',', skiprows=1)[:, 1:])
            chips = table[:, 0::2] + 1j * table[:, 1::2]
            f = np.linspace(0, 4, 1025)
            pulse = signal.firwin2(321, f, np.cos(np.pi / 2 * np.clip((f - 0.375) / 0.25, 0, 1)), window=None, fs=8)

            ours = np.load('ours.npy')
            matched = np.convolve(ours, pulse, 'same')[800::8]
            found = np.array([matched[124 * i:124 * i + 24] for i in range(3)])
            assert np.abs(found / np.abs(found.real).mean() - chips).max() < 0.01
            assert 0.35 < np.abs(ours).max() <= 0.5
            power = np.abs(np.fft.fft(ours)) ** 2
            assert power[np.abs(np.fft.fftfreq(len(ours), 1 / 8)) > 0.75].sum() < 1e-5 * power.sum()

            # From 8 samples a chip to 8 * 3 / 7, with a phase, an offset of 1.5% and noise.
            train = np.pad(chips, ((0, 0), (70, 46))).ravel()
            theirs = signal.resample_poly(signal.upfirdn(pulse, train, 8)[160:], 3, 7)
            theirs *= np.exp(1j * (2 + 2 * np.pi * 0.015 * 7 / 24 * np.arange(len(theirs))))
            iq = theirs.view(float).reshape(-1, 2) + np.random.default_rng(1).normal(0, 0.02, (len(theirs), 2))
            wavfile.write('theirs.wav', 24000, (iq * 20000).astype('int16'))
            """
        );
        RunResult result = work.Svce("receive", "book.json", "theirs.wav", "--chip-rate", "7000", "--roll-off", "0.25");
        Assert.Matches(
            @"\n240,5,(9|10|11)\d[.,].*\n720,42,(9|10|11)\d[.,].*\n1200,2047,(9|10|11)\d[.,].*\n\z",
            result.Expect(0).Output
        );
    }

    [Fact]
    public void Annotations_join_those_of_a_recording_and_a_second_run_replaces_its_own()
    {
        work.Bash($"svce transmit book.json 5 42 {Rates} -o x.sigmf-meta").Expect(0);
        JsonNode meta = JsonNode.Parse(work.Read("x.sigmf-meta"))!;
        meta["global"]!["core:author"] = "Zoë";
        meta["captures"]![0]!["core:frequency"] = 433e6;
        work.Write("x.sigmf-meta", meta.ToJsonString());
        const string Receive = "svce receive book.json x.sigmf-data --chip-rate 1e4 --annotations x.sigmf-meta";
        work.Bash($"{Receive}; {Receive}").Expect(0);

        meta = JsonNode.Parse(work.Read("x.sigmf-meta"))!;
        Assert.Equal("Zoë", (string?)meta["global"]!["core:author"]);
        Assert.Null(meta["global"]!["core:dataset"]);
        JsonArray marks = meta["annotations"]!.AsArray();
        Assert.Equal(
            [
                "480 message 5 svce transmit",
                "480 message 5 svce receive",
                "1075 message 42 svce transmit",
                "1075 message 42 svce receive",
            ],
            marks.Select(mark => $"{mark!["core:sample_start"]} {mark["core:label"]} {mark["core:generator"]}")
        );
        Assert.Equal(433e6 - 6750, (double)marks[1]!["core:freq_lower_edge"]!, tolerance: 1);
    }

    [Fact]
    public void The_annotations_of_a_wav_file_open_it_and_the_plot_names_its_bursts()
    {
        RunResult result = work.Bash(
                $"""
                svce transmit book.json 5 42 2047 {Rates} -o 'a<&.wav' > /dev/null
                svce receive book.json 'a<&.wav' --chip-rate 1e4 --annotations a.sigmf-meta --plot a.svg -o rows.csv
                svce receive book.json a.sigmf-meta --chip-rate 1e4 | cmp - rows.csv
                cut -d, -f1,2 rows.csv
                """
            )
            .Expect(0);
        Assert.Equal((Sent, ""), (result.Output, result.Error));
        IEnumerable<XElement> elements = XDocument.Load(work["a.svg"]).Descendants();
        string[] texts = [.. elements.Where(element => element.Name.LocalName == "text").Select(text => text.Value)];
        Assert.Subset(texts.ToHashSet(), new HashSet<string> { "a<&.wav: 3 bursts", "5", "42", "2047" });
    }

    [Theory]
    [InlineData("head -c 8003 x.cf32 > y.cf32", "y.cf32", 0, "ends inside sample 1000")]
    [InlineData("head -c 800 x.cf32 > y.cf32", "y.cf32", 0, "too short for a burst")]
    [InlineData("head -c 8000 /dev/zero > y.cf32", "y.cf32", 0, "silent")]
    [InlineData("cp x.cf32 y.cs16", "y.cs16", 0, "Give --format float32")]
    [InlineData(": > y.cf32", "y.cf32", 2, "y.cf32: it is empty")]
    [InlineData("cp x.cf32 y.bin", "y.bin", 2, "Give --format float32")]
    [InlineData("cp book.json y.cf32", "y.cf32", 2, "it is text")]
    [InlineData(
        "(head -c 80 x.cf32; printf '\\0\\0\\200\\177\\0\\0\\0\\0') > y.cf32",
        "y.cf32",
        2,
        "sample 10 has the value Infinity"
    )]
    [InlineData(":", "x.cf32 --max-offset 25000", 2, "at most 24000 Hz")]
    [InlineData(":", "x.cf32 --plot x.cf32", 2, "would overwrite the input")]
    public void A_bad_capture_gets_a_message_that_says_so(string make, string arguments, int status, string cause)
    {
        RunResult result = work.Bash(
                $"svce transmit book.json 5 {Rates} -o x.cf32 > /dev/null; {make}\n"
                    + $"svce receive book.json {arguments} {Rates}"
            )
            .Expect(status);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.Equal(status == 0, result.Output.StartsWith(Header, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("transmit book.json 5 --sample-rate 19 --chip-rate 10 -o x.cf32", "must be 2 to")]
    [InlineData("transmit book.json 5 --modulation msk --sample-rate 19 --bit-rate 10 -o x.cf32", "must be 4 to")]
    [InlineData("transmit book.json 5 --sample-rate 40 --bit-rate 10 -o x.cf32", "only for --modulation msk")]
    [InlineData("transmit book.json 5 --sample-rate 40 -o x.cf32", "--chip-rate is required")]
    [InlineData("receive book.json /dev/zero --modulation msk", "give either --bit-rate or --chip-rate")]
    [InlineData("receive book.json /dev/zero --modulation msk --bit-rate 9 --roll-off 1", "only for --modulation qpsk")]
    [InlineData("receive book.json /dev/zero --modulation msk --bit-rate 9 --bt 0.2", "from 0.3 to 1, or off")]
    [InlineData("transmit book.json 5 --sample-rate 20.5 --chip-rate 10 -o x.wav", "cannot state a sample rate")]
    [InlineData("transmit book.json 5 --sample-rate 20 --chip-rate 10 --offset 4 -o x.cs8", "--offset of 3.25 Hz")]
    [InlineData("transmit book.json 5 --sample-rate 20 --chip-rate 10 -o x.bin", "give --format")]
    [InlineData("receive book.json /dev/zero --format cs8 --chip-rate 10", "give --sample-rate")]
    [InlineData("receive book.json /dev/zero --chip-rate 10 --plot book.json/x.svg", "cannot write book.json/x.svg")]
    public void Bad_arguments_are_refused_with_no_output(string command, string cause)
    {
        RunResult result = work.Svce(command.Split(' ')).Expect(2);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.Equal("", result.Output);
        Assert.Single(Directory.GetFiles(work.Root));
    }

    [Fact]
    public void Each_blind_command_warns_of_a_codebook_that_cannot_work_blind()
    {
        // Columns a and b, then b and -a: the second codeword is the first times -j.
        int[][] columns =
        [
            [1, 1, 1, -1],
            [1, -1, 1, 1],
            [1, -1, 1, 1],
            [-1, -1, -1, 1],
        ];
        var matrix = SpreadingMatrix.FromSigns(4, 4, (chip, column) => columns[column][chip]);
        work.Save(new Codebook(matrix, Mapping.Grouped(1, 0, 0), new Profile()));
        RunResult result = work.Bash(
                $"""
                svce transmit book.json 1 {Rates} -o x.cs16
                svce receive book.json x.cs16 {Rates}
                svce encode book.json 1 | svce decode book.json - --decoder blind
                """
            )
            .Expect(0);
        Assert.Equal(
            3,
            result.Error.Split('\n').Count(line => line.Contains("cannot work blind", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void The_rows_are_the_same_whatever_the_vector_width()
    {
        const string Receive = "svce receive book.json x.cf32 --sample-rate 6.1 --chip-rate 1 --false-alarm 1e-2";
        Matrices.RunPython(work, "np.random.default_rng(1).normal(size=200000).astype('float32').tofile('x.cf32')");
        RunResult result = work.Bash($"{Receive} | tee a.csv; DOTNET_EnableAVX2=0 {Receive} | cmp - a.csv").Expect(0);
        Assert.True(result.Output.Count('\n') > 3, result.Output);
    }

    [Fact]
    public void A_stream_of_several_times_the_heap_goes_through() =>
        Assert.Equal(
            "400\n",
            work.Bash(
                    $"""
                    export DOTNET_GCHeapHardLimit=1000000
                    svce transmit book.json - {Rates} --gap 3000 --format cf64 -o - < <(yes 77 | head -n 400) |
                        svce receive book.json - {Rates} --format cf64 --plot x.svg | grep -c '^[0-9]*,77,'
                    """
                )
                .Expect(0)
                .Output
        );

    // Consecutive messages share a column, so the train has spectral lines that are no carriers.
    [Theory]
    [InlineData("qpsk")]
    [InlineData("msk")]
    public void Every_message_is_heard_when_all_are_sent_with_no_gap(string modulation)
    {
        string options = $"{Rates} --modulation {modulation} --format cs16";
        RunResult result = work.Bash(
            $"svce transmit book.json --all --gap 0 {options} -o - | svce receive book.json - {options} | cut -d, -f2"
        );
        Assert.Equal($"message\n{string.Join('\n', Enumerable.Range(0, 2048))}\n", result.Expect(0).Output);
    }

    [Fact]
    public void An_offset_costs_no_memory_where_the_chips_are_slow()
    {
        const string Slow = "--sample-rate 2.4e6 --chip-rate 100 --offset 200e3 --format cs8";
        RunResult result = work.Bash(
            $"""
            svce transmit book.json 42 {Slow} --gap 8 -o x.cs8
            DOTNET_GCHeapHardLimit=8000000 svce receive book.json x.cs8 {Slow} --max-offset 3000 | cut -d, -f2
            """
        );
        Assert.EndsWith("message\n42\n", result.Expect(0).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_rows_are_the_same_on_any_number_of_cores()
    {
        var air = new SimulatedCapture(SimulatedCapture.Book, ratio: 4, chips: 1200);
        for (int i = 0; i < 30; i++)
            air.Burst(20 + (1130 * air.Random.NextDouble()), 15, offset: (0.4 * air.Random.NextDouble()) - 0.2);
        File.WriteAllBytes(work["x.cf64"], MemoryMarshal.AsBytes(air.Noise().Samples.AsSpan()));
        const string Receive = "svce receive book.json x.cf64 --sample-rate 4 --chip-rate 1 --max-offset 0.2";
        RunResult result = work.Bash(
            $"DOTNET_PROCESSOR_COUNT=1 {Receive} | tee a.csv; DOTNET_PROCESSOR_COUNT=5 {Receive} | cmp - a.csv"
        );
        Assert.InRange(result.Expect(0).Output.Count('\n'), 29, 31);
    }

    [Fact]
    public void A_receiver_that_falls_behind_says_so_once_until_it_has_caught_up()
    {
        List<string> warnings = [];
        var lag = new LagMonitor(warnings.Add);
        void Run(int pieces, double workSeconds)
        {
            for (int piece = 0; piece < pieces; piece++)
                lag.Add(captureSeconds: 1, workSeconds);
        }

        // Time that was spare earlier is not saved up.
        Run(100, workSeconds: 0.1);
        Run(3, workSeconds: 2);
        Assert.Empty(warnings);
        Run(10, workSeconds: 2);
        Assert.Contains("fallen 4 s behind", Assert.Single(warnings), StringComparison.Ordinal);
        Run(100, workSeconds: 0.5);
        Run(1, workSeconds: 9);
        Assert.Equal(2, warnings.Count);
    }

    [Fact]
    public async Task A_live_stream_is_answered_as_it_comes_and_an_interrupt_finishes_the_files()
    {
        work.Bash($"svce transmit book.json 42 {Rates} --gap 800 -o x.cs16").Expect(0);
        string command = $"receive book.json - {Rates} --format cs16 --annotations live.sigmf-meta";
        Process process = Shell.Start(work.Root, Shell.Svce, command.Split(' '));
        CancellationToken cancel = TestContext.Current.CancellationToken;
        await process.StandardInput.BaseStream.WriteAsync(File.ReadAllBytes(work["x.cs16"]), cancel);
        await process.StandardInput.BaseStream.FlushAsync(cancel);
        Task<string?> Next() => process.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2), cancel);
        Assert.Equal(Header, await Next() + "\n");
        Assert.StartsWith("3840,42,", await Next(), StringComparison.Ordinal);

        work.Bash($"kill -TERM {process.Id}").Expect(0);
        await process.WaitForExitAsync(cancel);
        Shell.Finish(process).Expect(130);
        Assert.Contains("message 42", work.Read("live.sigmf-meta"), StringComparison.Ordinal);
    }
}
