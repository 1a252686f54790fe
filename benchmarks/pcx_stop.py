"""A run as the papers would have measured it: up to PCx's test.

Our loop goes on to a stricter test, and may then need a proof. Neither is a paper's method, and an
iterative solve pays far more for those last iterations than a direct one.
"""

from dataclasses import replace

import pandas as pd

from ipm_bench.model import InputError, Status
from ipm_bench.report.comparison import Comparison, Repeats
from ipm_bench.solver.attempt import Purpose
from ipm_bench.store import RunRecord

ITERATIONS = "pcx_iterations_strict"


def converged(outcome: Repeats) -> bool:
    """Whether the iterates met PCx's test, or ours first. A proof after a stall does not count."""
    last = outcome.figure(ITERATIONS)
    if last is not None and last < outcome.record.iterations:
        return True
    if not outcome.solved:
        return False
    history = outcome.record.stats.get("attempt_history", ())
    own = [attempt for attempt in history if Purpose(attempt["purpose"]).own]
    return not own or own[-1]["ending"] == Status.OPTIMAL


def measured(runs: Comparison | None, lp: str, variant: str, figure: str) -> list[float]:
    """The figure in each repeat that has one."""
    records = runs[lp, variant].repeats if runs else ()
    values = (_FIGURES[figure](_log(runs, record)) for record in records)
    return [float(value) for value in values if pd.notna(value)]


def timed_to_the_test(runs: Comparison) -> Comparison:
    """The same runs with their times up to PCx's test, and a stall before it as a failure."""

    def cut(record: RunRecord) -> RunRecord:
        if not record.status.definite:
            return record
        if not converged(Repeats([record])):
            return record.model_copy(update={"status": Status.STALLED})
        seconds = float(_FIGURES["seconds"](_log(runs, record)))
        return record.model_copy(update={"seconds": seconds})

    return Comparison(replace(runs.experiment, records=list(map(cut, runs.records))))


def _log(runs: Comparison, record: RunRecord) -> pd.DataFrame:
    if (log := runs.experiment.log(record)) is None:
        raise InputError(f"{runs.title}: the log of {record.run_id} is missing")
    return log[log["iteration"] <= record.stats[ITERATIONS]]


_FIGURES = {
    "iterations": lambda log: log["iteration"].max(),
    "seconds": lambda log: log["seconds"].max(),
    "cg_in_phase_2": lambda log: log["cg_iterations"][log["phase"] == 2].mean(),
}
