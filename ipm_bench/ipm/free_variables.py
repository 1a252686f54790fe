"""Keeping the two halves of a split free variable from drifting to infinity together."""

import numpy as np

from ipm_bench.model import Indices
from ipm_bench.seams import Point

_LEAST_PRODUCT = 0.01  # times the mean of the other products


def recentre_halves(point: Point, split: Indices) -> Point:
    """Shift both halves alike, which changes neither Ax nor the objective.

    As in PCx, their geometric mean becomes the mean of the other variables, and their duals, which
    dual feasibility drives to zero, are raised to keep the products up. PCx also holds the smaller
    half within [10, 100]; we do not, since that fails when the LP's own values are far from there.
    """
    if not split.size:
        return point
    products = point.primal * point.dual
    primal, dual = point.primal.copy(), point.dual.copy()
    value = primal[split[0]] - primal[split[1]]
    primal[split] = products[split] = 0.0
    others = len(primal) - split.size
    mean, mu = (primal.sum() / others, products.sum() / others) if others else (1.0, point.mu)
    larger = np.hypot(value / 2, mean) + np.abs(value) / 2
    smaller = mean * mean / larger
    primal[split] = halves = smaller + np.maximum([value, -value], 0.0)
    dual[split] = np.maximum(dual[split], _LEAST_PRODUCT * mu / halves)
    return Point(primal, point.y, dual)
