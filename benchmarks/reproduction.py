"""Rewrite the tables of docs/reproduction.md from the records in results/reference/.

A region of the page runs from a line ``<!-- table EXPERIMENT LAYOUT -->`` to the next line
``<!-- end -->``. LAYOUT is a layout of ``ipm-bench table``, set beside the paper's figures, or
``claims``: each variant against the baseline, and the paper's own result on the same LPs.
With ``--check``, nothing is written, and the exit code is 1 if the page is out of date.
"""

import argparse
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from ipm_bench.model import InputError
from ipm_bench.report import comparison_in, render, tables_of
from ipm_bench.report.comparison import Comparison
from ipm_bench.report.published import Paper, paper_for
from ipm_bench.report.table import Cell, Column, Row, Table

ROOT = Path(__file__).resolve().parents[1]
REGION = re.compile(r"^(<!-- table (\S+) (\S+) -->\n).*?^(<!-- end -->)", re.MULTILINE | re.DOTALL)
FIGURES = {"iterations": "Iterations", "seconds": "Time"}


def regenerated(page: str, results: Path) -> str:
    def region(match: re.Match[str]) -> str:
        opening, experiment, layout, closing = match.groups()
        comparison = comparison_in(results / experiment)
        if layout == "claims":
            tables = [claims(comparison)]
        else:
            published = paper_for(comparison, layout) is not None
            tables = tables_of(comparison, [layout], published=published)
        return f"{opening}\n{render(tables, 'markdown')}\n{closing}"

    return REGION.sub(region, page)


def claims(comparison: Comparison) -> Table:
    columns = [Column("method", "Method", left=True), Column("lps", "LPs")]
    for key, group in FIGURES.items():
        columns += [Column(f"{key}_ratio", "ratio", group), Column(f"{key}_lower", "lower", group)]
    rows = list(ours(comparison))
    if paper := paper_for(comparison):
        whole = [name for name, row in paper.figures.items() if "failed" not in row.values()]
        shared = [name for name in comparison.solved_by_all if name in whole]
        if shared and len(shared) < len(whole):
            rows += theirs(paper, shared, "published, on our LPs")
        rows += theirs(paper, whole, "published")
    notes = [
        f"Ours are against {comparison.baseline}, on the LPs that both solved; the published ones "
        "are against the paper's baseline. A ratio is of totals; lower is the share of LPs."
    ]
    return Table(comparison.title, "claims", "against the baseline", columns, rows, notes=notes)


def ours(comparison: Comparison) -> Iterator[Row]:
    base = comparison.baseline
    for variant in comparison.variants:
        pairs = [(comparison[lp, variant], comparison[lp, base]) for lp in comparison.instances]
        pairs = [(new, old) for new, old in pairs if new.solved and old.solved]
        if variant != base and pairs:
            row = [Cell(variant), Cell(len(pairs))]
            for key in FIGURES:
                row += against([(new.figure(key), old.figure(key)) for new, old in pairs])
            yield row


def theirs(paper: Paper, instances: Sequence[str], label: str) -> Iterator[Row]:
    """A line for each of the paper's methods but the first, which is its baseline."""
    titles = {
        key.removeprefix("iterations_"): title
        for groups in paper.layouts.values()
        for group in groups
        for key, title in group.columns.items()
        if key.startswith("iterations_")
    }
    lines = [paper.figures[name] for name in instances]
    methods = list(titles)
    for method in methods[1:]:
        row = [Cell(f"{titles[method]}, {label}"), Cell(len(lines))]
        for key in FIGURES:
            row += against(
                [(x.get(f"{key}_{method}"), x.get(f"{key}_{methods[0]}")) for x in lines]
            )
        yield row


def against(pairs: Sequence[tuple]) -> list[Cell]:
    """The ratio of the totals of (new, old) pairs, and the share in which the new is lower."""
    if any(None in pair for pair in pairs):
        return [Cell(), Cell()]
    ratio = sum(new for new, _ in pairs) / sum(old for _, old in pairs)
    return [Cell(ratio, ".3f"), Cell(sum(new < old for new, old in pairs) / len(pairs), ".0%")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", nargs="?", type=Path, default=ROOT / "docs" / "reproduction.md")
    parser.add_argument("--results", type=Path, default=ROOT / "results" / "reference")
    parser.add_argument("--check", action="store_true")
    arguments = parser.parse_args()
    try:
        old = arguments.page.read_text(encoding="utf-8")
        new = regenerated(old, arguments.results)
    except (InputError, OSError) as error:
        parser.error(str(error))
    if not arguments.check:
        arguments.page.write_text(new, encoding="utf-8")
    elif new != old:
        sys.exit(f"{arguments.page} is out of date: run benchmarks/reproduction.py")


if __name__ == "__main__":
    main()
