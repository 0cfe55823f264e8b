using System.Runtime.CompilerServices;
using Google.OrTools.Sat;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Solves the steps of OCA with CP-SAT. No other type refers to the solver, so nothing else loads it.
/// The model has a Boolean for each chip of the new column, true for −1. The distance to an earlier column is linear in
/// the Booleans, so equation 10 is one range constraint per earlier column. Equation 13 is not linear, so each of its
/// terms is a table look-up by distance, and the sum of the terms is minimised.
/// </summary>
internal sealed class ColumnSolver(int effort, CancellationToken cancel)
{
    // Budgets in CP-SAT's deterministic time, which counts work and so gives the same result under any load.
    private const double FeasibilityBudgetPerEffort = 0.1;
    private const double BarrierBudgetPerEffort = 0.002;

    /// <summary>
    /// Finds a column that satisfies equation 10. If none is found, Proved says whether the solver proved that none
    /// exists.
    /// </summary>
    /// <exception cref="UnavailableException">The solver does not load on this machine.</exception>
    public (Column? Column, bool Proved) FindFeasible(OcaColumnProblem problem, Column? hint)
    {
        try
        {
            return Solve(problem, hint, withBarrier: false);
        }
        catch (Exception error) when (IsLoadFailure(error.GetBaseException()))
        {
            string cause = error.GetBaseException().Message.Split(". ")[0].Trim();
            throw new UnavailableException(
                "oca needs the OR-Tools CP-SAT solver, which does not load on this machine. "
                    + $"Every other --method works without it. The cause: {cause}"
            );
        }
    }

    /// <summary>
    /// Minimises equation 13 within the budget. The result is never worse than the given feasible column.
    /// </summary>
    public Column MinimiseBarrier(OcaColumnProblem problem, Column feasible)
    {
        long? cost = problem.CostOf(feasible);
        if (cost is not > 0)
            return feasible;
        Column found = Solve(problem, feasible, withBarrier: true).Column ?? feasible;
        return problem.CostOf(found) < cost ? found : feasible;
    }

    private static bool IsLoadFailure(Exception error) =>
        error
            is DllNotFoundException
                or EntryPointNotFoundException
                or BadImageFormatException
                or FileNotFoundException
                or FileLoadException;

    // Never inlined, so that a missing solver assembly throws inside the caller's try block.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (Column? Column, bool Proved) Solve(OcaColumnProblem problem, Column? start, bool withBarrier)
    {
        Column hint = start ?? default;
        double budget = effort * (withBarrier ? BarrierBudgetPerEffort : FeasibilityBudgetPerEffort);
        var model = new CpModel();
        BoolVar[] minus = [.. Enumerable.Range(0, problem.Chips).Select(chip => model.NewBoolVar($"g{chip}"))];
        if (start is not null)
        {
            for (int chip = 0; chip < minus.Length; chip++)
                model.AddHint(minus[chip], hint[chip] < 0);
        }

        // Breaks a symmetry: a column and its negative are equally good, unless either would repeat an earlier column.
        if (problem.MinDistance + problem.MaxDistance == problem.Chips)
            model.Add(minus[0] == (hint[0] < 0 ? 1 : 0));

        LinearExprBuilder barrier = LinearExpr.NewBuilder();
        foreach (Column earlier in problem.EarlierColumns)
        {
            // Equation 10, since the inner product is chips − 2·distance.
            IEnumerable<int> signs = Enumerable.Range(0, minus.Length).Select(chip => earlier[chip]);
            LinearExpr distance = LinearExpr.WeightedSum(minus, signs) + earlier.Weight;
            model.AddLinearConstraint(distance, problem.MinDistance, problem.MaxDistance);
            if (withBarrier)
                barrier.Add(BarrierTerm(model, problem, distance, hint.Distance(earlier)));
        }

        if (withBarrier)
            model.Minimize(barrier);

        string timeLimit = FormattableString.Invariant($"max_deterministic_time:{budget:0.####}");
        using var solver = new CpSolver
        {
            StringParameters =
                $"num_workers:1 linearization_level:0 {timeLimit} catch_sigint_signal:false cp_model_presolve:false",
        };
        CpSolverStatus status;
        using (cancel.Register(solver.StopSearch))
            status = solver.Solve(model);
        cancel.ThrowIfCancellationRequested();

        Column Solution() => Column.FromSigns(problem.Chips, chip => solver.BooleanValue(minus[chip]) ? -1 : 1);
        return status switch
        {
            CpSolverStatus.Optimal or CpSolverStatus.Feasible => (Solution(), false),
            CpSolverStatus.Infeasible => (null, true),
            CpSolverStatus.Unknown => (null, false),
            _ => throw new InvalidOperationException($"CP-SAT refused the model: {model.Validate()}"),
        };
    }

    /// <summary>One earlier column's term of equation 13, looked up by distance.</summary>
    private static IntVar BarrierTerm(CpModel model, OcaColumnProblem problem, LinearExpr distance, int hinted)
    {
        long[] table = [.. problem.Barrier[problem.MinDistance..(problem.MaxDistance + 1)].Select(cost => cost!.Value)];
        IntVar index = model.NewIntVar(0, table.Length - 1, "");
        IntVar term = model.NewIntVar(table.Min(), table.Max(), "");
        model.Add(index == distance - problem.MinDistance);
        model.AddElement(index, table, term);
        model.AddHint(index, hinted - problem.MinDistance);
        model.AddHint(term, table[hinted - problem.MinDistance]);
        return term;
    }
}
