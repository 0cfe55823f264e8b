using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Footprint;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>Small Cortex-M0 listings, whose longest paths are worked out in the tests.</summary>
public class WorstCaseTests
{
    [Fact]
    public void A_branch_counts_its_longer_way_though_no_call_took_it()
    {
        // Three iterations of five instructions, and the return. An iteration takes 1 + 2 + 2 + 1 + 3 cycles, but the
        // last takes 2 fewer.
        string[] code = ["beq 3", "ldr r0", "ldr r1", "subs r2", "bne 0", "bx lr"];
        Assert.Equal(new ExecutionTime(16, 25 + 3), Bound(code, [0, 3, 4, 0, 3, 4, 0, 3, 4, 5]));
    }

    [Fact]
    public void An_inner_loop_counts_its_most_rounds_in_every_round_of_the_outer_one()
    {
        // The inner loop goes round once and then three times, so the bound is 2 * (1 + 3 * 2 + 1) + 1.
        string[] code = ["movs r0", "subs r0", "bne 1", "bne 0", "bx lr"];
        Assert.Equal(17, Bound(code, [0, 1, 2, 3, 0, 1, 2, 1, 2, 1, 2, 3, 4]).Instructions);
    }

    [Fact]
    public void Loops_that_start_at_the_same_place_are_told_apart()
    {
        string[] code = ["subs r0", "bne 0", "movs r0", "bne 0", "bx lr"];
        int[] round = [0, 1, 0, 1, 0, 1, 2, 3];
        Assert.Equal(17, Bound(code, [.. round, .. round, 4]).Instructions);
    }

    [Fact]
    public void A_function_has_its_own_rounds_at_each_place_that_calls_it()
    {
        string[] code = ["push {r4, lr}", "bl 4", "bl 4", "pop {r4, pc}", "sub sp, #12", "bne 5", "bx lr"];
        Assert.Equal(4 + 3 + 6, Bound(code, [0, 1, 4, 5, 6, 2, 4, 5, 5, 5, 5, 6, 3]).Instructions);
        Assert.Equal(8 + 12, Parse(code).StackBytes(0));
    }

    [Fact]
    public void A_jump_to_a_register_gives_no_bound() =>
        Assert.Contains(
            "bx r3",
            Assert.Throws<UnavailableException>(() => Bound(["bx r3"], [0])).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_trace_that_the_listing_does_not_allow_gives_no_bound() =>
        Assert.Throws<UnavailableException>(() => Bound(["movs r0", "movs r1", "bx lr"], [0, 2]));

    private static ExecutionTime Bound(string[] code, int[] trace)
    {
        Listing listing = Parse(code);
        var routine = new CallTreeNode(listing, 0);
        ExecutionTime seen = Tracer.TraceCalls(
            listing,
            routine,
            trace.Select(place => (uint)place),
            calls: 1,
            ("routine", long.MaxValue)
        )[0];
        Assert.Equal(trace.Length, seen.Instructions);
        return WorstCaseTime.Of(listing, routine);
    }

    /// <summary>
    /// Builds a listing in which an instruction's address is its index, and a lone final digit is a branch target.
    /// </summary>
    private static Listing Parse(string[] code)
    {
        string Line(string text, int place) => $" {place:x}:\t{text}{(text[^2] == ' ' ? " <elsewhere>" : "")}";
        return new Listing(string.Join('\n', code.Select(Line)), InstructionSet.Of("cortex-m0"));
    }
}
