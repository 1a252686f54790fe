"""Keeping the two halves of a split free variable from drifting to infinity together."""

import numpy as np

from ipm_bench.model import Indices
from ipm_bench.seams import Point

_SMALLER_HALF = (10.0, 100.0)
_LEAST_PRODUCT = 0.01  # times the mean of the other products


def recentre_halves(point: Point, split: Indices) -> Point:
    """PCx's rule. Both halves shift alike, which changes neither Ax nor the objective.

    Their geometric mean becomes the mean of the other variables, within limits on the smaller
    half. Their duals, which dual feasibility drives to zero, are raised to keep the products up.
    """
    if not split.size:
        return point
    primal, dual = point.primal.copy(), point.dual.copy()
    halves, others = primal[split], len(primal) - split.size
    if others:
        mean = max(primal.sum() - halves.sum(), 0.0) / others
        mu = max(primal @ dual - np.vdot(halves, dual[split]), 0.0) / others
    else:
        mean, mu = 1.0, point.mu
    value = halves[0] - halves[1]
    smaller = np.clip(np.hypot(value / 2, mean) - np.abs(value) / 2, *_SMALLER_HALF)
    primal[split] = halves = smaller + np.maximum([value, -value], 0.0)
    dual[split] = np.maximum(dual[split], _LEAST_PRODUCT * mu / halves)
    return Point(primal, point.y, dual)
