namespace SvcEmbedded.Radio.Packets;

internal static class Tune
{
    public static double Get(string name, double value) =>
        Environment.GetEnvironmentVariable(name) is string text
            ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture)
            : value;
}
