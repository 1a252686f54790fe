"""The rules that turn the sections of an MPS file into an LP. docs/formats.md states them."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from ipm_bench.formats.deck import Bound, Deck, Entries
from ipm_bench.formats.text import LineError, quoted
from ipm_bench.model import LinearProgram, Vector
from ipm_bench.model.program import INFINITE_BOUND

Mask = NDArray[np.bool_]
Effects = dict[Bound, float | None]

# What each type of bound sets a column's lower and upper bound to; None is the line's value.
_LOWER: Effects = {Bound.LO: None, Bound.LI: None, Bound.FX: None}
_LOWER |= {Bound.FR: -np.inf, Bound.MI: -np.inf, Bound.BV: 0.0}
_UPPER: Effects = {Bound.UP: None, Bound.UI: None, Bound.FX: None}
_UPPER |= {Bound.FR: np.inf, Bound.PL: np.inf, Bound.BV: 1.0}


def interpret(deck: Deck) -> LinearProgram:
    """The LP that ``deck`` states. Each choice made on the way is added to ``deck.notes``."""
    types = np.frombuffer(deck.row_types, dtype="S1")
    constraints = types != b"N"
    objective = np.zeros(len(types), dtype=bool)
    if not constraints.all():
        objective[constraints.argmin() if deck.objective_row is None else deck.objective_row] = True

    matrix = _matrix(deck)
    rhs = _first_set(deck, "RHS")
    row_lower, row_upper = _row_bounds(types, rhs, _first_set(deck, "RANGES"))
    lower, upper = _column_bounds(deck, _first_set(deck, "BOUNDS"))
    return LinearProgram(
        A=matrix[np.flatnonzero(constraints)],
        c=objective.astype(float) @ matrix,
        row_lower=row_lower[constraints],
        row_upper=row_upper[constraints],
        lower=lower,
        upper=upper,
        constant=_constant(rhs[objective[rhs["target"]]]),
        maximize=deck.maximize,
        row_names=list(compress(deck.row_names, constraints.tolist())),
        column_names=deck.column_names,
    )


def _matrix(deck: Deck) -> csc_array:
    """All coefficients, those of the N rows too."""
    entries = deck.entries["COLUMNS"]
    if not (finite := np.isfinite(entries["value"])).all():
        raise LineError(int(entries["line"][finite.argmin()]), "a coefficient cannot be infinite")
    shape = len(deck.row_names), len(deck.column_names)
    values, rows, columns = (np.ascontiguousarray(entries[k]) for k in ("value", "target", "owner"))
    matrix = csc_array((values, (rows, columns)), shape=shape)
    if matrix.nnz < len(entries):
        _refuse_repeats(deck, entries, "column", deck.column_names)
    matrix.eliminate_zeros()
    return matrix


def _refuse_repeats(deck: Deck, entries: Entries, what: str, owners: Sequence[str]) -> None:
    keys = entries["owner"].astype(np.int64) * len(deck.row_names) + entries["target"]
    repeated = np.ones(len(keys), dtype=bool)
    repeated[np.unique(keys, return_index=True)[1]] = False
    if repeated.any():
        entry = entries[repeated.argmax()]
        row, owner = deck.row_names[entry["target"]], owners[entry["owner"]]
        raise LineError(
            int(entry["line"]),
            f"duplicate entry: {what} {quoted(owner)} has row {quoted(row)} twice; "
            "keep one value, or add them up",
        )


def _first_set(deck: Deck, section: str) -> Entries:
    entries, names = deck.entries[section], deck.set_names[section]
    if not len(entries):
        return entries
    first = entries["owner"][0]
    if not (used := entries["owner"] == first).all():
        ignored = _listing(names, np.unique(entries["owner"][~used]))
        deck.notes.append(
            f"only the first {section} set, {quoted(names[first])}, is used; ignored: {ignored}"
        )
        entries = entries[used]
    if section != "BOUNDS":
        _refuse_repeats(deck, entries, f"{section} set", names)
    return entries


def _constant(rhs: Entries) -> float:
    """The right-hand side of the objective row is minus the constant."""
    if not len(rhs):
        return 0.0
    if abs(rhs["value"][0]) >= INFINITE_BOUND:
        raise LineError(int(rhs["line"][0]), "the objective's constant cannot be infinite")
    return 0.0 - float(rhs["value"][0])


def _row_bounds(types: NDArray[np.bytes_], rhs: Entries, ranges: Entries) -> tuple[Vector, Vector]:
    b = np.zeros(len(types))
    b[rhs["target"]] = _with_infinities(rhs["value"])
    lower, upper = np.where(types == b"L", -np.inf, b), np.where(types == b"G", np.inf, b)

    rows, r = ranges["target"], _with_infinities(ranges["value"])
    down = (types[rows] == b"L") | ((types[rows] == b"E") & (r < 0))
    step = np.where(down, -np.abs(r), np.abs(r))
    other_end = _with_infinities(np.where(np.isinf(step), 0.0, b[rows]) + step)
    lower[rows[down]] = other_end[down]
    upper[rows[~down]] = other_end[~down]
    return lower, upper


def _column_bounds(deck: Deck, bounds: Entries) -> tuple[Vector, Vector]:
    columns = len(deck.column_names)
    lower, upper = np.zeros(columns), np.full(columns, np.inf)
    integer = np.zeros(columns, dtype=bool)
    integer[deck.marked_columns] = True
    upper[integer] = 1.0
    upper[bounds["target"]] = np.inf
    has_lower = _apply(bounds, _LOWER, lower)
    _apply(bounds, _UPPER, upper)

    if (negative := (upper < 0) & ~has_lower).any():
        lower[negative] = -np.inf
        names = _listing(deck.column_names, np.flatnonzero(negative))
        deck.notes.append(
            f"a negative upper bound with no lower bound makes the lower bound -inf, for {names}"
        )
    integer[bounds["target"][np.isin(bounds["kind"], [Bound.BV, Bound.LI, Bound.UI])]] = True
    if integer.any():
        names = _listing(deck.column_names, np.flatnonzero(integer))
        deck.notes.append(f"integrality is relaxed: the integer columns ({names}) are continuous")
    _note_restated(deck, bounds)
    return lower, upper


def _apply(bounds: Entries, effects: Effects, side: Vector) -> Mask:
    """Set one side of the columns' bounds, the last line winning, and tell which were set."""
    lines = bounds[np.isin(bounds["kind"], list(effects))][::-1]
    columns, last = np.unique(lines["target"], return_index=True)
    kinds, values = lines["kind"][last], _with_infinities(lines["value"][last])
    for kind, implied in effects.items():
        if implied is not None:
            values[kinds == kind] = implied
    side[columns] = values
    given = np.zeros(len(side), dtype=bool)
    given[columns] = True
    return given


def _note_restated(deck: Deck, bounds: Entries) -> None:
    keys = bounds["target"].astype(np.int64) * len(Bound) + bounds["kind"]
    order = np.argsort(keys, kind="stable")
    keys, values = keys[order], bounds["value"][order]
    restated = keys[1:][(keys[1:] == keys[:-1]) & (values[1:] != values[:-1])]
    if len(restated):
        names = _listing(deck.column_names, np.unique(restated // len(Bound)))
        deck.notes.append(f"a bound is given twice, and the last value is used, for {names}")


def _with_infinities(values: Vector) -> Vector:
    return np.where(np.abs(values) >= INFINITE_BOUND, np.copysign(np.inf, values), values)


def _listing(names: Sequence[str], chosen: NDArray[np.integer]) -> str:
    shown = ", ".join(quoted(names[k]) for k in chosen[:3])
    return shown if len(chosen) <= 3 else f"{shown} and {len(chosen) - 3} more"
