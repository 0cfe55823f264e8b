namespace SvcEmbedded.Radio.Detect;

/// <summary>A point of the search grid at which a codeword fits well enough for a closer look.</summary>
/// <param name="Time">The peak of its first chip, in chips.</param>
/// <param name="Frequency">In cycles per chip.</param>
/// <param name="Message">The codeword's message.</param>
/// <param name="Explained">The energy that the codeword accounts for.</param>
/// <param name="Fraction">The explained energy over the energy of its chips, from 0 to about 1.</param>
internal sealed record Candidate(double Time, double Frequency, int Message, double Explained, double Fraction);
