"""Turning what the method found into a result. Only a check on the LP gives a definite status."""

from dataclasses import replace

import numpy as np

from ipm_bench.model import (
    ACCEPTED_ERROR,
    LinearProgram,
    Measures,
    Solution,
    Status,
    hidden_residual,
    measure,
)
from ipm_bench.model.check import primal_residual
from ipm_bench.presolve.standard_form import standard_size
from ipm_bench.solver.attempt import Attempt
from ipm_bench.solver.diagnosis import Diagnosis
from ipm_bench.solver.result import Result

# A stall is a sign of an ill-conditioned LP, whose objective can be far less accurate than its
# residuals. So a stalled solve must have smaller ones to count as optimal.
_RESIDUAL_AFTER_STALL = 1e-7
_INACCURATE = 1e-3  # a stall with a smaller error is called inaccurate


def checked(lp: LinearProgram, found: Attempt) -> Result:
    rows, columns = standard_size(lp)
    problem, solution = found.problem, found.solution
    result = Result(
        status=found.status,
        message=found.message,
        presolved_rows=problem.rows if problem else None,
        presolved_columns=problem.columns if problem else None,
        stats={
            "standard_rows": rows,
            "standard_columns": columns,
            "presolved_nonzeros": int(problem.A.nnz) if problem else None,
            "pcx_iterations": 0,
            "pcx_iterations_strict": 0,
            **found.stats,
        },
    )
    if solution is None:
        return result
    measures = measure(lp, solution)
    hidden = hidden_residual(lp, solution)
    status = _status(found.status, measures, hidden)
    message = found.message
    if status is Status.INACCURATE and measures.error < ACCEPTED_ERROR < 10 * hidden:
        message = "a row or column is violated, though by little beside the LP's largest numbers"
    return replace(
        result,
        status=status,
        message="" if status is Status.OPTIMAL else message,
        x=solution.x,
        y=solution.y,
        z=lp.c - solution.y @ lp.A,
        **vars(measures),
    )


def judged_error(lp: LinearProgram, solution: Solution) -> float:
    """What the method must bring within its tolerance."""
    return max(measure(lp, solution).error, hidden_residual(lp, solution))


def error_of(result: Result) -> float:
    """The largest of a result's three measures; infinite if it has none."""
    errors = (result.primal_residual, result.dual_residual, result.gap)
    return max(np.inf if error is None or np.isnan(error) else error for error in errors)


def with_diagnosis(lp: LinearProgram, result: Result, diagnosis: Diagnosis) -> Result:
    """Add what the feasibility phase proved. Presolve alone cannot prove an LP unbounded."""
    stats = {**result.stats, "certificate_iterations": diagnosis.iterations}
    if diagnosis.status is None:
        refuted = result.status is Status.INFEASIBLE and diagnosis.feasible
        if refuted or result.status is Status.UNBOUNDED:
            message = f"the feasibility phase does not confirm that {result.message}"
            return replace(result, status=Status.STALLED, message=message, stats=stats)
        return replace(result, stats=stats)
    x = diagnosis.feasible_point
    violation = None if x is None else primal_residual(lp, x)
    return Result(
        status=diagnosis.status,
        message=result.message if result.status is diagnosis.status else "",
        primal_residual=violation,
        x=x,
        farkas=diagnosis.farkas,
        ray=diagnosis.ray,
        presolved_rows=result.presolved_rows,
        presolved_columns=result.presolved_columns,
        stats=stats,
    )


def _status(claimed: Status, measures: Measures, hidden: float) -> Status:
    if claimed is Status.OPTIMAL:
        return claimed if max(measures.error, hidden) <= ACCEPTED_ERROR else Status.INACCURATE
    if claimed is not Status.STALLED or measures.error > _INACCURATE:
        return claimed
    residual = max(measures.primal_residual, measures.dual_residual, hidden)
    accurate = measures.error <= ACCEPTED_ERROR and residual <= _RESIDUAL_AFTER_STALL
    return Status.OPTIMAL if accurate else Status.INACCURATE
