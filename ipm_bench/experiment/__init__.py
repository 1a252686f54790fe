"""The laboratory: from a config to isolated runs, and from their records to a folder.

Only the reading side is imported here, so that printing a table does not load the solver.
"""

from ipm_bench.experiment.record import RunRecord
from ipm_bench.experiment.store import StoredExperiment, find_experiments, load_results

__all__ = ["RunRecord", "StoredExperiment", "find_experiments", "load_results"]
