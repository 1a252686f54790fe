"""Writes a solution, or the certificate that there is none, as CSV."""

import csv
import os
from collections.abc import Callable, Iterator
from itertools import repeat

from ipm_bench.formats.output import atomic_write, csv_text
from ipm_bench.model import LinearProgram, Vector


def write_solution(
    path: str | os.PathLike[str],
    lp: LinearProgram,
    *,
    x: Vector | None = None,
    y: Vector | None = None,
    z: Vector | None = None,
    farkas: Vector | None = None,
    ray: Vector | None = None,
) -> None:
    """Write the lines ``kind,name,value,dual`` of whichever vectors there are, to full precision.

    A ``column`` has its value and reduced cost, and a ``row`` its activity and dual. A ``farkas``
    line has a row's multiplier as its value, and a ``ray`` line a column's share of the direction.
    """
    with atomic_write(path) as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(("kind", "name", "value", "dual"))
        if x is not None:
            writer.writerows(_lines("column", lp.column_name, x, z))
            writer.writerows(_lines("row", lp.row_name, lp.A @ x, y))
        if farkas is not None:
            writer.writerows(_lines("farkas", lp.row_name, farkas))
        if ray is not None:
            writer.writerows(_lines("ray", lp.column_name, ray))


def _lines(
    kind: str, name: Callable[[int], str], values: Vector, duals: Vector | None = None
) -> Iterator[tuple[object, ...]]:
    names = (csv_text(name(k)) for k in range(len(values)))
    # Adding zero turns -0.0 into 0.0.
    dual_cells = repeat("") if duals is None else (duals + 0.0).tolist()
    return zip(repeat(kind), names, (values + 0.0).tolist(), dual_cells, strict=False)
