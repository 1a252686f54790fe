"""Products with a sparse matrix."""

from ipm_bench.linalg._products import Operator

__all__ = ["Operator"]
