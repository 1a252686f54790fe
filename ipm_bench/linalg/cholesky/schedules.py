"""How the panels of a factor are shared among threads: branches of its tree, then the trunk."""

from typing import NamedTuple

import numpy as np

from ipm_bench.linalg.arrays import Indices, Vector
from ipm_bench.linalg.cholesky._supernodes import branches
from ipm_bench.linalg.cholesky.supernodes import Panels

_TASKS_PER_THREAD = 50
_SOLVE_GROUPS = 4
_LEAST_SHARED = 50_000  # entries of the branches, below which a solve has only a trunk
_PANEL_COST = 12.0  # in entries, or in columns of an update


class PanelTasks(NamedTuple):
    """Task k is the panels ``sequence[starts[k]:starts[k + 1]]``, and needs no later task."""

    sequence: Indices
    starts: Indices


def for_factorization(panels: Panels, threads: int) -> PanelTasks:
    """Groups of small subtrees, and then each panel of the trunk alone."""
    count, groups = len(panels.widths), _TASKS_PER_THREAD * threads
    if threads == 1:
        return _one_task(count)
    source, top, columns = panels.updates.T
    flops = (panels.heights[source] - top) * columns * (panels.widths[source] + _PANEL_COST)
    target = np.repeat(np.arange(count), np.diff(panels.update_start))
    own = panels.heights * panels.widths.astype(np.float64) ** 2
    weights = own + np.bincount(target, flops, count)
    sequence, starts = _grouped(panels, weights, groups)
    return PanelTasks(
        sequence, np.append(starts[:-2], np.arange(starts[-2], count + 1, dtype="i4"))
    )


def for_substitution(panels: Panels) -> PanelTasks:
    """Independent groups, and last the trunk. They set the rounding, so threads have no say."""
    weights = panels.heights * panels.widths + _PANEL_COST
    if (total := weights.sum()) > _LEAST_SHARED:
        shared = _grouped(panels, weights, _SOLVE_GROUPS)
        if weights[shared.sequence[: shared.starts[-2]]].sum() > max(_LEAST_SHARED, total / 8):
            return shared
    return _one_task(len(weights))


def _one_task(count: int) -> PanelTasks:
    return PanelTasks(np.arange(count, dtype=np.int32), np.array([0, count], np.int32))


def _grouped(panels: Panels, weights: Vector, count: int) -> PanelTasks:
    group = branches(panels.parent, weights, weights.sum() / (2 * count), count)
    sequence = np.argsort(group, kind="stable").astype(np.int32)
    starts = np.searchsorted(group[sequence], np.arange(count + 2))
    return PanelTasks(sequence, starts.astype(np.int32))
