"""Presolve and postsolve, the dual of an LP, the standard form, and scaling."""

from ipm_bench.presolve.dual import dualize
from ipm_bench.presolve.levels import Level, presolve
from ipm_bench.presolve.presolved import Presolved

__all__ = ["Level", "Presolved", "dualize", "presolve"]
