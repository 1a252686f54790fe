"""The complete Cholesky factor of AΘAᵀ, and its treatment of pivots."""

import numpy as np

from ipm_bench.linalg.cholesky import Cholesky, SupernodalCholesky
from ipm_bench.linalg.cholmod import Cholmod
from ipm_bench.linalg.normal import NormalPattern
from ipm_bench.linalg.symbolic import Analysis
from ipm_bench.model import Indices, Vector
from ipm_bench.seams import NewtonFailure

# Shares of a row's diagonal entry in AΘAᵀ.
_DEPENDENT = 1e-11  # with Θ = I, a smaller pivot means that the row depends on earlier ones
_ROUND_OFF = 1e-16  # a smaller pivot has no correct digit
_SHIFT = 1e-15  # added, so that few pivots are lost to round-off
_BORDERED_SHIFT = 1e-12  # without its dense columns the matrix may be singular


class CompleteFactor:
    """The factorisation for Θ = I shows which rows are dependent; they stay out from then on."""

    def __init__(self, pattern: NormalPattern, analysis: Analysis, backend: str) -> None:
        self.pattern, self.analysis = pattern, analysis
        kind = Cholmod if backend == "cholmod" else SupernodalCholesky
        self._cholesky: Cholesky = kind(pattern, analysis)
        self._squares = None if pattern.border is None else pattern.border**2
        self._dependent = np.empty(0, np.intp)
        self.solve = self._cholesky.solve
        self.tiny_pivots = 0
        """How many the last factorisation replaced, beside those of the dependent rows."""

    @property
    def dependent_rows(self) -> Indices:
        return self._cholesky.matrix.order[self._dependent]

    def factor(self, theta: Vector, *, identity: bool = False) -> None:
        """Factorise. ``identity`` says that Θ = I."""
        matrix, find_dependent = self._cholesky.matrix, identity and self._squares is None
        values = matrix.form(theta)
        diagonal = values[matrix.diagonal]
        tiny = (_DEPENDENT if find_dependent else _ROUND_OFF) * np.abs(diagonal)
        tiny[self._dependent] = np.inf
        if self._squares is not None:
            rows = matrix.position[: self.pattern.rows]
            whole = diagonal[rows] + self._squares @ theta[self.pattern.dense]
            diagonal[rows] += _BORDERED_SHIFT * whole
        values[matrix.diagonal] = (1 + _SHIFT) * diagonal
        try:
            replaced = self._cholesky.factor(values, tiny).nonzero()[0]
        except ArithmeticError as error:
            raise NewtonFailure(str(error)) from error
        if find_dependent:
            self._dependent = replaced
        self.tiny_pivots = len(replaced) - len(self._dependent)
