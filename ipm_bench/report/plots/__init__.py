"""Plots: ``curves`` computes what they show, and ``drawing`` draws it."""

import warnings
from collections.abc import Sequence
from fnmatch import fnmatchcase

from ipm_bench.model import InputError, InputWarning, suggestion
from ipm_bench.report.comparison import Comparison
from ipm_bench.report.plots import curves, drawing

MOST_ROWS = 4
"""A figure with a row for each LP holds this many, unless the LPs are named."""
MOST_NAMED_ROWS = 24


class NothingToPlot(InputError):
    """The runs lack what the plot needs."""


def plot(
    comparison: Comparison,
    kind: str,
    form: str,
    *,
    by: str | None = None,
    patterns: Sequence[str] = (),
) -> bytes:
    """A plot as pdf, svg or png, or its numbers as csv, of the LPs that match the patterns."""
    instances = _matching(comparison, patterns)
    if kind == "profile":
        panel = curves.profile(comparison, instances, by or "time")
        if not panel.curves:
            raise NothingToPlot(f"{comparison.title}: no LP has been run by every variant")
        if form == "csv":
            return curves.panels_csv([panel]).encode()
        return drawing.draw_profile(comparison, panel, form)
    if kind == "time":
        if not (totals := curves.phase_times(comparison, instances)):
            raise NothingToPlot(f"{comparison.title}: no LP has been solved by every variant")
        if form == "csv":
            return curves.phases_csv(totals).encode()
        count = len(set(instances) & set(comparison.solved_by_all))
        return drawing.draw_phases(comparison, totals, count, form)
    rows = _rows(comparison, kind, instances, by)
    if form == "csv":
        return curves.panels_csv([panel for row in rows for panel in row]).encode()
    rows = _longest(rows, MOST_NAMED_ROWS if patterns else MOST_ROWS)
    return drawing.draw_panels(comparison, rows, form)


def _matching(comparison: Comparison, patterns: Sequence[str]) -> list[str]:
    chosen: set[str] = set()
    for pattern in patterns:
        names = [n for n in comparison.instances if n == pattern or fnmatchcase(n, pattern)]
        if not names:
            hint = suggestion(pattern, comparison.instances)
            raise InputError(f"{comparison.title} has no instance '{pattern}'; {hint}")
        chosen.update(names)
    return [name for name in comparison.instances if name in chosen or not patterns]


def _rows(
    comparison: Comparison, kind: str, instances: Sequence[str], by: str | None
) -> list[list[curves.Panel]]:
    """A row of panels for each LP, without the rows and columns that have no curve."""
    panels = curves.convergence if kind == "convergence" else curves.fill
    rows = [panels(comparison, name, [by] if by else ["iterations", "time"]) for name in instances]
    rows = [row for row in rows if any(panel.curves for panel in row)]
    if not rows:
        needed = (
            "an iteration log" if kind == "convergence" else "a log of η, fill or CG iterations"
        )
        raise NothingToPlot(f"{comparison.title}: no run has {needed}")
    used = {panel.y for row in rows for panel in row if panel.curves}
    return [[panel for panel in row if panel.y in used] for row in rows]


def _longest(rows: list[list[curves.Panel]], most: int) -> list[list[curves.Panel]]:
    """The LPs with the most iterations, in their order."""
    if len(rows) <= most:
        return rows
    warnings.warn(
        f"the figure has the {most} LPs with the most iterations, of {len(rows)}; "
        "choose others with --instance",
        InputWarning,
        stacklevel=3,
    )
    points = [sum(len(curve.x) for panel in row for curve in panel.curves) for row in rows]
    return [rows[i] for i in sorted(sorted(range(len(rows)), key=lambda i: -points[i])[:most])]
