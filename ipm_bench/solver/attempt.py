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
from ipm_bench.seams import Counters, Move, Newton, NewtonFailure, Point
from ipm_bench.solver.clock import Clock, TimedNewton
from ipm_bench.solver.log import Log
from ipm_bench.solver.transformation import Transformation, transform
from ipm_bench.solver.variant import Variant

Judge = Callable[[Solution], float]
"""The error of a solution, found without the solver's help."""


@dataclass(frozen=True, eq=False)
class Attempt:
    """What a pass found. ``infeasible`` and ``unbounded`` are presolve's verdicts alone."""

    status: Status
    message: str = ""
    solution: Solution | None = None
    problem: StandardForm | None = None
    stats: Counters = field(default_factory=dict)


def attempt(lp: LinearProgram, variant: Variant, clock: Clock, log: Log, judge: Judge) -> Attempt:
    with clock.phase("presolve"):
        presolved = presolve(lp.minimization(), variant.options.presolve)
        if presolved.verdict is not None:
            return Attempt(presolved.verdict, presolved.reason)
        way = transform(lp, presolved, variant.options)
    if way.problem.columns == 0:
        nothing = Point(np.empty(0), np.zeros(way.problem.rows), np.empty(0))
        return Attempt(Status.OPTIMAL, solution=way.restore(nothing), problem=way.problem)
    return _iterate(way, variant, clock, log, judge)


def _iterate(
    way: Transformation, variant: Variant, clock: Clock, log: Log, judge: Judge
) -> Attempt:
    problem, options, dualized = way.problem, variant.options, way.dual is not None
    with clock.phase("analysis"):
        equations, method = Equations(problem), _build(variant, problem, clock)
    parts = (method.start, method.newton, *method.refiners)
    judged: list[tuple[Point, Solution]] = []

    def error(point: Point) -> float:
        with clock.phase("postsolve"):
            judged[:] = [(point, way.restore(point))]
            return judge(judged[0][1])

    def record(iterate: Iterate, move: Move | None) -> None:
        clock.switch("other")
        columns = [part.log_columns() for part in parts]
        log.add(iterate, move, clock.elapsed(), columns, sense=way.sense, dualized=dualized)

    limits = Limits(options.tolerance, options.max_iterations - log.iterations, clock.deadline)
    termination = Termination(equations, limits, error)
    with clock.phase("start"):
        try:
            status, reason = run_method(equations, method, termination, record), termination.reason
        except (NewtonFailure, OverflowError, np.linalg.LinAlgError) as failure:
            status, reason = Status.STALLED, str(failure)

    stats = {**termination.counters(), "dualized": int(dualized)}
    for part in parts:
        stats.update(part.counters())
    if (best := termination.best()) is None:
        return Attempt(status, reason, None, problem, stats)
    solution = judged[0][1] if judged and judged[0][0] is best else way.restore(best)
    return Attempt(status, reason, solution, problem, stats)


def _build(variant: Variant, problem: StandardForm, clock: Clock) -> Method:
    return Method(
        start=variant.start.build(problem),
        newton=cast(Newton, TimedNewton(variant.newton.build(problem), clock)),
        refiners=[refiner.build(problem) for refiner in variant.refiners],
    )
