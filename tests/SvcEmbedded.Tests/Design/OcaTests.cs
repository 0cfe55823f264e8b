using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Design.Methods;
using static SvcEmbedded.Tests.Design.Designs;

namespace SvcEmbedded.Tests.Design;

public class OcaTests
{
    [Fact]
    public void The_barrier_is_equation_13_with_nothing_charged_at_the_wall()
    {
        // At m = 5, −log(5 − x) − log(5 + x) is −log 24 at x = ±1 and −log 16 at x = ±3.
        // At x = ±5 the infinite term is dropped, which leaves −log 10.
        long three = (long)Math.Round(100 * Math.Log(24.0 / 16));
        long five = (long)Math.Round(100 * Math.Log(24.0 / 10));
        Assert.Equal([null, null, five, three, 0, 0, three, five, null, null], Oca.Barrier(chips: 9, m: 5));
    }

    [Fact]
    public void The_solver_agrees_with_a_look_at_every_column()
    {
        var solver = new ColumnSolver(effort: 1000, Cancel);
        int feasible = 0;
        int infeasible = 0;
        for (ulong seed = 0; seed < 40; seed++)
        {
            var random = new SeededRandom(seed);
            int chips = 6 + random.Next(6);
            int m = (chips % 2) + (2 * random.Next(4));
            Column[] earlier = [.. Enumerable.Range(0, 2 + random.Next(12)).Select(_ => Column.Random(chips, random))];
            var problem = new OcaColumnProblem(chips, earlier, Oca.Barrier(chips, m));
            bool IsAllowed(Column column) =>
                earlier.All(other => other != column && Math.Abs(chips - (2 * other.Distance(column))) <= m);
            IEnumerable<Column> all = Enumerable.Range(0, 1 << chips).Select(word => new Column((ulong)word, 0, 0, 0));
            Column[] allowed = [.. all.Where(IsAllowed)];

            Column? hint = seed % 2 == 0 ? null : Column.Random(chips, random);
            (Column? found, bool proved) = solver.FindFeasible(problem, hint);
            Assert.Equal(allowed.Length == 0, proved);
            if (proved)
            {
                infeasible++;
                continue;
            }

            feasible++;
            Assert.Contains(found!.Value, allowed);
            Column worst = allowed.MaxBy(problem.CostOf);
            Assert.Equal(allowed.Min(problem.CostOf), problem.CostOf(solver.MinimiseBarrier(problem, worst)));
        }

        Assert.True(feasible > 5 && infeasible > 5);
    }

    [Fact]
    public void A_rise_that_was_not_proved_says_so()
    {
        Codebook book = Make(
            new DesignRequest(8, 30)
            {
                Method = Method.Oca,
                Restarts = 1,
                Effort = 1,
            }
        );
        Assert.Contains(book.Origin, note => note.Value.EndsWith("budget ran out", StringComparison.Ordinal));

        // Three columns of 30 chips cannot be orthogonal, since 30 is not a multiple of 4.
        Assert.Contains(("m rose to 2", "at column 3, proved infeasible"), book.Origin);
    }

    [Theory]
    [InlineData(15, 5)]
    [InlineData(20, 4)]
    public void Oca_is_as_good_as_independent_versions(int chips, int largest) =>
        Assert.InRange(
            MaxAbsInnerProduct(Make(new DesignRequest(8, chips) { Method = Method.Oca, Effort = 1 }).Matrix),
            0,
            largest
        );

    [Fact]
    public void Without_the_solver_oca_gives_status_3_and_all_else_works()
    {
        using var work = new Workspace();
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory))
            File.Copy(file, work[Path.GetFileName(file)]);
        string svce = work[Path.GetFileName(Shell.Svce)];

        // The native library is in a subfolder, so it was not copied. The second round lacks the managed assembly too.
        for (int round = 0; round < 2; round++)
        {
            RunResult oca = work.Run(
                svce,
                "design",
                "--bits",
                "4",
                "--chips",
                "8",
                "--method",
                "oca",
                "-o",
                "oca.json"
            );
            Assert.Contains("CP-SAT", oca.Expect(3).Error, StringComparison.Ordinal);
            Assert.False(File.Exists(work["oca.json"]));
            File.Delete(work["Google.OrTools.dll"]);
        }

        work.Run(svce, "--help").Expect(0);
        work.Run(svce, "design", "--bits", "4", "--chips", "8", "--method", "ophm", "-o", "book.json").Expect(0);
        work.Run(svce, "inspect", "book.json").Expect(0);
    }
}
