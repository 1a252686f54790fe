"""The check of a solution on the original LP. It trusts nothing that a solver says."""

from dataclasses import dataclass

import numpy as np

from ipm_bench.model.arrays import Vector
from ipm_bench.model.program import LinearProgram
from ipm_bench.model.solution import Solution

ACCEPTED_ERROR = 1e-6
"""A solution is optimal when none of its three measures is larger."""

_ACTIVE = 1e-3  # a bound is active when the value is within this share of it
_REMOTE = 1e7  # an idle bound is remote when it is this many times larger than the value


@dataclass(frozen=True)
class Measures:
    """The objective in the LP's own sense, and the relative errors of a solution."""

    objective: float
    primal_residual: float
    dual_residual: float
    gap: float

    @property
    def error(self) -> float:
        """The largest of the three errors; infinite if one is not a number."""
        errors = (self.primal_residual, self.dual_residual, self.gap)
        return np.inf if np.isnan(errors).any() else max(errors)


def measure(lp: LinearProgram, solution: Solution) -> Measures:
    """Recompute the optimality conditions. Rows and columns are treated alike.

    - Primal: the largest violation of a bound, over 1 + the largest *active* bound. Idle bounds
      stay out of the scale, or a huge one would hide any violation.
    - Dual: the largest multiplier whose sign calls for an absent bound, over 1 + ‖c‖∞. A remote
      bound counts as absent, or it would turn the round-off in a multiplier into a gap.
    - Gap: the difference of the two objectives, over 1 + |cᵀx| (or over 1 + |objective|, if the
      constant makes that smaller).
    """
    x, y = solution.x, solution.y
    sense = -1.0 if lp.maximize else 1.0
    values = np.concatenate([lp.A @ x, x])
    multipliers = sense * np.concatenate([y, lp.c - y @ lp.A])
    lower, upper = lp.all_bounds()

    violation = _largest(np.maximum(lower - values, values - upper))
    scale = max(_largest_active(lower, values), _largest_active(-upper, -values))

    bounds = np.where(multipliers > 0, lower, upper)
    present = np.abs(bounds) <= _REMOTE * (1 + np.abs(values))
    forbidden = _largest(np.abs(multipliers[~present]))
    dual_objective = sense * float(multipliers[present] @ bounds[present])

    cost = float(lp.c @ x)
    return Measures(
        objective=cost + lp.constant,
        primal_residual=violation / (1 + scale),
        dual_residual=forbidden / (1 + _largest(np.abs(lp.c))),
        gap=abs(cost - dual_objective) / (1 + min(abs(cost), abs(cost + lp.constant))),
    )


def _largest(values: Vector) -> float:
    return float(values.max(initial=0.0))


def _largest_active(lower: Vector, values: Vector) -> float:
    size = np.abs(lower)
    return _largest(size[np.isfinite(lower) & (values - lower <= _ACTIVE * size)])
