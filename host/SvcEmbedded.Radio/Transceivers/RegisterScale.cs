namespace SvcEmbedded.Radio.Transceivers;

/// <summary>The frequencies that a register can select. They rise, or fall, with the register's code.</summary>
/// <param name="Hz">The frequency of a code, in Hz.</param>
/// <param name="MinCode">The smallest code that the chip allows.</param>
/// <param name="MaxCode">The largest code that the chip allows.</param>
internal sealed record RegisterScale(Func<int, double> Hz, int MinCode, int MaxCode)
{
    /// <summary>The scale of a clock divider, from one frequency to another.</summary>
    public static RegisterScale Divider(double clockHz, double minHz, double maxHz) =>
        new(code => clockHz / code, (int)Math.Ceiling(clockHz / maxHz), (int)(clockHz / minHz));

    /// <summary>The scale of equal steps, from one frequency to another.</summary>
    public static RegisterScale Steps(double stepHz, double minHz, double maxHz) =>
        new(code => code * stepHz, (int)Math.Ceiling(minHz / stepHz), (int)(maxHz / stepHz));

    /// <summary>The allowed code whose frequency is nearest.</summary>
    public int NearestCode(double hz)
    {
        bool rises = Hz(MaxCode) > Hz(MinCode);
        (int low, int high) = (MinCode, MaxCode);
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = (Hz(middle) < hz) == rises ? (middle, high) : (low, middle);
        }

        return Math.Abs(Hz(low) - hz) <= Math.Abs(Hz(high) - hz) ? low : high;
    }

    /// <summary>
    /// A short number of kHz that a driver turns into this code, if it computes in single precision and truncates. The
    /// code's own frequency could truncate to the code below, so the number lies near the middle of the next step.
    /// </summary>
    public decimal KilohertzThatTruncatesTo(int code)
    {
        decimal own = (decimal)Hz(code) / 1000;
        decimal next = (decimal)Hz(code + 1) / 1000;
        decimal middle = (own + next) / 2;
        int decimals = 1;
        while (Math.Abs(Math.Round(middle, decimals) - middle) > Math.Abs(next - own) / 4)
            decimals++;
        return Math.Round(middle, decimals);
    }
}
