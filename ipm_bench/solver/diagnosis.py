"""The feasibility phase: why an LP has no optimum.

Two auxiliary LPs, both always feasible and bounded, are solved by the variant's own method. The
duals of the first are a Farkas certificate if there is one; the second's solution is a ray.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, hstack

from ipm_bench.model import LinearProgram, Solution, Status, Vector
from ipm_bench.model.certificates import CERTIFICATE_ERROR, farkas_error, ray_error
from ipm_bench.model.check import own_violation, primal_residual
from ipm_bench.solver.attempt import attempt
from ipm_bench.solver.clock import Clock
from ipm_bench.solver.log import Log
from ipm_bench.solver.purification import projected, without_dust
from ipm_bench.solver.variant import Variant

_TOLERANCE = 1e-12  # tighter than usual, since an LP may be only just infeasible
_SURELY_FEASIBLE = 1e-11
_FEASIBLE = 1e-8  # the relative violation that the point of an unbounded LP may have


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """``status`` is None when nothing was proved."""

    status: Status | None
    iterations: int
    farkas: Vector | None = None
    ray: Vector | None = None
    feasible_point: Vector | None = None
    feasible: bool = False
    """With no status: whether a point was found that refutes any proof of infeasibility."""


def diagnose(lp: LinearProgram, variant: Variant, clock: Clock) -> Diagnosis:
    options = variant.options.model_copy(update={"tolerance": _TOLERANCE})
    tight, logs = replace(variant, options=options), (Log(), Log())
    farkas, point = _farkas_search(lp), _FeasiblePoint(lp)

    def judge_elastic(solution: Solution) -> float:
        return min(farkas.look_at(solution.y), point.look_at(solution.x))

    last = attempt(elastic(lp), tight, Clock(clock.remaining()), logs[0], judge_elastic).solution
    if last is not None and judge_elastic(last) > _FEASIBLE:
        farkas.polish(last.y)
    if farkas.proof is not None:
        return Diagnosis(Status.INFEASIBLE, logs[0].iterations, farkas=farkas.proof)
    if point.violation > _FEASIBLE:
        return Diagnosis(None, logs[0].iterations)

    ray = _ray_search(lp)

    def judge_recession(solution: Solution) -> float:
        return ray.look_at(solution.x)

    last = attempt(
        recession(lp), tight, Clock(clock.remaining()), logs[1], judge_recession
    ).solution
    if last is not None and judge_recession(last) > 0:
        ray.polish(last.x)
    iterations = sum(log.iterations for log in logs)
    if ray.proof is None:
        return Diagnosis(None, iterations, feasible=point.violation <= _SURELY_FEASIBLE)
    return Diagnosis(Status.UNBOUNDED, iterations, ray=ray.proof, feasible_point=point.x)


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


_Signs = tuple[NDArray[np.bool_], NDArray[np.bool_]]
"""Which entries may be positive, and which may be negative."""


@dataclass(eq=False)
class _Search:
    """The search for a vector v with the signs ``own``, whose M v has the signs ``of_sums``."""

    error: Callable[[Vector], float]
    own: _Signs
    M: csr_array
    of_sums: _Signs
    proof: Vector | None = None

    def look_at(self, vector: Vector) -> float:
        """0 once there is a proof."""
        self._take(self._candidates(vector))
        return np.inf if self.proof is None else 0.0

    def polish(self, vector: Vector) -> None:
        self._take(projected(v, self.M, *self.of_sums) for v in self._candidates(vector))

    def _candidates(self, vector: Vector) -> Iterator[Vector]:
        return without_dust(np.where(np.where(vector > 0, *self.own), vector, 0.0))

    def _take(self, candidates: Iterator[Vector]) -> None:
        if self.proof is None:
            self.proof = next((v for v in candidates if self.error(v) <= CERTIFICATE_ERROR), None)


def _farkas_search(lp: LinearProgram) -> _Search:
    own = np.isfinite(lp.row_lower), np.isfinite(lp.row_upper)
    of_sums = np.isfinite(lp.upper), np.isfinite(lp.lower)
    return _Search(partial(farkas_error, lp), own, lp.A.T, of_sums)


def _ray_search(lp: LinearProgram) -> _Search:
    own = np.isinf(lp.upper), np.isinf(lp.lower)
    of_sums = np.isinf(lp.row_upper), np.isinf(lp.row_lower)
    return _Search(partial(ray_error, lp), own, lp.A.tocsr(), of_sums)


@dataclass(eq=False)
class _FeasiblePoint:
    """The most nearly feasible point among the elastic LP's solutions."""

    lp: LinearProgram
    x: Vector | None = None
    violation: float = np.inf

    def look_at(self, elastic_x: Vector) -> float:
        lp = self.lp
        x = np.clip(elastic_x[: lp.columns], lp.lower, lp.upper)
        violation = max(primal_residual(lp, x), own_violation(lp, x))
        if violation < self.violation:
            self.x, self.violation = x, violation
        return self.violation
