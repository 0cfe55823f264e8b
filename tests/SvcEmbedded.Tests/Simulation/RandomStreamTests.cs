using System.Runtime.InteropServices;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Tests.Simulation;

/// <summary>Stored results and shards depend on every vector width giving the same random numbers.</summary>
public class RandomStreamTests
{
    public static TheoryData<bool> Widths => [false, true];

    // The first outputs of Blackman and Vigna's reference code from the state 1, 2, 3, 4.
    [Fact]
    public void Each_generator_is_xoshiro256_plus_plus()
    {
        var generators = new XoshiroBank();
        for (int word = 0; word < generators.State.Length; word++)
            generators.State[word] = 1 + ((ulong)word / 8);
        var bits = new ulong[8];
        foreach (ulong expected in new ulong[] { 41943041, 58720359, 3588806011781223, 3591011842654386 })
        {
            generators.StepScalar(bits);
            Assert.All(bits, actual => Assert.Equal(expected, actual));
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Vectors_draw_what_the_definition_does_even_where_values_are_drawn_again(bool is512)
    {
        Assert.SkipWhen(is512 && !Floats512.IsSupported, "this processor has no AVX-512");
        int redrawn = is512 ? CompareDraws<Floats512>() : CompareDraws<NativeFloats>();
        Assert.InRange(redrawn, 10, 60);
    }

    // The expected error counts come from release 0.1.0.
    [Theory]
    [InlineData("--channel rayleigh --snr 3", 11009)]
    [InlineData("--channel awgn --snr 1 --estimate-error -12 --soft-bits 16", 11810)]
    [InlineData("--channel rayleigh --snr 3 --decoder mmp --soft-bits 12", 11032)]
    [InlineData("--channel rayleigh --snr 3 --decoder ml-float", 11029)]
    public void Error_counts_are_those_of_stored_results(string options, int errors)
    {
        using var work = new Workspace();
        string book = Repository.PathOf("tests/golden/example-v1.json");
        string[] arguments = ["simulate", book, "--blocks", "100000", "--json", .. options.Split(' ')];
        Assert.Equal(errors, (int)work.Svce(arguments).Expect(0).Json["curves"]![0]!["points"]![0]!["errors"]!);
    }

    /// <summary>Returns how many values were small enough to have been drawn again.</summary>
    private static int CompareDraws<T>()
        where T : unmanaged, IFloats<T>
    {
        var random = new SeededRandom(1);
        XoshiroBank plain = new();
        XoshiroBank vector = new();
        foreach (ref ulong word in plain.State)
            word = random.NextBits();
        plain.State.CopyTo(vector.State);
        int redrawn = 0;
        for (int round = 0; round < 1200; round++)
        {
            int length = ComplexSamples.Lanes * (1 + random.Next(200));
            var expected = new float[2 * length];
            var actual = new float[2 * length];
            plain.DrawScalar(expected.AsSpan(0, length), expected.AsSpan(length));
            redrawn += expected.Take(length).Count(uniform => uniform < 1f / (1 << 16));
            foreach (ref NativeFloats values in MemoryMarshal.Cast<float, NativeFloats>(expected.AsSpan(0, length)))
                values = BoxMuller.Logarithm(values);
            vector.DrawLogarithms<T>(actual.AsSpan(0, length), actual.AsSpan(length));
            Assert.True(Bits(expected).SequenceEqual(Bits(actual)), $"the draws differ in round {round}");

            plain.StepScalar(MemoryMarshal.Cast<float, ulong>(expected.AsSpan()));
            vector.Step(MemoryMarshal.Cast<float, T>(actual.AsSpan()));
            Assert.True(Bits(expected).SequenceEqual(Bits(actual)), $"the steps differ in round {round}");
        }

        return redrawn;
    }

    private static ReadOnlySpan<int> Bits(ReadOnlySpan<float> values) => MemoryMarshal.Cast<float, int>(values);
}
