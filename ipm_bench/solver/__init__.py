"""Variants, and the solve: presolve, the interior-point method, postsolve and the check."""

from ipm_bench.seams import OptionError
from ipm_bench.solver.driver import solve
from ipm_bench.solver.result import Result
from ipm_bench.solver.variant import Variant, presets, resolve_variant

__all__ = ["OptionError", "Result", "Variant", "presets", "resolve_variant", "solve"]
