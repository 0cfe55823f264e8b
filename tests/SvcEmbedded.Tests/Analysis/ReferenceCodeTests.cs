using SvcEmbedded.Analysis;

namespace SvcEmbedded.Tests.Analysis;

public class ReferenceCodeTests
{
    [Fact]
    public void Nr_code_has_its_published_weights() =>
        Assert.Equal(
            [(0, 1), (10, 64), (12, 240), (14, 448), (16, 542), (18, 448), (20, 240), (22, 64), (32, 1)],
            NrCode.WeightDistribution(11, 16).Index().Where(entry => entry.Item > 0)
        );

    [Fact]
    public void Nr_code_repeats_and_cuts_cyclically()
    {
        int[] whole = NrCode.Codeword(1234, 16);
        Assert.Equal([.. whole, .. whole[..18]], NrCode.Codeword(1234, 25));
        Assert.Equal(whole[..30], NrCode.Codeword(1234, 15));
    }

    [Theory]
    [InlineData(2, 16, false)]
    [InlineData(12, 16, false)]
    [InlineData(11, 5, false)]
    [InlineData(8, 15, true)]
    public void Nr_code_carries_only_what_it_keeps_apart(int bits, int chips, bool expected) =>
        Assert.Equal(expected, NrCode.CanCarry(bits, chips));

    // Two antipodal codewords attain the bound: Q(√(2·8·1)) = Q(4).
    [Fact]
    public void Sphere_packing_of_one_bit_is_antipodal_signalling() =>
        Assert.Equal(1, SpherePacking.Bler(1, 8, 0) / 3.1671241833e-5, 1e-6);

    // In the plane the cones are QPSK's quadrants: 1 − (1 − Q(√10))².
    [Fact]
    public void Sphere_packing_of_two_bits_on_one_chip_is_qpsk() =>
        Assert.Equal(1, SpherePacking.Bler(2, 1, 10) / 1.5647896369e-3, 1e-3);

    // From SciPy's noncentral t distribution.
    [Theory]
    [InlineData(8, 15, 2.62)]
    [InlineData(8, 20, 1.21)]
    [InlineData(11, 25, 1.10)]
    [InlineData(11, 40, -1.15)]
    public void Sphere_packing_gives_the_snr_for_a_target(int bits, int chips, double snrDb) =>
        Assert.Equal(snrDb, SpherePacking.SnrDb(bits, chips, 1e-5), 0.006);
}
