using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>A codec whose results are right, but which writes next to a caller's buffer, must fail.</summary>
public class GuardTests
{
    // Each wraps one of the codec's functions: its name, parameters, arguments, and the stray write.
    private static readonly (string Function, string Parameters, string Arguments, string[] Writes)[] Overruns =
    [
        ("svc_encode_bits", "uint16_t m, uint8_t *b", "m, b", ["b[SVC_PACKED_BYTES] = 0", "b[-1] |= 1"]),
        ("svc_encode_fifo", "uint16_t m, uint8_t *b", "m, b", ["b[-1] = 0"]),
        (
            "svc_decode_ml",
            "svc_decoder *d, const int16_t *y, const int16_t *h, svc_decision *r",
            "d, y, h, r",
            [
                "*(char *)(d + 1) = 0",
                "((char *)d)[-1] = 0",
                "r[1].metric = 0",
                "r[-1].erased = 1",
                "((int16_t *)h)[0] = 0",
            ]
        ),
        (
            "svc_decode_blind",
            "svc_blind_decoder *d, const int16_t *y, svc_decision *r",
            "d, y, r",
            ["*(char *)(d + 1) = 0", "((int16_t *)y)[SVC_SAMPLES - 1] = 0"]
        ),
    ];

    [Fact]
    public void Each_stray_write_is_a_mismatch_that_the_report_explains()
    {
        Codebook book = TestCodebooks.Colex(3, 5);
        using var build = new FirmwareBuild(book);
        build.Bash("cc -I. -c svc_{tables,encode,decode,dut,agent}.c boards/host/board.c").Expect(0);
        Target agent = TargetKinds.Parse($"exec:'{build.Root}/svc-agent'", book);
        foreach ((string function, string parameters, string arguments, string[] writes) in Overruns)
        {
            foreach (string write in writes)
            {
                string call = $"__real_{function}({arguments});";
                Check(
                    function,
                    write,
                    $"void __real_{function}({parameters}); void __wrap_{function}({parameters}) {{ {call} {write}; }}"
                );
            }
        }

        foreach (string write in (string[])["s[SVC_SAMPLES] = s[0]", "s[-1] = 0"])
        {
            const string Signature = "_svc_encode(uint16_t m, int16_t *s)";
            Check(
                "svc_encode",
                write,
                $"svc_support __real{Signature}; svc_support __wrap{Signature} "
                    + $"{{ svc_support r = __real_svc_encode(m, s); {write}; return r; }}"
            );
        }

        void Check(string function, string write, string wrapper)
        {
            build.Write("wrapper.c", $"#include \"svc_codec.h\"\n{wrapper}");
            build.Bash($"cc wrapper.c *.o -Wl,--wrap={function} -o svc-agent").Expect(0);
            VerificationResult result = TestHarness.Verify(book, agent, count: 0);
            Assert.True(result.Verdict == Verdict.Mismatch, $"{function}: {write}");
            Assert.Contains(TextReport.Details(result), line => line.Contains(" writes ", StringComparison.Ordinal));
        }
    }
}
