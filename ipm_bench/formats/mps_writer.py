"""Writes MPS that reads back as the same LP, and leans on as few conventions as it can."""

import bz2
import gzip
import lzma
import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from itertools import count, islice
from math import inf, isinf, nextafter
from pathlib import Path
from typing import IO, Any

from ipm_bench.formats.output import atomic_write
from ipm_bench.formats.text import quoted
from ipm_bench.model import InputError, InputWarning, LinearProgram
from ipm_bench.model.program import INFINITE_BOUND

_NAME_WIDTH, _NUMBER_WIDTH = 8, 12  # of the fields of fixed format
_COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": lambda stream: gzip.GzipFile("", "wb", 6, stream, mtime=0),
    ".bz2": lambda stream: bz2.open(stream, "wb"),  # noqa: SIM115
    ".xz": lambda stream: lzma.open(stream, "wb", preset=2),  # noqa: SIM115
}
_BREAKS_A_NAME = re.compile(r"[\x00-\x20\xa0\ufeff]")
_NO_NAMES = ("", "$", "*", "'MARKER'")


@dataclass(frozen=True)
class _Row:
    type: str
    rhs: float
    range: float | None = None


def write_mps(path: str | os.PathLike[str], lp: LinearProgram) -> None:
    """Write ``lp``, compressed if the suffix is .gz, .bz2 or .xz.

    The fields stand in the columns of fixed format while they fit, and always have blanks between
    them. Names keep their blanks only if every field fits; otherwise they are changed, with a
    warning.
    """
    row_names = [lp.row_name(i) for i in range(lp.rows)]
    column_names = [lp.column_name(j) for j in range(lp.columns)]
    rows = list(map(_row, row_names, lp.row_lower.tolist(), lp.row_upper.tolist()))
    blanks = _can_keep_blanks(lp, rows, row_names + column_names)
    lines = _lines(
        lp, rows, _usable("row", row_names, blanks), _usable("column", column_names, blanks)
    )
    compressor = _COMPRESSORS.get(Path(path).suffix.lower(), nullcontext)
    with atomic_write(path, "wb") as file, compressor(file) as stream:
        while batch := "".join(islice(lines, 10_000)):
            stream.write(batch.encode())


def _row(name: str, lower: float, upper: float) -> _Row:
    if lower == upper:
        return _Row("E", lower)
    if lower == -inf:
        return _Row("L", upper)  # a free row too, since readers drop rows of type N
    if upper == inf:
        return _Row("G", lower)
    if lower > upper:
        raise InputError(f"row {quoted(name)} has crossed bounds, which MPS cannot state")
    # A reader adds the range to one end: look for a range that gives the other end exactly.
    width = upper - lower
    for r in (float(f"{width:.12g}"), width, nextafter(width, inf), nextafter(width, 0)):
        if lower + r == upper:
            return _Row("G", lower, r)
        if upper - r == lower:
            return _Row("L", upper, r)
    return _Row("G", lower, width) if abs(lower) < abs(upper) else _Row("L", upper, width)


def _number(value: float) -> str:
    """The shortest text that reads back as ``value``."""
    text = repr(max(-INFINITE_BOUND, min(value, INFINITE_BOUND)) if isinf(value) else value)
    if len(text) > _NUMBER_WIDTH and abs(value) < 1:
        text = re.sub(r"^(-?)0\.", r"\1.", text)
    return text.removesuffix(".0")


def _can_keep_blanks(lp: LinearProgram, rows: list[_Row], names: list[str]) -> bool:
    """Whether names have blanks, and the file can be in fixed format, which allows them."""
    if not any(" " in name for name in names):
        return False
    if any(len(name) > _NAME_WIDTH or name != name.strip().lstrip("$") for name in names):
        return False
    numbers = {-lp.constant, *(row.rhs for row in rows), *(row.range or 0.0 for row in rows)}
    numbers.update(*(vector.tolist() for vector in (lp.A.data, lp.c, lp.lower, lp.upper)))
    return all(len(_number(value)) <= _NUMBER_WIDTH for value in numbers)


