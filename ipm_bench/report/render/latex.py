"""Tables in LaTeX, for booktabs and longtable alone."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from ipm_bench.report.render.plain import cell_text, column_widths, cut, note_text
from ipm_bench.report.render.tex_text import escaped
from ipm_bench.report.table import Cell, Mark, Table

# Widths are in digits, each half an em.
_LINE = 116
"""What a 16 cm line holds in the smallest of these types. A wider table is cut."""
_GAP = 1.6
_SMALLER = (r"\small", r"\footnotesize", r"\scriptsize")
_HEAD_LINES = 9
_UNBROKEN = 20
"""A table of up to this many lines is kept on one page."""
_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage{booktabs}
\usepackage{longtable}
\setlength{\textwidth}{17cm}
\setlength{\oddsidemargin}{-0.54cm}
\setlength{\textheight}{24.5cm}
\setlength{\topmargin}{-1.5cm}
\begin{document}
"""


def as_document(fragments: str) -> str:
    return f"{_PREAMBLE}\n{fragments}\n\\end{{document}}\n"


def as_latex(table: Table, label: str, *, decimal_comma: bool = False) -> str:
    """A fragment that takes the largest type that fits the line of the document it is put in."""
    parts = cut(table, lambda indices: _width(table.only(indices)) <= _LINE)
    ems = math.ceil(max(map(_width, parts)) / 2)
    lines = [
        r"\begingroup",
        "".join(rf"\ifdim\linewidth<{ems}em {size}\fi" for size in _SMALLER),
        r"\setlength{\tabcolsep}{0.4em}\setlength{\LTcapwidth}{\linewidth}",
    ]
    for number, part in enumerate(parts):
        caption = (
            rf"\caption{{{escaped(table.heading)} ({escaped(table.experiment)})}}\label{{{label}}}"
        )
        if number:
            lines.append(r"\addtocounter{table}{-1}")
            caption = r"\caption[]{(continued)}"
        lines += _longtable(part, caption, decimal_comma)
    if table.notes:
        lines.append(r"\vspace{-\LTpost}\nopagebreak\smallskip\footnotesize\raggedright")
        lines += [rf"\noindent {escaped(note_text(n, decimal_comma))}\par" for n in table.notes]
        lines.append(r"\bigskip")
    return "\n".join([*lines, r"\endgroup"]) + "\n"


def labels(tables: Sequence[Table]) -> list[str]:
    """``tab:experiment-layout`` for each table, with a number where two would be the same."""
    found: list[str] = []
    for table in tables:
        words = re.findall(r"[A-Za-z0-9]+", f"{table.experiment} {table.layout}")
        label = "tab:" + "-".join(words)
        found.append(f"{label}-{len(found) + 1}" if label in found else label)
    return found


def _longtable(table: Table, caption: str, decimal_comma: bool) -> Iterator[str]:
    heading = list(_heading(table))
    count = len(table.rows) + len(table.footer)
    room = _HEAD_LINES + (count if count <= _UNBROKEN else 3)
    yield rf"\par\penalty0 \ifdim\dimexpr\pagegoal-\pagetotal<{room}\baselineskip \newpage\fi"
    yield rf"\begin{{longtable}}{{{''.join('l' if c.left else 'r' for c in table.columns)}}}"
    yield from [rf"{caption} \\", *heading, r"\endfirsthead"]
    yield from [r"\caption[]{(continued)} \\", *heading, r"\endhead", r"\bottomrule", r"\endfoot"]
    for index, row in enumerate([*table.rows, *table.footer]):
        if index == len(table.rows):
            yield r"\midrule"
        yield _line([_cell(cell, decimal_comma) for cell in row])
    yield r"\end{longtable}"


def _heading(table: Table) -> Iterator[str]:
    yield r"\toprule"
    groups = table.groups()
    if any(group for group, _ in groups):
        yield _line([rf"\multicolumn{{{len(s)}}}{{c}}{{{escaped(group)}}}" for group, s in groups])
        yield "".join(rf"\cmidrule(lr){{{s.start + 1}-{s.stop}}}" for group, s in groups if group)
    yield _line([escaped(column.title) + _marks(column.marks) for column in table.columns])
    yield r"\midrule"


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cell(cell: Cell, decimal_comma: bool) -> str:
    text = escaped(cell_text(cell, decimal_comma))
    if cell.number is not None:
        text = re.sub(r"e\+?(-?)0*(\d+)$", r"$\\cdot10^{\1\2}$", re.sub("^-", "$-$", text))
    if cell.best or cell.failure:
        text = rf"\textbf{{{text}}}" if cell.best else rf"\textit{{{text}}}"
    return text + _marks(cell.marks)


def _marks(marks: Sequence[Mark]) -> str:
    return rf"\textsuperscript{{{escaped(''.join(marks))}}}" if marks else ""


def _width(table: Table) -> float:
    lengths = [[_length(column.title) + len(column.marks) for column in table.columns]]
    lengths += [
        [_length(cell_text(c, False)) * (1.15 if c.best else 1) + len(c.marks) for c in row]
        for row in (*table.rows, *table.footer)
    ]
    return sum(width + _GAP for width in column_widths(table, lengths, _GAP))


@lru_cache(maxsize=4096)
def _length(text: str) -> float:
    """About how many digits wide a text is set."""
    narrow = sum(char in " .,:;'-ijltfr()" for char in text)
    wide = sum(char.isupper() or char in "mw%±&#<>=+@" for char in text)
    powers, code_points = len(re.findall(r"\de[+-]", text)), escaped(text).count("U+")
    return len(text) - 0.3 * narrow + 0.6 * wide + 0.5 * powers + 8 * code_points
