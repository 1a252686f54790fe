"""One pass of an LP through presolve, the interior-point method and postsolve."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import cast

import numpy as np

from ipm_bench.ipm.equations import Equations, Iterate
from ipm_bench.ipm.loop import Method, run_method
from ipm_bench.ipm.termination import Limits, Termination
from ipm_bench.model import LinearProgram, Solution, StandardForm, Status
from ipm_bench.presolve import presolve
from ipm_bench.presolve.scaling import scale
from ipm_bench.presolve.standard_form import standardize
from ipm_bench.seams import Counters, Move, Newton, NewtonFailure, Point
from ipm_bench.solver.clock import Clock, TimedNewton
from ipm_bench.solver.variant import Variant

Judge = Callable[[Solution], float]
"""The error of a solution, found without the solver's help."""


@dataclass(eq=False)
class Attempt:
    """What a pass found. ``infeasible`` and ``unbounded`` are presolve's verdicts alone."""

    status: Status
    message: str = ""
    solution: Solution | None = None
    problem: StandardForm | None = None
    stats: dict[str, int | float | str | None] = field(default_factory=dict)
    log: list[Counters] = field(default_factory=list)

    @property
    def iterations(self) -> int:
        return max(len(self.log) - 1, 0)


def attempt(
    lp: LinearProgram,
    variant: Variant,
    clock: Clock,
    judge: Judge,
    on_iteration: Callable[[Counters], None] | None = None,
) -> Attempt:
    options, sense = variant.options, -1.0 if lp.maximize else 1.0
    with clock.phase("presolve"):
        presolved = presolve(lp.minimization(), options.presolve)
        if presolved.verdict is not None:
            return Attempt(presolved.verdict, presolved.reason)
        standard = standardize(presolved.lp)
        scaled = scale(standard.problem, options.scaling)
    problem = scaled.problem

    def restore(point: Point) -> Solution:
        with clock.phase("postsolve"):
            inner = Solution(point.primal[: problem.columns], point.y)
            solution = presolved.postsolve(standard.restore(scaled.restore(inner)))
            return Solution(solution.x, sense * solution.y)

    if problem.columns == 0:
        nothing = Point(np.empty(0), np.zeros(problem.rows), np.empty(0))
        return Attempt(Status.OPTIMAL, solution=restore(nothing), problem=problem)

    with clock.phase("analysis"):
        equations, method = Equations(problem), _build(variant, problem, clock)
    limits = Limits(options.tolerance, options.max_iterations, clock.deadline)
    termination = Termination(equations, limits, lambda point: judge(restore(point)))
    log = _Log(method, clock, sense, on_iteration)
    clock.switch("start")
    try:
        status = run_method(equations, method, termination, log.record)
    except NewtonFailure as failure:
        status, termination.reason = Status.STALLED, str(failure)
    clock.switch("other")

    stats = dict(termination.counters())
    for part in (method.start, method.newton, *method.refiners):
        stats.update(part.counters())
    solution = termination.best and restore(termination.best)
    return Attempt(status, termination.reason, solution, problem, stats, log.lines)


def _build(variant: Variant, problem: StandardForm, clock: Clock) -> Method:
    return Method(
        start=variant.start.build(problem),
        newton=cast(Newton, TimedNewton(variant.newton.build(problem), clock)),
        refiners=[refiner.build(problem) for refiner in variant.refiners],
    )


@dataclass
class _Log:
    """The iteration log. Residuals are those of the scaled, presolved LP."""

    method: Method
    clock: Clock
    sense: float
    listener: Callable[[Counters], None] | None
    lines: list[Counters] = field(default_factory=list)

    def record(self, iteration: int, iterate: Iterate, move: Move | None) -> None:
        self.clock.switch("other")
        line: dict[str, int | float | str | None] = {
            "iteration": iteration,
            "primal_objective": self.sense * iterate.primal_objective,
            "dual_objective": self.sense * iterate.dual_objective,
            "primal_residual": iterate.primal_error,
            "dual_residual": iterate.dual_error,
            "mu": iterate.mu,
            "step_primal": move and move.primal_step,
            "step_dual": move and move.dual_step,
            "seconds": self.clock.elapsed(),
        }
        for part in (self.method.start, self.method.newton, *self.method.refiners):
            line.update(part.log_columns())
        self.lines.append(line)
        if self.listener is not None:
            self.listener(line)
