"""From an LP to a checked answer."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ipm_bench.linalg.threads import using_threads
from ipm_bench.model import ACCEPTED_ERROR, InputError, LinearProgram, Solution, Status, measure
from ipm_bench.presolve.standard_form import standard_size
from ipm_bench.seams import Counters
from ipm_bench.solver.attempt import Attempt, attempt
from ipm_bench.solver.clock import Clock
from ipm_bench.solver.diagnosis import diagnose
from ipm_bench.solver.result import Result
from ipm_bench.solver.variant import Variant, preset, resolve_variant


def solve(
    lp: LinearProgram,
    variant: str | Variant = "auto",
    *,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    threads: int = 1,
    on_iteration: Callable[[Counters], None] | None = None,
) -> Result:
    """Solve ``lp`` with a preset, changed by ``options`` as a config would change it.

    For SciPy or NumPy arrays, see :meth:`LinearProgram.from_arrays`. Numerical trouble raises
    nothing: it shows in the status. ``time_limit``, in seconds, is looked at between iterations.
    ``on_iteration`` is given each line of the log.
    """
    if not isinstance(lp, LinearProgram):
        raise InputError("expected a LinearProgram, from read() or LinearProgram.from_arrays()")
    if threads < 1 or not (time_limit is None or time_limit >= 0):
        raise InputError("threads must be at least 1, and time_limit must not be negative")
    base = preset(variant) if isinstance(variant, str) else variant
    chosen = resolve_variant(base.name, options, base=base)
    with using_threads(threads), np.errstate(all="ignore"):
        clock = Clock(time_limit)
        found = attempt(lp, chosen, clock, lambda point: measure(lp, point).error, on_iteration)
        result = _checked(lp, found)
        if result.status not in (Status.OPTIMAL, Status.TIME_LIMIT):
            with clock.phase("certificate"):
                result = _diagnosed(lp, result, chosen, clock)
        return replace(result, seconds=clock.elapsed(), phase_seconds=clock.phase_seconds())


def _checked(lp: LinearProgram, found: Attempt) -> Result:
    """Only the check on the original LP makes a result optimal."""
    rows, columns = standard_size(lp)
    problem, solution = found.problem, found.solution
    result = Result(
        status=found.status,
        message=found.message,
        iterations=found.iterations,
        presolved_rows=problem and problem.rows,
        presolved_columns=problem and problem.columns,
        stats={
            "standard_rows": rows,
            "standard_columns": columns,
            "presolved_nonzeros": problem and int(problem.A.nnz),
            "pcx_iterations": 0,
            "pcx_iterations_strict": 0,
            **found.stats,
        },
        log=found.log,
    )
    if solution is None:
        return result
    measures = measure(lp, solution)
    result = replace(
        result, x=solution.x, y=solution.y, z=lp.c - solution.y @ lp.A, **asdict(measures)
    )
    if found.status in (Status.OPTIMAL, Status.STALLED) and measures.error <= ACCEPTED_ERROR:
        return replace(result, status=Status.OPTIMAL, message="")
    if found.status is Status.OPTIMAL or (found.status is Status.STALLED and measures.error < 1e-3):
        return replace(result, status=Status.INACCURATE)
    return result


def _diagnosed(lp: LinearProgram, result: Result, variant: Variant, clock: Clock) -> Result:
    """Look for a proof that there is no optimum."""
    if result.status is Status.ITERATION_LIMIT:
        return result
    if (lp.lower > lp.upper).any() or (lp.row_lower > lp.row_upper).any():
        return result  # crossed bounds, which presolve has named: multipliers cannot show them
    diagnosis = diagnose(lp, variant, clock)
    stats = {**result.stats, "certificate_iterations": diagnosis.iterations}
    if diagnosis.status is None:
        status = Status.STALLED if result.status is Status.UNBOUNDED else result.status
        out_of_time = clock.remaining() < 0 and not status.definite
        return replace(result, status=Status.TIME_LIMIT if out_of_time else status, stats=stats)
    x = diagnosis.feasible_point
    return replace(
        result,
        status=diagnosis.status,
        message=result.message if result.status is diagnosis.status else "",
        objective=None,
        primal_residual=(
            None if x is None else measure(lp, Solution(x, np.zeros(lp.rows))).primal_residual
        ),
        dual_residual=None,
        gap=None,
        x=x,
        y=None,
        z=None,
        farkas=diagnosis.farkas,
        ray=diagnosis.ray,
        stats=stats,
    )
