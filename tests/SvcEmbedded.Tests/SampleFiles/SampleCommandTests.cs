using System.Diagnostics;

namespace SvcEmbedded.Tests.SampleFiles;

public sealed class SampleCommandTests : IDisposable
{
    private readonly Workspace work = new();
    private readonly Codebook book = TestCodebooks.Colex(8, 15);

    public SampleCommandTests() => work.Save(book);

    public void Dispose() => work.Dispose();

    [Fact]
    public void Encode_prints_two_columns_of_the_matrix_for_a_message_in_any_base()
    {
        // 42 = 9·8/2 + 6.
        string Chip(int chip) => $",{23170 * book.Matrix[chip, 6]},{23170 * book.Matrix[chip, 9]}";
        string row = "42" + string.Concat(Enumerable.Range(0, 15).Select(Chip));
        string[] lines = work.Svce("encode", "book.json", "42", "0x2a", "0b10_1010").Expect(0).Output.Split('\n');
        Assert.Matches(@"\Amessage,i0,q0,i1,q1,.*,i14,q14\z", lines[0]);
        Assert.Equal([row, row, row, ""], lines[1..]);
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("int16")]
    [InlineData("float32")]
    [InlineData("cs8")]
    [InlineData("cu8")]
    [InlineData("cf64")]
    public void Every_message_goes_through_a_pipe_from_encode_to_decode(string format)
    {
        RunResult result = work.Bash(
                $"svce encode book.json --all --format {format} | "
                    + $"svce decode book.json - --format {format} | cut -d, -f1-3"
            )
            .Expect(0);
        Assert.Equal(
            "message,confidence,erased\n"
                + string.Concat(Enumerable.Range(0, 256).Select(message => $"{message},255,0\n")),
            result.Output
        );
        Assert.Equal("", result.Error);
    }

    [Fact]
    public void An_extension_gives_the_format_unless_the_file_is_text()
    {
        RunResult result = work.Bash(
                """
                svce encode book.json 5 -o raw.SC16
                svce encode book.json 6 --format csv -o text.cs16
                wc -c < raw.SC16
                for file in raw.SC16 text.cs16; do svce decode book.json $file | tail -n 1 | cut -d, -f1; done
                """
            )
            .Expect(0);
        Assert.Equal(("60\n5\n6\n", ""), (result.Output, result.Error));
    }

    [Fact]
    public void The_blind_decoder_reads_blocks_that_arrive_turned_and_tells_of_an_unused_h()
    {
        // Multiplying by j turns i + jq into -q + ji.
        string[] sent = work.Svce("encode", "book.json", "42").Expect(0).Output.Split('\n')[1].Split(',');
        IEnumerable<int[]> chips = sent.Skip(1).Select(value => int.Parse(value, provider: null)).Chunk(2);
        string y = string.Join(',', chips.Select(chip => $"{-chip[1]},{chip[0]}"));
        RunResult blind = work.Svce(
            "decode",
            "book.json",
            work.Write("y.csv", $"{y}\n{y},{y}\n"),
            "--decoder",
            "blind"
        );
        Assert.Matches(@"\Amessage,confidence,erased,metric\n(42,255,0,\d+\n){2}\z", blind.Expect(0).Output);
        Assert.Contains("which the blind decoder does not use", blind.Error, StringComparison.Ordinal);
        Assert.DoesNotMatch("metric\n42,", work.Svce("decode", "book.json", "y.csv").Expect(0).Output);
    }

    [Fact]
    public void Od_reads_the_raw_formats()
    {
        string[] Values(string format, string type) =>
            work.Bash($"svce encode book.json 42 --format {format} | LC_ALL=C od -An -v --endian=little -t {type}")
                .Expect(0)
                .Output.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        string[] signs =
        [
            .. Enumerable.Range(0, 30).Select(i => book.Matrix[i / 2, i % 2 == 0 ? 6 : 9] < 0 ? "-" : ""),
        ];
        Assert.Equal(signs.Select(sign => sign + "23170"), Values("int16", "d2"));
        Assert.Equal(signs.Select(sign => sign + "0.7070923"), Values("float32", "f4"));
    }

