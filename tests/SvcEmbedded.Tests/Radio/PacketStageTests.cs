using System.Numerics;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Radio.Packets;
using MathNetMatrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace SvcEmbedded.Tests.Radio;

/// <summary>The stages of the packet receiver, each by itself.</summary>
public sealed class PacketStageTests
{
    [Fact]
    public void The_list_has_the_best_scores_of_all_codewords()
    {
        for (ulong seed = 1; seed <= 40; seed++)
        {
            Codebook book = TestCodebooks.Any(seed);
            var random = new SeededRandom(seed, stream: 2);
            Complex[] rails =
            [
                .. Enumerable
                    .Range(0, 2 * book.Chips)
                    .Select(_ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5)),
            ];
            float pilot = random.Next(3) * 4;
            var codeword = new short[2 * book.Chips];
            double Score(int message)
            {
                Transmitter.Encode(book, message, codeword);
                return rails
                    .Zip(codeword, (rail, sign) => rail * Math.Sign(sign))
                    .Aggregate((Complex)pilot, Complex.Add)
                    .Magnitude;
            }

            double[] best =
            [
                .. Enumerable
                    .Range(0, book.Mapping.Messages)
                    .Select(Score)
                    .OrderDescending()
                    .Take(CodewordList.MaxLength),
            ];
            double[] listed = [.. new CodewordList(book).Find(rails, pilot).Select(each => Score(each.Message))];
            Assert.Equal(best, listed, (one, other) => Math.Abs(one - other) < 1e-3);
        }
    }

    [Theory]
    [InlineData(0.7, 0.3, true, 2)]
    [InlineData(0.85, 0.15, false, 1)]
    [InlineData(0.15, 0.1, false, 0)]
    public void The_next_best_message_is_tried_only_if_it_is_likely(double best, double next, bool passes, int tries)
    {
        var format = new PacketFormat(Bytes: 3, Network: 9);
        int[] sent = format.ToMessages([1, 2, 3], bits: 8);
        Guess[][] guesses = [.. sent.Select(message => (Guess[])[new(message, 1)])];
        guesses[2] = [new(sent[2] ^ 1, best), new(sent[2], next)];
        int count = 0;
        byte[]? payload = new CrcSearch(format, bits: 8) { OnTry = _ => count++ }
            .Find(guesses)
            ?.Payload;
        Assert.Equal(passes ? [1, 2, 3] : null, payload);
        Assert.Equal(tries, count);
    }

    [Fact]
    public void A_covariance_is_sheared_and_inverted_as_MathNet_does()
    {
        const int Size = TrackState.Size;
        var random = new SeededRandom(3);
        MathNetMatrix root = MathNetMatrix.Build.Dense(Size, Size, (_, _) => random.NextDouble() - 0.5);
        MathNetMatrix covariance = root * root.Transpose();
        var ours = new SquareMatrix(Size);
        foreach ((int row, int column, double value) in covariance.EnumerateIndexed())
            ours[row, column] = value;
        MathNetMatrix shear = MathNetMatrix.Build.DenseIdentity(Size);
        shear[1, 4] = 2.5;
        ours.Shear(target: 1, source: 4, factor: 2.5);
        SquareMatrix inverse = ours.Inverse();
        foreach (
            (int row, int column, double value) in (shear * covariance * shear.Transpose()).Inverse().EnumerateIndexed()
        )
            Assert.Equal(value, inverse[row, column], tolerance: 1e-6 * Math.Abs(value));
    }
}
