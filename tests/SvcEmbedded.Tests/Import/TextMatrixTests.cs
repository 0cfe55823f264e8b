using System.Text;
using SvcEmbedded.Codegen.Import;
using SvcEmbedded.Common.Randomness;
using static SvcEmbedded.Tests.Import.Matrices;

namespace SvcEmbedded.Tests.Import;

public sealed class TextMatrixTests
{
    private const string Signs = "++++\n+-+-\n++--\n";

    private static readonly (string Plus, string Minus)[] Notations =
    [
        ("1", "-1"),
        ("0", "1"),
        ("+", "-"),
        ("+1", "\u22121"),
        ("0.2582", "-2.581988897471611e-01"),
        ("1,0", "-1,0"),
        ("FALSE", "TRUE"),
        ("\"1\"", "\"-1\""),
        ("0.0", "1.0"),
        ("127", "-127"),
    ];

    [Theory]
    [InlineData("1,1,1,1\r1,-1,1,-1\r1,1,-1,-1")]
    [InlineData("1, 1, 1, 1,\r\r\n1, -1, 1, -1,\r\r\n1, 1, -1, -1,\r\r\n\u001a")]
    [InlineData("0000 \n0101 \n0011 \n")]
    [InlineData("00 00\n01 01\n00 11\n")]
    [InlineData("++ ++\n+\u2013 +\u2212\n++ \u2212\u2212\n")]
    [InlineData("\uff11\uff0c1,1,1\n1,\u00a0-1,1,-1\n1,1,\u200b-1,-1\n")]
    [InlineData(
        "\"1,0\",\"1,0\",\"1,0\",\"1,0\"\n\"1,0\",\"-1,0\",\"1,0\",\"-1,0\"\n\"1,0\",\"1,0\",\"-1,0\",\"-1,0\"\n"
    )]
    [InlineData("sep=;\n;;;;\n;Table 2;;;\n;1;1;;1;1\n;1;-1;;1;-1\n;;;;\n;1;1;;-1;-1\n;Source: our lab;;;\n")]
    [InlineData("2024-01-05 10:11:01\n```\n1 1 1 1\n1 -1 1 -1\n1 1 -1 -1\n```")]
    [InlineData("3\n++++\n+-+-\n++--")]
    [InlineData("3 4\n0000\n0101\n0011")]
    [InlineData("4\n3\n1 1 1 1\n1 -1 1 -1\n1 1 -1 -1")]
    [InlineData("The first 3 rows of a matrix with entries in {+1, -1}\n=====\n++++\n+-+-\n++--")]
    [InlineData("/* 1 1 1 1\n1 1 1 1 */\n1 1 1 1 // first\n% more\n1 -1 1 -1 # second\n1 1 -1 -1\n%{\n1 1 1 1\n%}\n")]
    [InlineData(",0,1,2,3\n0,1,1,1,1\n1,1,-1,1,-1\n2,1,1,-1,-1\n")]
    [InlineData("0,1,2,3\n0,0,0,0\n0,1,0,1\n0,0,1,1\n")]
    [InlineData("   0  1  2  3\n7  1  1  1  1\n2  1 -1  1 -1\n5  1  1 -1 -1\n\n[3 rows x 4 columns]\n")]
    [InlineData("\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",1,1,1,1\n\"2\",1,-1,1,-1\n\"3\",1,1,-1,-1\n")]
    [InlineData("chip 0: ++++\nchip 1: +-+-\nchip 2: ++--\n")]
    [InlineData("row 1: 1, 1, 1, 1\nrow 2: 1, -1, 1, -1\nrow 3: 1, 1, -1, -1\n")]
    [InlineData(
        "| | a | b | c | d |\n|---|--:|--:|--:|--:|\n| r1 | 1 | 1 | 1 | 1 |\n"
            + "| r2 | 1 | -1 | 1 | -1 |\n| r3 | 1 | 1 | -1 | -1 |\n"
    )]
    [InlineData("| a | b | c | d |\n|---|---|---|---|\n| + | + | + | + |\n| + | - | + | - |\n| + | + | - | - |\n")]
    [InlineData(
        "\\begin{tabular}{rrrr} \\hline\n1 & 1 & 1 & 1 \\\\\n"
            + "1 & $-1$ & 1 & $-1$ \\\\\n1 & 1 & $-1$ & $-1$ \\\\ \\hline\n\\end{tabular}\n"
    )]
    [InlineData(
        "C =\n\n  Columns 1 through 2\n\n  1  1\n  1 -1\n  1  1\n\n  Columns 3 through 4\n\n  1  1\n  1 -1\n -1 -1\n"
    )]
    [InlineData("n = 3; C = [1 1 1 1; 1 -1 1 -1; 1,1,-1,-1] / sqrt(3);\nplot([1 2 3])")]
    [InlineData("C = ...\n[ ...\n1 1 ...\n1 1\n1 -1 1...\n-1;\n1 1 -1 -1];")]
    [InlineData(
        "import numpy as np\nC = np.array([[1., 1., 1., 1.], [1., -1.,\n"
            + " 1., -1.],\n (1., 1., -1., -1.)], dtype=np.int8)"
    )]
    [InlineData("[[ 1  1\n   1  1]\n [ 1 -1\n   1 -1]\n [ 1  1\n  -1 -1]]")]
    [InlineData(
        "#include <stdint.h>\nstatic const float c[3][4] PROGMEM = {\n"
            + "{1.0f, 1.0f, 1.0f, 1.0f},\n{1, -1, 1, -1},\n{1, 1, -1, -1},\n};"
    )]
    [InlineData("[1, 1, 1, 1]\n[1, -1, 1, -1]\n[1, 1, -1, -1]\n")]
    [InlineData("[[1,1,1,1],[1,-1,1,-1],[1,1,-1,-1]]")]
    [InlineData("// codes\n[\"++++\", \"+-+-\", \"++--\",]")]
    [InlineData(
        "{\"note\": \"x\", \"shape\": [3, 4], \"a\": {\"b\": "
            + "[[false,false,false,false],[false,true,false,true],[false,false,true,true]]}}"
    )]
    [InlineData("{\"columns\":[0,1,2,3],\"index\":[0,1,2],\"data\":[[1,1,1,1],[1,-1,1,-1],[1,1,-1,-1]]}")]
    [InlineData(
        "{\"c10\":{\"0\":1,\"1\":1,\"2\":-1},\"c11\":{\"2\":-1,\"1\":-1,\"0\":1},"
            + "\"c8\":{\"0\":1,\"1\":1,\"2\":1},\"c9\":{\"0\":1,\"1\":-1,\"2\":1}}"
    )]
    [InlineData(
        "[{\"w\":1,\"x\":1,\"b\":1,\"a\":1},{\"a\":-1,\"b\":1,\"w\":1,\"x\":-1},{\"w\":1,\"x\":1,\"b\":-1,\"a\":-1}]"
    )]
    [InlineData(
        "# Created by Octave\n# name: n\n# type: scalar\n3\n\n# name: C\n"
            + "# type: matrix\n# rows: 3\n# columns: 4\n 1 1 1 1\n 1 -1 1 -1\n 1 1 -1 -1\n"
    )]
    [InlineData("# name: C\n# type: bool matrix\n# ndims: 2\n 3 4\n 0\n 0\n 0\n 0\n 1\n 0\n 0\n 0\n 1\n 0\n 1\n 1\n")]
    public void Every_form_gives_the_same_codebook(string text)
    {
        Codebook book = Read(text).Book;
        Assert.Equal(Signs, Lines(Rows(book.Matrix, "+", "-", "")));
        Assert.Equal(Read(Signs).Book.ToJson(), book.ToJson());
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("just\nwords\n", "no row of numbers or signs")]
    [InlineData("1,1,1,1\n1,-1,0,-1\n1,1,-1,-1\n", "line 2, entry 3 is 0 and line 2, entry 2 is -1")]
    [InlineData("0,0,0,0\n\n0,1,0,1\n0,0,1,-1\n", "line 4, entry 4 is -1")]
    [InlineData("11,1,1,1\n1,-1,1,-1\n1,1,-1,-1\n", "line 1, entry 1 is 11, but most entries are 1 or -1")]
    [InlineData("1,1,1\n1,-1,1,-1\n1,1,-1,-1\n", "line 1 has 3 entries, but line 2 has 4")]
    [InlineData("++++\n+-+-\n++", "line 3 has 2 entries")]
    [InlineData("r1,1,1,1,1\nr2,1,-1,1,-1\nr3,1,1,-1,-1\nr4,1", "line 4 has 1 entries")]
    [InlineData("TRUE,TRUE,TRUE\nTRUE,FALSE,TRUE\nTRUE,TRUE,FALSE\nTRUE,FA", "line 4, cell 2")]
    [InlineData("1,1,1,1\n1,-1,1,-1\n1,(1),(1),1\n", "line 3, cell 2 is '(1)'")]
    [InlineData("1-,1-,1-,1\n1,-1,1,-1\n1,1,-1,-1\n", "line 1, cell 1 is '1-'")]
    [InlineData("1,1,1,1\n1,-1,1,-1\n\uFFFD1,\uFFFD1,\uFFFD1,1\n", "save the file as UTF-8")]
    [InlineData("1 1 1 1 1 1 1 1\n1 m 1 m 1 m 1 m\n", "line 2, cell 2 is 'm'")]
    [InlineData("1+0j,1+0j,1+0j\n1+0j,-1+0j,1+0j\n", "not a real number")]
    [InlineData("a,b,c,d,e,f\n1,1,1,1,1,\n1,-1,1,-1,1,\n", "a column is empty or lost")]
    [InlineData("---=", "line 1, cell 1 is '---='")]
    [InlineData("++++\n+-+-\n---=\n++--\n", "line 3, cell 1 is '---='")]
    [InlineData("====", "empty")]
    [InlineData("1,,1,1,1\n1,-1,,1,-1\n1,1,-1,,-1\n", "line 1, cell 2 is empty")]
    [InlineData("l,1,1,1\n1,-1,1,-1\n1,1,-1,-1\n", "line 1, cell 1 is 'l'")]
    [InlineData("+x++\n+-+-\n++--\n", "line 1, cell 1 is '+x++'")]
    [InlineData("0000\n0121\n0011\n", "line 2, cell 1 is '0121'")]
    [InlineData("1;1;1;1\n1,-1,1,-1\n1,1,-1,-1\n-1,1,-1,-1\n", "line 1")]
    [InlineData("#N/A,1,1,1\n1,-1,1,-1\n1,1,-1,-1\n", "line 1, cell 1")]
    [InlineData("nan,nan,nan,nan\n1,-1,1,-1\n1,1,-1,-1\n", "line 1, entry 1 is missing")]
    [InlineData("0 1,1,1,1\n1 1,-1,1,-1\n2 1,1,-1,-1\n", "line 1")]
    [InlineData("1 - 1 1\n1 -1 1 -1\n1 1 -1 -1\n", "line 1, cell 2 is '-'")]
    [InlineData("4\n++++\n+-+-\n++--\n", "does not fit the 3 rows")]
    [InlineData("++++\n+-+-\nanother matrix\n++--\n+--+\n", "line 3, which starts with 'another")]
    [InlineData(
        "A = [1 1; 1 -1];\nB = [1 -1; 1 1];",
        "several arrays, so choose one with --array NAME: 'A' (2 rows from line 1), 'B'"
    )]
    [InlineData("{\"a\": [[1,1],[1,-1]], \"b\": [[1,-1],[1,1]]}", "several arrays")]
    [InlineData("[[[1,1],[1,-1]],[[1,-1],[1,1]]]", "several arrays")]
    [InlineData("C = [1 1 1; 1 -1 1]';", "expression")]
    [InlineData("C = -[1 1 1; 1 -1 1];", "expression")]
    [InlineData("C = 1 - 2*[0 1 1; 1 0 1];", "expression")]
    [InlineData("C = np.array([[1, 1], [1, -1]]).T", "expression")]
    [InlineData("C = [\n1 1 1; 1 -1 1 [ ...\n]]", "line 2 has brackets among plain entries")]
    [InlineData("C = [1 1 1 1;\n1 -1 1 -1;\n", "never closed")]
    [InlineData("[[1,1,1,1],\n[1,-1,1,-1],\n", "never closed")]
    [InlineData("1 1\n1 -1\n/* 1 1\n", "never closed")]
    [InlineData("int c[] = {1, 1, 1,\n1, -1, 1,\n1, 1, -1};", "flat list")]
    [InlineData("[[ 1 1 ... 1 1]\n [1 -1 ... 1 -1]]", "entries left out")]
    [InlineData("{\"a\": [[1,1],\n[1,-1]", "broken or cut short at line 2")]
    [InlineData("[[1,1],[1,null]]", "row 2, entry 2 is missing")]
    [InlineData("[[1,1],[1,-1],[1]]", "row 3 has 1 entries")]
    [InlineData("# name: C\n# type: matrix\n# rows: 3\n# columns: 2\n 1 1\n 1 -1\n", "takes 3 lines")]
    [InlineData("++++\n+-++\n++--\n", "columns 2 and 3 are equal")]
    public void An_ambiguous_or_damaged_file_is_refused_with_its_place_and_cause(string text, string expected) =>
        Assert.Contains(expected, ImportError(text), StringComparison.Ordinal);

