"""Columns that hold a figure for each LP."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ipm_bench.report.comparison import Comparison
from ipm_bench.report.notes import failure_cell, variant_marks
from ipm_bench.report.published import Paper
from ipm_bench.report.table import Cell, Column, seconds_spec


@dataclass(frozen=True)
class Series:
    column: Column
    cells: Mapping[str, Cell]
    """By instance."""
    summed: bool = False
    rival: bool = False
    """Whether it competes with the others of its group: for bold, and in the line of ratios."""
    baseline: bool = False

    def __getitem__(self, instance: str) -> Cell:
        return self.cells.get(instance, Cell())


def rivals(comparison: Comparison, name: str, group: str, spec: str = "") -> list[Series]:
    """A figure of each variant, lower being better. A failure shows in place of the figure."""

    def cell(instance: str, variant: str) -> Cell:
        outcome = comparison[instance, variant]
        if outcome.failure:
            return failure_cell(outcome.failure)
        spread = outcome.spread if name == "seconds" else None
        return Cell(outcome.figure(name), spec, spread=spread)

    return [
        Series(
            variant_column(comparison, name, group, variant),
            {instance: cell(instance, variant) for instance in comparison.instances},
            summed=True,
            rival=True,
            baseline=variant == comparison.baseline,
        )
        for variant in comparison.variants
    ]


def iterations(comparison: Comparison, paper: Paper | None) -> list[Series]:
    """Iterations; beside a paper's, also as PCx's own stopping test would have counted them."""
    series = rivals(comparison, "iterations", "Iterations")
    if paper and paper.figures and comparison.having("pcx_iterations_strict"):
        series += rivals(comparison, "pcx_iterations_strict", "By PCx's test")
    return series


def times(comparison: Comparison) -> list[Series]:
    spec = seconds_spec([run.seconds for run in comparison.records if run.status.definite])
    return rivals(comparison, "seconds", "Time (s)", spec)


def counter(
    comparison: Comparison, name: str, group: str, spec: str = "", *, summed: bool = False
) -> list[Series]:
    """A counter, for each variant that reports it."""
    return [
        Series(
            variant_column(comparison, name, group, variant),
            {lp: Cell(comparison[lp, variant].figure(name), spec) for lp in comparison.instances},
            summed,
        )
        for variant in comparison.having(name)
    ]


def published(paper: Paper | None, layout: str) -> Sequence[Series]:
    """The paper's own columns for a layout."""
    if paper is None:
        return []
    return [
        Series(
            Column(f"published.{key}", title, figures.group),
            {lp: Cell(row.get(key), figures.spec) for lp, row in paper.figures.items()},
            summed=figures.summed or figures.rivals,
            rival=figures.rivals,
            baseline=figures.rivals and position == 0,
        )
        for figures in paper.layouts[layout]
        for position, (key, title) in enumerate(figures.columns.items())
    ]


def variant_column(comparison: Comparison, name: str, group: str, variant: str) -> Column:
    return Column(f"{name}.{variant}", variant, group, marks=variant_marks(comparison, variant))