    [Fact]
    public void Encode_takes_the_output_of_decode_and_decode_takes_rows_of_encode_without_their_header() =>
        Assert.Equal(
            "message\n200\n7\n",
            work.Bash(
                    "echo 200 0x7 | svce encode book.json - | svce decode book.json - | "
                        + "svce encode book.json - | tail -n 2 | svce decode book.json - | cut -d, -f1"
                )
                .Expect(0)
                .Output
        );

    [Theory]
    [InlineData("svce encode book.json 1 256", "'256' is not a message: 8 bits carry 0 to 255")]
    [InlineData("svce encode book.json -1", "'-1' is not a message")]
    [InlineData("svce encode book.json", "either messages or --all")]
    [InlineData("svce encode book.json 1 --all", "either messages or --all")]
    [InlineData(
        "printf '1\\nx\\n' | svce encode book.json - -o out.csv",
        "standard input: line 2: 'x' is not a message"
    )]
    [InlineData("svce decode - - < book.json", "cannot both")]
    [InlineData("svce decode book.json missing.csv -o out.csv", "cannot read missing.csv: no such file")]
    [InlineData("svce decode book.json book.json --with-h", "--with-h applies only")]
    [InlineData("svce decode book.json <(yes 1, | tr -d '\\n')", "line 1 is past the limit")]
    public void Bad_input_is_refused_with_no_output(string script, string cause)
    {
        RunResult result = work.Bash(script).Expect(2);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.Equal("", result.Output);
        Assert.Single(Directory.GetFiles(work.Root));
    }

    [Fact]
    public void Blocks_before_a_fault_are_answered() =>
        Assert.Matches(
            @"\Amessage.*\n5,.*\n\z",
            work.Bash("(svce encode book.json 5; echo 1,2,3) > y.csv; svce decode book.json y.csv").Expect(2).Output
        );

    [Fact]
    public async Task Each_block_in_a_pipe_is_answered_before_the_next_comes()
    {
        Shell.Require("bash");
        Process process = Shell.Start(work.Root, "bash", ["-c", "svce encode book.json - | svce decode book.json -"]);
        async Task<string?> Next() =>
            await process
                .StandardOutput.ReadLineAsync()
                .WaitAsync(TimeSpan.FromMinutes(2), TestContext.Current.CancellationToken);
        await process.StandardInput.WriteAsync("7\n");
        Assert.StartsWith("message,", await Next(), StringComparison.Ordinal);
        Assert.StartsWith("7,", await Next(), StringComparison.Ordinal);
        await process.StandardInput.WriteAsync("9\n");
        Assert.StartsWith("9,", await Next(), StringComparison.Ordinal);
        Shell.Finish(process).Expect(0);
    }

    [Theory]
    [InlineData("csv", 400_000)]
    [InlineData("float32", 600_000)]
    public void A_stream_of_several_times_the_heap_goes_through(string format, int blocks) =>
        Assert.Equal(
            $"{blocks}",
            work.Bash(
                    $"""
                    export DOTNET_GCHeapHardLimit=1000000
                    svce encode book.json - --format {format} < <(yes 77 | head -n {blocks}) |
                        svce decode book.json - --format {format} | grep -c ^77,
                    """
                )
                .Expect(0)
                .Output.Trim()
        );

    [Fact]
    public void An_endless_stream_ends_quietly_when_its_reader_has_had_enough()
    {
        RunResult result = work.Bash("svce decode book.json /dev/zero --format int16 | head -n 2").Expect(0);
        Assert.Equal(("message,confidence,erased,metric\n0,0,0,0\n", ""), (result.Output, result.Error));
    }
}
