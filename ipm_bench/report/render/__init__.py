"""Tables as text, CSV, Markdown or LaTeX."""

import os
import shutil
import sys
from collections.abc import Sequence

from ipm_bench.report.render.latex import as_document, as_latex, labels
from ipm_bench.report.render.markdown import as_markdown
from ipm_bench.report.render.spreadsheet import as_csv
from ipm_bench.report.render.text import as_text
from ipm_bench.report.table import Table

FILE_WIDTH = 200


def render(
    tables: Sequence[Table],
    form: str,
    *,
    decimal_comma: bool = False,
    standalone: bool = False,
    for_stdout: bool = False,
) -> str:
    """The tables in one format, an empty line between two.

    Text ``for_stdout`` takes the width and the bold of the terminal, if there is one.
    """
    if form == "csv":
        layouts = dict.fromkeys(table.layout for table in tables)
        alike = [[table for table in tables if table.layout == layout] for layout in layouts]
        return "\n".join(as_csv(same, decimal_comma=decimal_comma) for same in alike)
    if form == "markdown":
        return "\n".join(as_markdown(table, decimal_comma=decimal_comma) for table in tables)
    if form == "latex":
        pairs = zip(tables, labels(tables), strict=True)
        body = "\n".join(as_latex(*pair, decimal_comma=decimal_comma) for pair in pairs)
        return as_document(body) if standalone else body
    terminal = for_stdout and sys.stdout.isatty()
    width = shutil.get_terminal_size().columns if terminal else FILE_WIDTH
    bold = terminal and os.environ.get("TERM") != "dumb"
    return "\n".join(
        as_text(t, decimal_comma=decimal_comma, width=width, bold=bold) for t in tables
    )
