using System.Numerics;

namespace SvcEmbedded.Tests.Fsk;

/// <summary>From a message, through the library's example and a model of each chip, to the waveform.</summary>
public class SendExampleTests
{
    [Theory]
    [InlineData("sx1276", null, 15_625, 0.5, 24)]
    [InlineData("sx1276", "--bit-rate 100000 --bt 0.3", 100_000, 0.3, 25)]
    [InlineData("rfm69", "--bit-rate 31250 --bt 1", 31_250, 1.0, 256)]
    [InlineData("sx1276", "--bit-rate 31250 --bt off", 31_250, null, 253)]
    [InlineData("sx1262", "--bit-rate 9600", 9_600, 0.5, 15)]
    [InlineData("cc1101", "--bit-rate 38000 --bt off", 38_000, null, 33)]
    public void The_phase_after_each_bit_is_the_codeword(string chip, string? options, int rate, double? bt, int chips)
    {
        Codebook book = TestCodebooks.Colex(6, chips);
        int[] messages = [0, 63, 21];
        foreach ((int message, FskBurst burst) in messages.Zip(SendExample.Run(book, chip, options, messages)))
        {
            Assert.Equal(bt, burst.Bt);
            Assert.InRange(burst.BitRate / rate, 0.999, 1.001);
            Assert.InRange(burst.Index, 0.4975, 0.5025);
            Assert.True(WorstAgreement(burst, book, message) > 0.7);
            Assert.True(WorstAgreement(burst, book, message ^ 1) < 0);
        }
    }

    // The bursts have 64, 65, 93, 301, 67, 255 and 255 bytes. Only the first and the SX1262's fit the FIFO.
    [Theory]
    [InlineData("sx1276", 42, 10)]
    [InlineData("sx1276", 51, 8)]
    [InlineData("cc1101", 46, 14)]
    [InlineData("sx1276", 75, 30)]
    [InlineData("rfm69", 44, 9)]
    [InlineData("cc1101", 78, 24)]
    [InlineData("sx1262", 78, 24)]
    public void A_packet_is_sent_whole_even_if_it_is_longer_than_the_FIFO(string chip, int chips, int bytes)
    {
        Codebook book = TestCodebooks.Colex(16, chips);
        byte[][] payloads = [new byte[bytes], [.. Enumerable.Range(1, bytes).Select(n => (byte)(201 * n))]];
        string options = $"--bit-rate 152344 --bt off --packet-bytes {bytes} --network 40000";
        List<FskBurst> bursts = SendExample.Run(book, chip, options, [.. payloads.Select(Convert.ToHexString)]);
        foreach ((byte[] payload, FskBurst burst) in payloads.Zip(bursts))
        {
            string expected = string.Concat(Transmitter.EncodePacketFifo(book, payload, 40000).Select(b => $"{b:b8}"));
            Assert.Equal(expected.Select(bit => bit == '1'), burst.Bits[burst.PreambleBits..]);
        }
    }

    [Fact]
    public void The_phase_runs_on_from_one_codeword_of_a_packet_to_the_next()
    {
        Codebook book = TestCodebooks.Colex(11, 25);
        FskBurst burst = SendExample.Run(book, "sx1276", "--bit-rate 31250 --packet-bytes 4 --network 7", "002a01f4")[
            0
        ];

        // The messages are those of the manual's example.
        Assert.True(WorstAgreement(burst, book, 1917, 1079, 1735, 723, 655) > 0.7);
    }

    [Fact]
    public void A_chip_that_never_finishes_is_reported_and_stopped()
    {
        using var work = new Workspace();
        SendExample.Emit(work, TestCodebooks.Colex(4, 8), "sx1276", options: null);
        const string Main = """
            #include "svc_radio.h"
            static uint8_t mode;
            static void silent(uint8_t *bytes, size_t count) {
                if (bytes[0] == 0x81) mode = bytes[1];
                bytes[count - 1] = 0;
            }
            int main(void) { return !(svc_radio_send(silent, 1) == 0 && mode == 1); }
            """;
        SendExample.Compile(work, Main).Expect(0);
        work.Run(work["send"]).Expect(0);
    }

    [Fact]
    public void Settings_for_another_length_do_not_compile()
    {
        using var work = new Workspace();
        SendExample.Emit(work, TestCodebooks.Colex(4, 8), "sx1276", options: null);
        string other = work.Save(TestCodebooks.Colex(4, 9), "other.json");
        RunResult header = work.Svce("radio", other, "--chip", "rfm69", "--bit-rate", "9600", "--header");
        work.Write($"{SendExample.Folder}/radio_settings.h", header.Expect(0).Output);
        RunResult build = SendExample.Compile(work, "int main(void) { return 0; }").Expect(1);
        Assert.Contains("a codebook of another length", build.Error, StringComparison.Ordinal);
    }

    // The prefix "radio" makes the codec's macros start like those of radio_settings.h.
    [Theory]
    [InlineData(null)]
    [InlineData("--chip cc1101 --bit-rate 9600 --packet-bytes 32")]
    public void The_sketch_builds_for_an_Uno_under_another_prefix(string? options)
    {
        const string Header = "libraries/radio_codec/examples/radio_send/radio_settings.h";
        string settings = options is null ? "" : $"svce radio book.json {options} --header >{Header}";
        const string Hardware = "/usr/share/arduino/hardware";
        Shell.Require("arduino-builder", "avr-gcc");
        if (!Directory.Exists(Hardware))
            Shell.SkipAsMissing("arduino-core-avr");
        using var work = new Workspace();
        work.Save(TestCodebooks.Colex(8, 15));

        // Debian's core needs DECIMAL_DIG, which its compiler does not give to C++.
        work.Bash(
                $"""
                svce emit book.json --format library --prefix radio -o libraries/radio_codec
                {settings}
                mkdir build
                arduino-builder -hardware {Hardware} -tools /usr/bin -libraries libraries \
                    -fqbn arduino:avr:uno -build-path "$PWD/build" -prefs compiler.cpp.extra_flags=-DDECIMAL_DIG=17 \
                    -hardware /usr/share/arduino-builder libraries/radio_codec/examples/radio_send/radio_send.ino
                """
            )
            .Expect(0);
    }

    /// <summary>
    /// Demodulates a burst. Returns the smallest cosine between the phase after a bit and the codeword's i0, j·q0, i1,
    /// …, with two + signs of the guard on each side. The carrier's phase is fitted.
    /// </summary>
    private static double WorstAgreement(FskBurst burst, Codebook book, params int[] messages)
    {
        const double SampleRate = 4e6;
        const int GuardBitsLeftOut = 2;
        int[] codeword =
        [
            .. from support in messages.Select(book.Mapping.ToSupport)
            from chip in Enumerable.Range(0, book.Chips)
            from column in new[] { support.A, support.B }
            select book.Matrix[chip, column],
        ];
        int[] signs = [1, 1, .. codeword, 1, 1];
        Complex[] waveform = burst.Waveform(SampleRate);
        Complex Residual(int sign, int k)
        {
            double seconds = (burst.PreambleBits + GuardBitsLeftOut + k + 1) / burst.BitRate;
            return waveform[(int)Math.Round(seconds * SampleRate)] / (sign * (k % 2 == 0 ? 1 : Complex.ImaginaryOne));
        }

        Complex[] residuals = [.. signs.Select(Residual)];
        double carrierPhase = residuals.Aggregate(Complex.Add).Phase;
        return residuals.Min(residual => Math.Cos(residual.Phase - carrierPhase));
    }
}
