"""The feasibility phase: why an LP has no optimum.

Two auxiliary LPs, both always feasible and bounded, are solved by the variant's own method. The
duals of the first are a Farkas certificate if there is one; the second's solution is a ray.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csc_array, hstack

from ipm_bench.model import LinearProgram, Solution, Status, Vector, measure
from ipm_bench.model.certificates import CERTIFICATE_ERROR, farkas_error, ray_error
from ipm_bench.solver.attempt import Judge, attempt
from ipm_bench.solver.clock import Clock
from ipm_bench.solver.log import Log
from ipm_bench.solver.variant import Variant

_TOLERANCE = 1e-10  # tighter than usual, since an LP may be only just infeasible
_FEASIBLE = 1e-8  # the relative violation that the point of an unbounded LP may have
_NEGLIGIBLE = (0.0, 1e-12, 1e-9, 1e-6)  # shares of a certificate's largest entry, tried as zero


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """``status`` is None when nothing was proved."""

    status: Status | None
    iterations: int
    farkas: Vector | None = None
    ray: Vector | None = None
    feasible_point: Vector | None = None


def diagnose(lp: LinearProgram, variant: Variant, clock: Clock) -> Diagnosis:
    options = variant.options.model_copy(update={"tolerance": _TOLERANCE})
    search, iterations = _Search(lp), 0

    def look(auxiliary: LinearProgram, judge: Judge) -> int:
        log = Log()
        found = attempt(
            auxiliary, replace(variant, options=options), Clock(clock.remaining()), log, judge
        )
        if found.solution is not None:
            judge(found.solution)
        return log.iterations

    iterations += look(elastic(lp), search.judge_elastic)
    if search.farkas_error <= CERTIFICATE_ERROR:
        return Diagnosis(Status.INFEASIBLE, iterations, farkas=search.farkas)
    if search.violation <= _FEASIBLE:
        iterations += look(recession(lp), search.judge_recession)
    if search.ray_error <= CERTIFICATE_ERROR:
        return Diagnosis(Status.UNBOUNDED, iterations, ray=search.ray, feasible_point=search.point)
    return Diagnosis(None, iterations)


def elastic(lp: LinearProgram) -> LinearProgram:
    """Minimise the rows' total violation, with x within its bounds."""
    rows = np.concatenate([np.flatnonzero(np.isfinite(s)) for s in (lp.row_lower, lp.row_upper)])
    count = len(rows)
    signs = np.where(np.arange(count) < np.isfinite(lp.row_lower).sum(), 1.0, -1.0)
    slacks = csc_array((signs, rows, np.arange(count + 1)), shape=(lp.rows, count))
    return LinearProgram.from_arrays(
        np.concatenate([np.zeros(lp.columns), np.ones(count)]),
        hstack([lp.A, slacks], format="csc"),
        lp.row_lower,
        lp.row_upper,
        np.concatenate([lp.lower, np.zeros(count)]),
        np.concatenate([lp.upper, np.full(count, np.inf)]),
    )


def recession(lp: LinearProgram) -> LinearProgram:
    """Optimise over the directions that no bound stops, within the unit box."""
    return replace(
        lp,
        c=lp.c / (np.abs(lp.c).max(initial=0.0) or 1.0),
        constant=0.0,
        row_lower=np.where(np.isfinite(lp.row_lower), 0.0, -np.inf),
        row_upper=np.where(np.isfinite(lp.row_upper), 0.0, np.inf),
        lower=np.where(np.isfinite(lp.lower), 0.0, -1.0),
        upper=np.where(np.isfinite(lp.upper), 0.0, 1.0),
    )


class _Search:
    """Keeps the best certificates and the most feasible point among the auxiliary solutions."""

    def __init__(self, lp: LinearProgram) -> None:
        self.lp = lp
        self.farkas_error = self.ray_error = self.violation = np.inf
        self.farkas: Vector | None = None
        self.ray: Vector | None = None
        self.point: Vector | None = None

    def judge_elastic(self, solution: Solution) -> float:
        lp = self.lp
        x = np.clip(solution.x[: lp.columns], lp.lower, lp.upper)
        violation = measure(lp, Solution(x, np.zeros(lp.rows))).primal_residual
        if violation < self.violation:
            self.point, self.violation = x, violation
        allowed = np.isfinite(np.where(solution.y > 0, lp.row_lower, lp.row_upper))
        for y in _cleaned(np.where(allowed, solution.y, 0.0)):
            if (error := farkas_error(lp, y)) < self.farkas_error:
                self.farkas, self.farkas_error = y, error
        return min(self.farkas_error, self.violation)

    def judge_recession(self, solution: Solution) -> float:
        lp = self.lp
        allowed = np.isinf(np.where(solution.x > 0, lp.upper, lp.lower))
        for ray in _cleaned(np.where(allowed, solution.x, 0.0)):
            if (error := ray_error(lp, ray)) < self.ray_error:
                self.ray, self.ray_error = ray, error
        return self.ray_error


def _cleaned(vector: Vector) -> list[Vector]:
    """An interior point has no exact zeros: the vector with more and more of its dust removed."""
    largest = np.abs(vector).max(initial=0.0)
    if not 0 < largest < np.inf:
        return []
    unit = vector / largest
    return [np.where(np.abs(unit) > share, unit, 0.0) for share in _NEGLIGIBLE]
