"""Checks of the proofs that an LP is infeasible or unbounded."""

import numpy as np

from ipm_bench.model.arrays import Vector
from ipm_bench.model.program import LinearProgram

CERTIFICATE_ERROR = 1e-6
"""A certificate holds when its error, as defined below, is no larger."""

_SIGNIFICANT = 1e-11  # a sum under this share of its terms' sizes may be round-off


def farkas_error(lp: LinearProgram, y: Vector) -> float:
    """How far ``y`` is from proving ``lp`` infeasible; infinite if it proves nothing.

    With z = −Aᵀy, every x has yᵀAx + zᵀx = 0. Each multiplier times the bound that its sign
    selects (lower if positive) is at most its term of that sum, so a positive total, the margin,
    is a contradiction. A multiplier whose bound is absent spoils this, unless x is too small to
    use it. The error is the largest such multiplier over the margin, times the size of the
    bounds that the proof uses: no feasible point is within 1 / error times that size.
    """
    multipliers = np.concatenate([y, -(y @ lp.A)])
    lower = np.concatenate([lp.row_lower, lp.lower])
    upper = np.concatenate([lp.row_upper, lp.upper])
    return _error(multipliers, np.where(multipliers > 0, lower, upper))


def ray_error(lp: LinearProgram, ray: Vector) -> float:
    """How far ``ray`` is from improving the objective for ever; infinite if it does not improve.

    The error is the fastest approach to a bound, over the rate of improvement, times the size of
    the costs along the ray.
    """
    rates = np.concatenate([lp.A @ ray, ray])
    lower = np.concatenate([lp.row_lower, lp.lower])
    upper = np.concatenate([lp.row_upper, lp.upper])
    approaches = np.abs(rates[np.isfinite(np.where(rates > 0, upper, lower))])
    gains = (lp.c if lp.maximize else -lp.c) * ray
    return _ratio(approaches, gains, np.abs(ray))


def _error(multipliers: Vector, bounds: Vector) -> float:
    present = np.isfinite(bounds)
    terms = multipliers[present] * bounds[present]
    return _ratio(np.abs(multipliers[~present]), terms, np.abs(multipliers))


def _ratio(violations: Vector, terms: Vector, weights: Vector) -> float:
    margin, total = float(terms.sum()), float(np.abs(terms).sum())
    if not margin > _SIGNIFICANT * total:
        return np.inf
    size = 1 + total / float(weights.max())
    return float(violations.max(initial=0.0)) / margin * size
