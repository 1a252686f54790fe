"""Means, intervals and performance profiles."""

import numpy as np
from numpy.typing import ArrayLike

from ipm_bench.model import Vector

TIME_SHIFT = 0.1
"""Seconds added to each time in a geometric mean, so that the noise of tiny runs weighs little."""
ITERATION_SHIFT = 1.0
RESAMPLES = 2000
SEED = 0


def shifted_geometric_mean(values: ArrayLike, shift: float) -> Vector:
    """exp(mean(log(v + shift))) − shift, along the last axis."""
    return shift * np.expm1(np.log1p(np.asarray(values, dtype=float) / shift).mean(axis=-1))


def ratio_interval(
    values: ArrayLike, baseline: ArrayLike, shift: float
) -> tuple[float, float] | None:
    """The 95% percentile bootstrap interval of the ratio of two shifted geometric means.

    LPs are drawn with replacement, each with both its values. None when there is a single LP, or
    when the baseline's mean can be zero.
    """
    ours, theirs = np.asarray(values, dtype=float), np.asarray(baseline, dtype=float)
    if len(ours) < 2:
        return None
    draws = np.random.default_rng(SEED).integers(len(ours), size=(RESAMPLES, len(ours)))
    below = shifted_geometric_mean(theirs[draws], shift)
    if not below.all():
        return None
    low, high = np.quantile(shifted_geometric_mean(ours[draws], shift) / below, [0.025, 0.975])
    return float(low), float(high)


def performance_ratios(costs: ArrayLike, floor: float) -> Vector:
    """Each cost over the least of its row, as in Dolan and Moré's profiles.

    A row is an LP and a column a variant. A failure is infinite, and stays so. Costs under
    ``floor`` count as ``floor``.
    """
    raised = np.maximum(np.asarray(costs, dtype=float), floor)
    best = raised.min(axis=1, keepdims=True)
    return raised / np.where(np.isfinite(best), best, 1.0)
