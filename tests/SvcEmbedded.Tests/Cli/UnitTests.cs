using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Tests.Cli;

/// <summary>Options whose values have units.</summary>
public class UnitTests
{
    [Theory]
    [InlineData("9600", 9600)]
    [InlineData("2e6", 2e6)]
    [InlineData("25k", 25000)]
    [InlineData("1.001K", 1001)]
    [InlineData("-12.5kHz", -12500)]
    [InlineData("433.92M", 433920000)]
    [InlineData("2.4GHz", 2400000000)]
    [InlineData("50Hz", 50)]
    public void A_frequency_is_read_exactly(string text, double hertz) =>
        Assert.Equal(hertz, Parse(UnitOptions.Hertz("--x", "", min: -1e6), text));

    [Theory]
    [InlineData("k")]
    [InlineData("433m")]
    [InlineData("1e3k")]
    [InlineData("1,5k")]
    [InlineData("2kk")]
    [InlineData("NaN")]
    [InlineData("2000G")]
    [InlineData("20ppm")]
    public void What_is_no_frequency_is_refused(string text) =>
        Assert.Null(Parse(UnitOptions.Hertz("--x", "", min: 0), text));

    [Theory]
    [InlineData("115.2k", 115200)]
    [InlineData("1e6", 1000000)]
    [InlineData("9.6005k", null)]
    public void A_baud_rate_is_whole(string text, int? baud) => Assert.Equal(baud, Parse(LinkOptions.Baud(""), text));

    [Fact]
    public void An_offset_in_ppm_is_a_share_of_the_carrier()
    {
        FrequencyError Read(string text) => Parse(UnitOptions.HertzOrPpm("--x", ""), text)!.Value;
        Assert.Equal(8678.4, Read("20ppm").ToHz(433.92e6), tolerance: 1e-9);
        Assert.Equal(3000, Read("3k").ToHz(carrierHz: null));
        Assert.Throws<InputException>(() => Read("20ppm").ToHz(carrierHz: null));
    }

    [Theory]
    [InlineData("1e-9", 1e-9)]
    [InlineData("1/day", 1 / 864e5)]
    [InlineData("/hour", 1 / 36e5)]
    [InlineData("0.5/min", 1 / 12e4)]
    [InlineData("0/day", null)]
    [InlineData("1/month", null)]
    [InlineData("1/2/day", null)]
    [InlineData("1", null)]
    public void A_false_alarm_rate_becomes_one_per_chip(string text, double? perChip) =>
        Assert.Equal(perChip, Parse(UnitOptions.FalseAlarm(), text)?.PerChip(chipRate: 1000));

    [Fact]
    public void Every_option_in_hertz_takes_a_prefix()
    {
        var options =
            from command in SvcEmbedded.Cli.CommandList.All()
            from option in command.Options
            where option.HelpName == "HZ" || option.Name == "--baud"
            select command.Parse([option.Name, "25k"]).GetResult(option)!;
        Assert.NotEmpty(options);
        Assert.All(options, result => Assert.Empty(result.Errors));
    }

    private static T? Parse<T>(Option<T?> option, string text)
        where T : struct
    {
        ParseResult result = new Command("test") { option }.Parse([option.Name, text]);
        return result.Errors.Count == 0 ? result.GetValue(option) : null;
    }
}