    [Theory]
    [InlineData("A = [1 1 1; 1 1 1];\nB = [1 1 1 1; 1 -1 1 -1; 1 1 -1 -1];")]
    [InlineData(
        "int A[2][2] = {{1, 1}, {1, 1}};\nconst int8_t B[3][4] PROGMEM =\n"
            + "{{1, 1, 1, 1}, {1, -1, 1, -1}, {1, 1, -1, -1}};"
    )]
    [InlineData("{\"A\": [[1,1],[1,1]], \"B\": [\"++++\", \"+-+-\", \"++--\"]}")]
    public void One_of_several_matrices_is_taken_by_name(string text) =>
        Assert.Equal(Signs, Lines(Rows(Read(text, new ImportOptions { Array = "B" }).Book.Matrix, "+", "-", "")));

    [Fact]
    public void It_says_what_it_understood()
    {
        ImportResult imported = Read(
            "Title\n;a;b;c;d\n1;0,5;0,5;0,5;0,5\n2;0,5;-0,5;0,5;-0,5\n\n3;0,5;0,5;-0,5;-0,5\n"
        );
        Assert.Equal("text separated by semicolons", imported.Format);
        Assert.Equal(
            [
                "Skipped the title or header at lines 1, 2.",
                "Read on past an empty line or a comment, at line 6.",
                "Skipped the first column, as an index or labels.",
                "Took 0.5 as +1 and -0.5 as -1.",
                "Took each of its 3 rows as a chip.",
            ],
            imported.Notes
        );
    }

