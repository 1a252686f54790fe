"""When to stop, and which iterate to keep."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, isfinite
from time import perf_counter

from ipm_bench.ipm.equations import Equations, Iterate
from ipm_bench.model import ACCEPTED_ERROR, Status
from ipm_bench.seams import Counters, Point

_PCX_TOLERANCES = {"pcx_iterations": 1e-8, "pcx_iterations_strict": 1e-10}
_PCX_FEASIBLE = 1e-8
_NEAR = 1e-5  # nearer than this to the optimum, iterates are judged on the original LP
_DIVERGED = 1e5  # times the best merit
_PATIENCE = 30  # iterations in which the merit must fall
_PROGRESS = 0.75  # to this share
_PATIENCE_WHEN_ACCEPTED = 5  # the same, once the answer would pass the check


@dataclass(frozen=True)
class Limits:
    tolerance: float
    iterations: int
    deadline: float
    """On the clock of ``perf_counter``."""


class Termination:
    """Stops when the gap, and the error that ``judge`` finds on the original LP, are small."""

    def __init__(
        self, equations: Equations, limits: Limits, judge: Callable[[Point], float]
    ) -> None:
        self.limits = limits
        self.reason = ""
        self._judge = judge
        self._scale = max(equations.primal_scale, equations.dual_scale)
        self._constant = equations.problem.constant
        self._least_error_point: Point | None = None
        self._least_merit_point: Point | None = None
        self._least_error = self._least_merit = self._milestone = inf
        self._progress_at = self._iteration = 0
        self._pcx: dict[str, int] = {}

    def check(self, iterate: Iterate, iteration: int) -> Status | None:
        """The reason to stop, if there is one. ``optimal`` means that the tolerance is met."""
        self._iteration = iteration
        self._count_as_pcx(iterate)
        merit = self._merit(iterate)
        if not isfinite(merit):
            return self._stalled("the iterate is not finite")
        self._remember(iterate, merit)
        if self._least_error <= self.limits.tolerance:
            return Status.OPTIMAL
        accepted = self._least_error <= ACCEPTED_ERROR
        if iterate.mu <= 0:
            return self._stalled("the iterate has reached the boundary")
        if merit > _DIVERGED * max(self._least_merit, 1e-10):
            return self._stalled("the iterates diverge")
        if iteration - self._progress_at >= (_PATIENCE_WHEN_ACCEPTED if accepted else _PATIENCE):
            return self._stalled("the iterates make no progress")
        if iteration >= self.limits.iterations:
            return Status.ITERATION_LIMIT
        return Status.TIME_LIMIT if perf_counter() > self.limits.deadline else None

    def best(self) -> Point | None:
        """The best point so far: by the judge's error if that is good enough, else by merit."""
        judged, other = self._least_error_point, self._least_merit_point
        if judged is None or other is None or self._least_error <= ACCEPTED_ERROR:
            return judged or other
        return judged if self._least_error < self._judge(other) else other

    def counters(self) -> Counters:
        """Where PCx's own test would have stopped; the last iteration if it never held."""
        return {name: self._pcx.get(name, self._iteration) for name in _PCX_TOLERANCES}

    def _merit(self, iterate: Iterate) -> float:
        """PCx's φ, with the products in place of the gap when they are the larger."""
        gap = iterate.gap * (1 + abs(iterate.primal_objective))
        return iterate.primal_error + iterate.dual_error + gap / self._scale

    def _remember(self, iterate: Iterate, merit: float) -> None:
        if merit < self._least_merit:
            self._least_merit, self._least_merit_point = merit, iterate.point
        if fallen := merit < _PROGRESS * self._milestone:
            self._milestone, self._progress_at = merit, self._iteration
        near = max(iterate.primal_error, iterate.dual_error) <= _NEAR
        # Judging takes a postsolve, so it waits until the iterate can end the solve or has slowed.
        gap_to_judge = self.limits.tolerance if fallen else ACCEPTED_ERROR
        if near and iterate.gap <= gap_to_judge:
            error = max(self._judge(iterate.point), iterate.gap)
            if error < self._least_error / 2:
                self._progress_at = self._iteration
            if error < self._least_error:
                self._least_error, self._least_error_point = error, iterate.point

    def _count_as_pcx(self, iterate: Iterate) -> None:
        if max(iterate.primal_error, iterate.dual_error) < _PCX_FEASIBLE:
            relative_mu = iterate.mu / (1 + abs(iterate.primal_objective - self._constant))
            for name, tolerance in _PCX_TOLERANCES.items():
                if relative_mu < tolerance:
                    self._pcx.setdefault(name, self._iteration)

    def _stalled(self, reason: str) -> Status:
        self.reason = reason
        return Status.STALLED
