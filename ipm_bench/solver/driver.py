"""From an LP to a checked answer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ipm_bench.linalg.threads import using_threads
from ipm_bench.model import ACCEPTED_ERROR, LinearProgram, Solution, Status, measure
from ipm_bench.seams import Counters
from ipm_bench.solver.attempt import attempt
from ipm_bench.solver.clock import Clock
from ipm_bench.solver.diagnosis import diagnose
from ipm_bench.solver.log import Log
from ipm_bench.solver.outcome import checked, error_of, judged_error, with_diagnosis
from ipm_bench.solver.remote_bounds import without_remote_bounds
from ipm_bench.solver.result import Result
from ipm_bench.solver.variant import Variant, preset, resolve_variant

# What the option `rescue` tries, in turn. Each differs from the others in its round-off.
_RESCUES: tuple[dict[str, Any], ...] = (
    {"presolve": "pcx", "dualize": "never", "newton": {"name": "direct", "dense_columns": "pcx"}},
    {
        "presolve": "strong",
        "dualize": "always",
        "newton": {"name": "direct", "dense_columns": "flops"},
    },
    {"presolve": "none", "dualize": "never", "scaling": "equilibrate", "newton": "direct"},
)
_SHORT = 3.0  # times the tolerance


def solve(
    lp: LinearProgram,
    variant: str | Variant = "auto",
    *,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    threads: int = 1,
    on_iteration: Callable[[Counters], None] | None = None,
) -> Result:
    """The solve behind :func:`ipm_bench.solve`, which describes the arguments."""
    base = preset(variant) if isinstance(variant, str) else variant
    chosen = resolve_variant(base.name, options, base=base)
    with using_threads(threads), np.errstate(all="ignore"):
        solver = _Solver(chosen, Clock(time_limit), Log(on_iteration))
        result = solver.answer(lp)
        return replace(
            result,
            iterations=solver.log.iterations,
            log=solver.log.lines,
            stats={**result.stats, "attempts": solver.log.attempts},
            seconds=solver.clock.elapsed(),
            phase_seconds=solver.clock.phase_seconds(),
        )


@dataclass
class _Solver:
    """The attempts at one LP. They share a clock, a log and the limit on iterations."""

    variant: Variant
    clock: Clock
    log: Log

    def answer(self, lp: LinearProgram) -> Result:
        """Try first without the remote bounds: an optimum that keeps them is the LP's own."""
        if (relaxed := without_remote_bounds(lp)) is not None:
            result = self._settle(relaxed)
            if result.status is Status.INFEASIBLE:
                return result
            if result.x is not None and result.y is not None:
                solution = Solution(result.x, result.y)
                stopped = result.status in (Status.TIME_LIMIT, Status.ITERATION_LIMIT)
                solved = result.status is Status.OPTIMAL
                if stopped or (solved and judged_error(lp, solution) <= ACCEPTED_ERROR):
                    return replace(result, **vars(measure(lp, solution)))
        return self._settle(lp)

    def _settle(self, lp: LinearProgram) -> Result:
        result = self._try(lp, self.variant)
        if result.status in (Status.TIME_LIMIT, Status.ITERATION_LIMIT):
            return result
        if result.status is Status.INFEASIBLE and lp.has_crossed_bounds():
            return result  # presolve has named them, and row multipliers cannot show them
        if result.status is not Status.OPTIMAL:
            with self.clock.phase("certificate"):
                result = with_diagnosis(lp, result, diagnose(lp, self.variant, self.clock))
        if self.variant.options.rescue:
            result = self._rescued(lp, result)
        if not result.status.definite and self.clock.remaining() < 0:
            return replace(result, status=Status.TIME_LIMIT)
        return result

    def _rescued(self, lp: LinearProgram, best: Result) -> Result:
        """Start again until there is an answer; and once, if the answer is short of the aim."""
        options = self.variant.options
        short = best.status is Status.OPTIMAL and error_of(best) > _SHORT * options.tolerance
        for changes in _RESCUES:
            spent = self.log.iterations >= options.max_iterations or self.clock.remaining() < 0
            if spent or (best.status.definite and not short):
                break
            short = False
            result = self._try(lp, resolve_variant("rescue", changes, base=self.variant))
            if result.x is not None and _rank(result) < _rank(best):
                note = f"attempt {self.log.attempts} started again with {changes}"
                best = replace(result, message="; ".join(filter(None, [result.message, note])))
        return best

    def _try(self, lp: LinearProgram, variant: Variant) -> Result:
        self.log.attempts += 1
        found = attempt(lp, variant, self.clock, self.log, partial(judged_error, lp))
        return checked(lp, found)


def _rank(result: Result) -> tuple[bool, float]:
    return result.status is not Status.OPTIMAL, error_of(result)
