"""The catalogue: the published instances, with their sizes, optima and sources."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

COLLECTIONS = ("netlib", "kennington", "pds", "meszaros", "nug", "qaplib", "infeasible")
"""A bare name that two collections share means the one that comes first here."""


@dataclass(frozen=True, kw_only=True)
class Entry:
    """What is known of a published instance. What is not known is None."""

    collection: str
    name: str
    rows: int | None
    columns: int | None
    nonzeros: int | None
    status: str | None
    objective: float | None
    """In the file's own sense, with its constant."""
    source: str
    """Where the status and the objective come from."""
    urls: tuple[str, ...]
    """Where the file is published, best first."""

    @property
    def spec(self) -> str:
        return f"{self.collection}/{self.name}"


@cache
def catalogue() -> tuple[Entry, ...]:
    """Every entry, in the order of the collections."""
    with Path(__file__).with_name("catalogue.csv").open(encoding="utf-8", newline="") as stream:
        entries = [_entry(line) for line in csv.DictReader(stream)]
    return tuple(sorted(entries, key=lambda entry: COLLECTIONS.index(entry.collection)))


def find_entry(spec: str) -> Entry | None:
    """The entry meant by ``name`` or ``collection/name``, in any case of letters."""
    return next((entry for entry in catalogue() if spec.lower() in (entry.name, entry.spec)), None)


def _entry(line: dict[str, str]) -> Entry:
    rows, columns, nonzeros = (
        int(line[key]) if line[key] else None for key in ("rows", "columns", "nonzeros")
    )
    return Entry(
        collection=line["collection"],
        name=line["name"],
        rows=rows,
        columns=columns,
        nonzeros=nonzeros,
        status=line["status"] or None,
        objective=float(line["objective"]) if line["objective"] else None,
        source=line["source"],
        urls=tuple(line["urls"].split()),
    )