    [Fact]
    public void Any_mix_of_notation_separator_dressing_and_encoding_gives_the_matrix()
    {
        Encoding[] encodings =
        [
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            Encoding.UTF32,
            new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        ];
        for (ulong seed = 0; seed < 1500; seed++)
        {
            var random = new SeededRandom(seed);
            (SpreadingMatrix matrix, List<string> lines, _) = RandomTable(random);
            Encoding encoding = encodings[random.Next(encodings.Length)];
            string text = string.Join(new[] { "\n", "\r\n", "\r" }[random.Next(3)], lines);
            Codebook? book = TryRead([.. random.Next(2) == 0 ? encoding.Preamble : [], .. encoding.GetBytes(text)]);
            Assert.True(
                book is not null && Rows(book.Matrix).SequenceEqual(Rows(matrix)),
                $"seed {seed}, {encoding.WebName}:\n{Lines(lines)}"
            );
        }
    }

    [Fact]
    public void A_stray_letter_in_any_row_is_never_skipped_as_a_header_or_label()
    {
        for (ulong seed = 0; seed < 1500; seed++)
        {
            var random = new SeededRandom(seed);
            (SpreadingMatrix matrix, List<string> lines, int first) = RandomTable(random);
            int line = first + (random.Next(2) * (matrix.Chips - 1));
            lines[line] = lines[line].Insert(random.Next(lines[line].Length + 1), "x");
            Codebook? book = TryRead(Encoding.UTF8.GetBytes(Lines(lines)));
            Assert.True(book is null || Rows(book.Matrix).SequenceEqual(Rows(matrix)), $"seed {seed}:\n{Lines(lines)}");
        }
    }

