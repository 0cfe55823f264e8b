using System.Numerics;
using SvcEmbedded.Analysis;

namespace SvcEmbedded.Tests.Analysis;

public class PhaseAmbiguityTests
{
    [Fact]
    public void A_codebook_is_warned_of_just_when_one_of_its_codewords_is_another_turned()
    {
        int warned = 0;
        const int Seeds = 80;
        for (ulong seed = 0; seed < Seeds; seed++)
        {
            Codebook book = TestCodebooks.Any(seed);
            Complex[][] words = Codewords(book);
            Complex[] rotations = [-1, Complex.ImaginaryOne, -Complex.ImaginaryOne];
            bool HasTwin(Complex[] word) =>
                rotations
                    .Select(rotation => Array.ConvertAll(word, chip => chip * rotation))
                    .Any(rotated => words.Any(other => other.AsSpan().SequenceEqual(rotated)));

            int twins = words.Count(HasTwin);
            string? warning = PhaseAmbiguity.Warning(book);
            if (twins == 0)
            {
                Assert.Null(warning);
                continue;
            }

            Assert.Contains($"{twins} of its {words.Length} codewords", warning, StringComparison.Ordinal);
            warned++;
        }

        Assert.InRange(warned, 5, Seeds - 5);
    }

    internal static Complex[][] Codewords(Codebook book)
    {
        Complex[] Codeword(int message)
        {
            var samples = new short[2 * book.Chips];
            Transmitter.Encode(book, message, samples);
            return [.. samples.Chunk(2).Select(chip => new Complex(Math.Sign(chip[0]), Math.Sign(chip[1])))];
        }

        return [.. Enumerable.Range(0, book.Mapping.Messages).Select(Codeword)];
    }
}
