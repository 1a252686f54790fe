"""What an MPS or emps file lists, before any convention gives it a meaning."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

ENTRY = np.dtype(
    [("value", "f8"), ("line", "i8"), ("target", "i4"), ("owner", "i4"), ("kind", "i1")]
)
"""One number of a file, and the line that it stands on.

In COLUMNS, ``target`` is a row and ``owner`` a column; in RHS and RANGES, a row and a set; in
BOUNDS, a column and a set, with a :class:`Bound` as ``kind``. Sets are numbered from 0.
"""

Entries = NDArray[np.void]


class Bound(IntEnum):
    """The types of a line of BOUNDS. The first six are in the order of emps."""

    UP = 0
    LO = 1
    FX = 2
    FR = 3
    MI = 4
    PL = 5
    BV = 6
    LI = 7
    UI = 8


@dataclass(kw_only=True)
class Deck:
    """The sections of a file. The rows include those of type N."""

    row_names: list[str]
    row_types: bytes
    column_names: list[str]
    entries: dict[str, Entries]
    """For each of COLUMNS, RHS, RANGES and BOUNDS."""
    set_names: dict[str, list[str]]
    """For each of RHS, RANGES and BOUNDS."""
    marked_columns: list[int] = field(default_factory=list)
    """Those between the markers INTORG and INTEND."""
    objective_row: int | None = None
    maximize: bool = False
    notes: list[str] = field(default_factory=list)
    """The choices made for the user, to be given as warnings."""
