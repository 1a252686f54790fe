"""A supernodal factorisation without BLAS 3, in the style of the one in PCx.

Ng and Peyton, "Block sparse Cholesky algorithms on advanced uniprocessor computers".
"""

import numpy as np
from numpy.typing import NDArray

from ipm_bench.linalg.arrays import Vector
from ipm_bench.linalg.cholesky._panels import Storage
from ipm_bench.linalg.cholesky._substitution import Substitution
from ipm_bench.linalg.cholesky.schedules import for_substitution
from ipm_bench.linalg.cholesky.supernodes import lay_out
from ipm_bench.linalg.normal import NormalMatrix, NormalPattern
from ipm_bench.linalg.ordering.symbolic import Analysis
from ipm_bench.linalg.threads import current_team
from ipm_bench.linalg.unrolled import _unrolled


class UnrolledCholesky:
    """Left-looking, on one thread, with PCx's replacement of tiny pivots."""

    def __init__(self, pattern: NormalPattern, analysis: Analysis) -> None:
        self._panels = lay_out(pattern.graph, analysis, pattern.rows)
        self._storage, schedule = Storage(self._panels), for_substitution(self._panels)
        self._substitution = Substitution(self._storage, *schedule, current_team())
        self.matrix = NormalMatrix(pattern, self._panels.order)

    def factor(self, values: Vector, tiny: Vector) -> NDArray[np.bool_]:
        return _unrolled.factorize(self._storage, self._panels, self.matrix, values, tiny)

    def solve(self, rhs: Vector) -> Vector:
        if rhs.ndim == 1:
            return self._substitution.solve(rhs)
        solved = np.empty(rhs.shape)
        for k, column in enumerate(np.ascontiguousarray(rhs.T)):
            solved[:, k] = self._substitution.solve(column)
        return solved