def _usable(what: str, names: list[str], blanks: bool) -> list[str]:
    """The names, with those changed that are repeated or that a reader would split."""
    taken, seen, serial = set(names), set(), count(2)
    usable, changed = [], []
    for name in names:
        new = _BREAKS_A_NAME.sub(lambda m: " " if blanks and m[0] == " " else "_", name)
        if new != name or name in seen or name in _NO_NAMES:
            stem = new = "_" if new in _NO_NAMES else new
            while new in taken:
                suffix = f"_{next(serial)}"
                new = (stem[: _NAME_WIDTH - len(suffix)] if blanks else stem) + suffix
            taken.add(new)
            changed.append(f"{quoted(name)} is now {quoted(new)}")
        seen.add(new)
        usable.append(new)
    if changed:
        message = f"{len(changed)} {what} name(s) cannot stand in this MPS file: {changed[0]}"
        warnings.warn(message + (", and so on" * (len(changed) > 1)), InputWarning, stacklevel=3)
    return usable


def _fresh(stem: str, taken: Sequence[str]) -> str:
    """A name that is not taken: some readers tell a set from a row or column by its name."""
    used = set(taken)
    return next(name for k in count() if (name := f"{stem}{k or ''}") not in used)


def _line(kind: str, owner: str, target: str, value: float | None = None) -> str:
    if value is None:
        return f" {kind:2} {owner:8}  {target}\n"
    return f" {kind:2} {owner:8}  {target:8}  {_number(value):>12}\n"


def _lines(
    lp: LinearProgram, rows: list[_Row], row_names: list[str], column_names: list[str]
) -> Iterator[str]:
    objective = _fresh("OBJ", row_names)
    yield f"NAME          {_BREAKS_A_NAME.sub('_', lp.name) or 'LP'}\n"
    if lp.maximize:
        yield "OBJSENSE\n    MAX\n"
    yield f"ROWS\n N  {objective}\n"
    named_rows = list(zip(row_names, rows, strict=True))
    yield from (f" {row.type}  {name}\n" for name, row in named_rows)
    yield "COLUMNS\n"
    yield from _column_lines(lp, objective, row_names, column_names)
    yield "RHS\n"
    vector = _fresh("RHS", row_names)
    if lp.constant:
        yield _line("", vector, objective, -lp.constant)
    yield from (_line("", vector, name, row.rhs) for name, row in named_rows if row.rhs)
    if ranged := [(name, row.range) for name, row in named_rows if row.range is not None]:
        yield "RANGES\n"
        vector = _fresh("RNG", row_names)
        yield from (_line("", vector, name, width) for name, width in ranged)
    if lp.lower.any() or (lp.upper < inf).any():
        yield "BOUNDS\n"
        vector = _fresh("BND", column_names)
        for name, *bounds in zip(column_names, lp.lower.tolist(), lp.upper.tolist(), strict=True):
            yield from (_line(kind, vector, name, value) for kind, value in _bounds(*bounds))
    yield "ENDATA\n"


def _column_lines(
    lp: LinearProgram, objective: str, row_names: list[str], column_names: list[str]
) -> Iterator[str]:
    starts, indices, values = lp.A.indptr.tolist(), lp.A.indices.tolist(), lp.A.data.tolist()
    for j, (name, cost) in enumerate(zip(column_names, lp.c.tolist(), strict=True)):
        if cost or starts[j] == starts[j + 1]:  # an empty column needs a line to exist
            yield _line("", name, objective, cost)
        for p in range(starts[j], starts[j + 1]):
            yield _line("", name, row_names[indices[p]], values[p])


def _bounds(lower: float, upper: float) -> Iterator[tuple[str, float | None]]:
    if lower == upper:
        yield "FX", lower
    elif (lower, upper) == (-inf, inf):
        yield "FR", None
    else:
        if lower == -inf:
            yield "MI", None
        elif lower or upper < 0:  # a negative UP alone would free the lower bound
            yield "LO", lower
        if upper < inf:
            yield "UP", upper
