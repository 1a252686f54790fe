"""The facts about an instance that bear on an interior-point method."""

from typing import TypedDict

import numpy as np

from ipm_bench.instances.entries import find_entry
from ipm_bench.instances.instance import Instance
from ipm_bench.model import Vector


class Description(TypedDict):
    """A range is the smallest and the largest magnitude, zeros and infinities aside."""

    instance: str
    collection: str | None
    path: str | None
    rows: int
    columns: int
    nonzeros: int
    sense: str
    objective_constant: float
    row_types: dict[str, int]
    column_types: dict[str, int]
    longest_row: int
    longest_column: int
    matrix_range: list[float] | None
    cost_range: list[float] | None
    rhs_range: list[float] | None
    bound_range: list[float] | None
    known_status: str | None
    known_objective: float | None
    known_from: str | None


def describe(instance: Instance) -> Description:
    """Read an instance, and give its sizes, its kinds of bound and its magnitudes."""
    lp = instance.load()
    entry = find_entry(f"{instance.collection}/{instance.name}")
    return Description(
        instance=instance.name,
        collection=instance.collection,
        path=None if instance.path is None else str(instance.path),
        rows=lp.rows,
        columns=lp.columns,
        nonzeros=lp.nonzeros,
        sense="maximize" if lp.maximize else "minimize",
        objective_constant=lp.constant,
        row_types=_kinds(lp.row_lower, lp.row_upper, equal="equality", both="ranged"),
        column_types=_kinds(lp.lower, lp.upper, equal="fixed", both="boxed"),
        longest_row=int(np.bincount(lp.A.indices).max(initial=0)),
        longest_column=int(np.diff(lp.A.indptr).max(initial=0)),
        matrix_range=_range(lp.A.data),
        cost_range=_range(lp.c),
        rhs_range=_range(lp.row_lower, lp.row_upper),
        bound_range=_range(lp.lower, lp.upper),
        known_status=entry.status if entry else None,
        known_objective=entry.objective if entry else None,
        known_from=entry.source if entry and entry.source else None,
    )


def _kinds(lower: Vector, upper: Vector, *, equal: str, both: str) -> dict[str, int]:
    below, above = lower > -np.inf, upper < np.inf
    kinds = {
        equal: below & above & (lower == upper),
        "lower": below & ~above,
        "upper": ~below & above,
        both: below & above & (lower != upper),
        "free": ~below & ~above,
    }
    return {kind: int(members.sum()) for kind, members in kinds.items()}


def _range(*vectors: Vector) -> list[float] | None:
    sizes = np.abs(np.concatenate(vectors))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    return [float(sizes.min()), float(sizes.max())] if len(sizes) else None
