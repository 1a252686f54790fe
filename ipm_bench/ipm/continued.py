"""The continued iteration: after a blocked step, hold the blockers still and step again."""

from math import isfinite
from typing import Literal

from pydantic import Field, PositiveInt, field_validator

from ipm_bench.ipm._selection import blockers
from ipm_bench.ipm.continued_printed import printed_direction
from ipm_bench.ipm.equations import norm
from ipm_bench.ipm.pins import pin_both_sides, steps_inside
from ipm_bench.ipm.step_length import mu_after
from ipm_bench.linalg.products import Operator
from ipm_bench.model import StandardForm, Vector
from ipm_bench.seams import Counters, Move, NewtonSystem, Options, Part, Point, register

_ROUND_OFF = 1e-12  # times 1 + ‖b‖: growth of the primal residual that does not count
_PAPER_WINDOW = (5, 10)  # its most common one; used throughout, the printed form seldom converges


class ContinuedOptions(Options):
    form: Literal["projected", "printed"] = Field(
        "projected", description="Keep both feasibility equations, or follow the paper."
    )
    pins: int = Field(1, ge=1, le=1_000_000, description="Blocking components held on each side.")
    window: tuple[PositiveInt, PositiveInt] | None = Field(
        None,
        description="First and last iteration to continue; by default all, or 5-10 if printed.",
    )
    step_factor: float = Field(
        0.9, gt=0, lt=1, description="The share of the way to the boundary that a step goes."
    )

    @field_validator("window")
    @classmethod
    def _in_order(cls, window: tuple[int, int] | None) -> tuple[int, int] | None:
        if window and window[0] > window[1]:
            raise ValueError("the first iteration is after the last")
        return window


@register("refiner", "continued")
class Continued(Part):
    """A second step with the same factor, in which the blocking components stay still."""

    Options = ContinuedOptions

    def __init__(self, problem: StandardForm, options: ContinuedOptions) -> None:
        super().__init__(problem, options)
        self._window = options.window or (_PAPER_WINDOW if options.form == "printed" else None)
        self._A = Operator(problem.A)
        self._round_off = _ROUND_OFF * (1 + norm(problem.b))
        self._tried = self._kept = self._all_tried = self._all_kept = 0

    def refine(self, move: Move, system: NewtonSystem) -> Move:
        self._tried = self._kept = 0
        window = self._window
        if window and not window[0] <= system.progress.iteration <= window[1]:
            return move
        form = self._projected if self.options.form == "projected" else self._printed
        better = form(move, system)
        self._kept = int(better is not None)
        self._all_tried += self._tried
        self._all_kept += self._kept
        return better or move

    def counters(self) -> Counters:
        window = self._window
        return {
            "continued_steps": self._all_kept,
            "continued_tried": self._all_tried,
            "continued_window": f"{window[0]}-{window[1]}" if window else "all",
        }

    def log_columns(self) -> Counters:
        return {"continued_tried": self._tried, "continued_kept": self._kept}

    def _projected(self, move: Move, system: NewtonSystem) -> Move | None:
        """Keep the step if μ falls and b − Ax does not grow; the other equations hold by design."""
        point, factor = move.destination(), self.options.step_factor
        direction = projected_direction(move, system, self._A, self.options.pins, factor)
        if direction is None:
            return None
        self._tried = 1
        primal_step, dual_step = steps_inside(point, direction, factor)
        if not mu_after(point, direction, primal_step, dual_step) < point.mu:
            return None
        before = self._A.residual(self.problem.b, point.primal)
        after = before + primal_step * self._A.residual(0 * before, direction.primal)
        if not norm(after) <= norm(before) + self._round_off:
            return None
        return _joined(move, direction, primal_step, dual_step)

    def _printed(self, move: Move, system: NewtonSystem) -> Move | None:
        """The paper takes one step length for both sides, and keeps every step."""
        factor = self.options.step_factor
        direction = printed_direction(move, system, self._A, self.options.pins, factor)
        if direction is None:
            return None
        self._tried = 1
        if not isfinite(norm(direction.primal) + norm(direction.y) + norm(direction.dual)):
            return None
        step = min(steps_inside(move.destination(), direction, factor))
        return _joined(move, direction, step, step)


def projected_direction(
    move: Move, system: NewtonSystem, A: Operator, pins: int, step_factor: float
) -> Point | None:
    """What ``move`` leaves of its direction, changed as little as holds the blockers at zero.

    A blocker is a component that would cut short a step along that rest. None if there is none.
    """
    origin, direction = move.origin, move.direction
    primal_left, dual_left = 1 - move.primal_step, 1 - move.dual_step
    primal_reach = move.primal_step + primal_left / step_factor
    dual_reach = move.dual_step + dual_left / step_factor
    i = blockers(origin.primal, direction.primal, pins, primal_reach)
    j = blockers(origin.dual, direction.dual, pins, dual_reach)
    if len(i) == len(j) == 0:
        return None
    primal_pins, dual_pins = pin_both_sides(system, A, i, j)
    dx, dy, dz = primal_left * direction.primal, dual_left * direction.y, dual_left * direction.dual
    if len(i):
        dx += primal_pins.primal_change(-dx[i])
    if len(j):
        y_change, z_change = dual_pins.dual_change(-dz[j])
        dy += y_change
        dz += z_change
    return Point(dx, dy, dz)


def _joined(first: Move, second: Point, primal_step: float, dual_step: float) -> Move:
    """Both steps as one move. Its lengths are the shares of the residuals that they remove."""
    primal = first.primal_step + (1 - first.primal_step) * primal_step
    dual = first.dual_step + (1 - first.dual_step) * dual_step
    if not (primal > 0 and dual > 0):
        return first

    def mean(a: Vector, a_step: float, b: Vector, b_step: float, whole: float) -> Vector:
        return (a_step / whole) * a + (b_step / whole) * b

    direction = Point(
        mean(first.direction.primal, first.primal_step, second.primal, primal_step, primal),
        mean(first.direction.y, first.dual_step, second.y, dual_step, dual),
        mean(first.direction.dual, first.dual_step, second.dual, dual_step, dual),
    )
    return Move(first.origin, direction, primal, dual, first.target_mu)
