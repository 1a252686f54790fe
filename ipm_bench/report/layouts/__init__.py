"""The layouts. Each makes a table of a comparison, with a paper's figures beside it if given."""

from collections.abc import Callable, Mapping

from ipm_bench.report.comparison import Comparison
from ipm_bench.report.layouts import methods, residual, runs, sizes, summary
from ipm_bench.report.published import Paper
from ipm_bench.report.table import Table

LAYOUTS: Mapping[str, Callable[[Comparison, Paper | None], Table]] = {
    "summary": summary.summary,
    "runs": runs.runs,
    "counters": runs.counters,
    "problems": sizes.problems,
    "two_phase": methods.two_phase,
    "fill": sizes.fill,
    "residual": residual.residual,
    "fewer_iterations": methods.fewer_iterations,
    "hybrid": methods.hybrid,
    "shifts": methods.shifts,
}
