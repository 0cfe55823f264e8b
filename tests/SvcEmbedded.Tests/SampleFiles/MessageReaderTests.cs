using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.SampleFiles;

namespace SvcEmbedded.Tests.SampleFiles;

public sealed class MessageReaderTests
{
    [Theory]
    [InlineData("place,message\n\"gate 1, 2\",9\n\"6\"\" pipe, 3\",40\n")]
    [InlineData("volts;message\n3,3;9\n1,8;40,0\n")]
    [InlineData("volts\tmessage\n3,3\t9\n\t40\n")]
    [InlineData("load,message,note\n50%,9,\"a /* b\"\n\"#2\",40 # the last\n")]
    [InlineData("note,message\n\"two\n7,8\nlines\",9\n,\nx,40\n")]
    [InlineData("sep=;\nMessages of 3 May\n\nid;\"Message\";;\n1;9;;\n;;;\nid;\"Message\";;\n2;40;;\n")]
    [InlineData("# time,message\n1.0e+00,9.0e+00\n2.0e+00,4.0e+01\n")]
    [InlineData("message\n9E+00\n\"# a, b\"\n/* 3\n4 */\n+40\n")]
    [InlineData("message,note\n9,one, two\n40\n")]
    [InlineData("# message\n9 0x28\n")]
    [InlineData("[9,40;]")]
    [InlineData("\"9\"\t\"40\"")]
    public void A_table_or_a_list_gives_its_messages(string text) => Assert.Equal([9, 40], Read(text));

    [Theory]
    [InlineData("message\n\"2,500\"\n", "line 2: '2,500' may have a thousands separator")]
    [InlineData("\"2,500\"\n", "line 1: '2,500' may have a thousands separator")]
    [InlineData("id;message\n1;2.000\n", "'2.000' may have a thousands separator")]
    [InlineData("message\n2,500\n", "line 2: it has 2 cells, but the header has 1")]
    [InlineData("place,message\ngate 1, 2,9\n", "line 2: it has 3 cells, but the header has 2")]
    [InlineData("place,message\n\"gate,9\n\"door\",40\n", "line 2: a quote in it is never closed")]
    [InlineData("place,message\ngate\n", "line 2: it has no message column")]
    [InlineData("place,message\ngate,\n", "line 2: '' is not a message")]
    [InlineData("place,message\ngate,9\nTotal,9\n", "line 3: it is a row of totals")]
    [InlineData("3,3;9\n", "its commas may be decimal marks")]
    [InlineData(",0\n0,9\n", "pandas")]
    [InlineData("id,value\n1,9\n", "line 1: 'id' is not a message")]
    [InlineData("9 /* 40\n", "never closed")]
    [InlineData("message\nTRUE\n", "'TRUE' is not a message")]
    [InlineData("9.5", "'9.5' is not a message")]
    [InlineData("1E2", "'1E2' is not a message")]
    public void Doubtful_text_is_refused_for_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void No_text_in_other_columns_changes_the_messages_of_an_RFC_4180_table()
    {
        const string Alphabet = "12 a,;\t\"\n#%/*'";
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 1000; trial++)
        {
            char separator = ",;\t"[random.Next(3)];
            int width = 1 + random.Next(4);
            int column = random.Next(width);
            int[] messages = [.. Enumerable.Range(0, 4).Select(_ => random.Next(4096))];
            string Note()
            {
                string note = string.Concat(
                    Enumerable.Range(0, random.Next(8)).Select(_ => Alphabet[random.Next(Alphabet.Length)])
                );
                bool needsQuotes = note.AsSpan().ContainsAny(separator, '"', '\n');
                return needsQuotes ? $"\"x{note.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : "x";
            }

            string Row(string message, Func<string> other) =>
                string.Join(separator, Enumerable.Range(0, width).Select(i => i == column ? message : other())) + "\n";
            string text = Row("message", () => "note") + string.Concat(messages.Select(one => Row($"{one}", Note)));
            Assert.True(messages.SequenceEqual(Read(text)), text);
        }
    }

    [Fact]
    public void A_comment_mark_or_a_quote_in_a_quoted_label_loses_no_block_of_samples()
    {
        using var work = new Workspace();
        work.Save(TestCodebooks.Colex(4, 8));
        const string Script = """
            svce encode book.json 9 4 | sed '1s/message/label/; 2s/^9/"gate #1"/; 3s/^4/"6"" pipe, 3"/' |
                svce decode book.json - | cut -d, -f1
            """;
        Assert.Equal("message\n9\n4\n", work.Bash(Script).Expect(0).Output);
    }

    private static List<int> Read(string text)
    {
        List<int> messages = [];
        MessageReader.Read(
            new LineReader(new StringReader(text), () => { }),
            new MessageSyntax(Mapping.Colex(12)),
            burst => messages.AddRange(burst.Messages)
        );
        return messages;
    }
}