    /// <summary>A random matrix as text, perhaps with a title, a size, a header, and an index or labels.</summary>
    private static (SpreadingMatrix Matrix, List<string> Lines, int FirstRow) RandomTable(SeededRandom random)
    {
        SpreadingMatrix matrix = TestCodebooks.Colex(2 + random.Next(7), 6 + random.Next(12), random.NextBits()).Matrix;
        (string plus, string minus) = Notations[random.Next(Notations.Length)];
        string[] separators =
        [
            ";",
            "\t",
            " ",
            "   ",
            " | ",
            .. plus.Contains(',') ? [] : new[] { ",", ", " },
            .. plus.Length + minus.Length == 2 ? new[] { "", "" } : [],
        ];
        string separator = separators[random.Next(separators.Length)];
        string gap = separator.Length == 0 ? " " : separator;
        int labelStyle = random.Next(6);
        string Label(int chip) =>
            labelStyle switch
            {
                0 or 1 => $"{chip + labelStyle}{gap}",
                2 => $"r{chip}{gap}",
                _ => "",
            };

        List<string> lines = [];
        string[] titles = ["Spreading matrix", "Table 3", $"C ({matrix.Chips} x {matrix.Columns}), seed 1", "# 1,1,1"];
        if (random.Next(3) == 0)
            lines.Add(titles[random.Next(titles.Length)]);
        if (random.Next(3) == 0)
            lines.Add(random.Next(2) == 0 ? $"{matrix.Chips}" : $"{matrix.Chips}{gap}{matrix.Columns}");
        if (random.Next(3) == 0 && separator.Length > 0)
        {
            string corner = labelStyle < 3 ? gap : "";
            string stem = lines.Count % 2 == 0 ? "c" : "";
            IEnumerable<string> names = Enumerable.Range(random.Next(2), matrix.Columns).Select(j => $"{stem}{j}");
            lines.Add(corner + string.Join(gap, names));
        }

        int first = lines.Count;
        lines.AddRange(Rows(matrix, plus, minus, separator).Select((row, chip) => Label(chip) + row));
        return (matrix, lines, first);
    }
}
