"""The Newton system by a complete Cholesky factorisation."""

from importlib.util import find_spec
from math import sqrt
from typing import Literal

import numpy as np
from pydantic import Field, field_validator

from ipm_bench.linalg.cholesky import Cholesky, SupernodalCholesky
from ipm_bench.linalg.cholmod import Cholmod
from ipm_bench.linalg.dense_columns import pcx_dense_columns
from ipm_bench.linalg.normal import NormalPattern
from ipm_bench.linalg.ordering import Ordering, order_pattern
from ipm_bench.linalg.products import Operator
from ipm_bench.linalg.symbolic import Analysis
from ipm_bench.model import StandardForm, Vector
from ipm_bench.seams import Counters, NewtonFailure, Options, Part, Progress, Step, Work, register

# Shares of a row's diagonal entry in AΘAᵀ.
_DEPENDENT = 1e-11  # with Θ = I, a smaller pivot means that the row depends on earlier ones
_ROUND_OFF = 1e-16  # a smaller pivot has no correct digit
_SHIFT = 0.0
_BORDERED_SHIFT = 1e-12  # without its dense columns the matrix may be singular


class DirectOptions(Options):
    backend: Literal["supernodal", "cholmod"] = Field(
        "supernodal", description="The built-in factorisation, or CHOLMOD through scikit-sparse."
    )
    ordering: Ordering = Field(
        "best", description="Minimum degree, minimum fill, METIS, or the one of fewest flops."
    )
    dense_columns: Literal["pcx", "none"] = Field(
        "pcx", description="The rule for keeping columns out of AΘAᵀ."
    )
    refinement: int = Field(
        10, ge=0, description="Most conjugate gradient steps spent on improving one solve."
    )

    @field_validator("backend")
    @classmethod
    def _installed(cls, backend: str) -> str:
        if backend == "cholmod" and find_spec("sksparse") is None:
            raise ValueError("cholmod needs scikit-sparse: install ipm-bench's extra 'cholmod'")
        return backend


def analyse_problem(
    problem: StandardForm, options: DirectOptions
) -> tuple[NormalPattern, Analysis]:
    """Set the dense columns aside and order the rest. Nothing is factorised."""
    dense = pcx_dense_columns(problem.A) if options.dense_columns == "pcx" else None
    pattern = NormalPattern(problem.A, dense)
    return pattern, order_pattern(pattern, options.ordering)


@register("newton", "direct")
class Direct(Part):
    """A complete Cholesky factor of AΘAᵀ, with iterative refinement.

    The factorisation for Θ = I shows which rows are dependent, and they stay out from then on.
    """

    Options = DirectOptions

    def __init__(
        self,
        problem: StandardForm,
        options: DirectOptions,
        analysed: tuple[NormalPattern, Analysis] | None = None,
    ) -> None:
        super().__init__(problem, options)
        self.pattern, self.analysis = analysed or analyse_problem(problem, options)
        backend = Cholmod if options.backend == "cholmod" else SupernodalCholesky
        self._cholesky: Cholesky = backend(self.pattern, self.analysis)
        self._A = Operator(problem.A)
        self._theta = np.ones(problem.columns)
        self._zero = np.zeros(problem.rows)
        self._dependent = np.empty(0, np.intp)
        self._factorizations = self._refinements = self._replaced = 0

    def update(self, theta: Vector, progress: Progress) -> None:
        self._theta = theta
        matrix = self._cholesky.matrix
        values = matrix.form(theta)
        diagonal = np.abs(values[matrix.diagonal])
        first = progress.iteration == 0 and self.pattern.border is None
        tiny = (_DEPENDENT if first else _ROUND_OFF) * diagonal
        tiny[self._dependent] = np.inf
        if self.pattern.border is not None:
            self._shift_bordered(values, theta)
        elif _SHIFT and not first:
            values[matrix.diagonal] += _SHIFT * diagonal
        try:
            replaced = np.flatnonzero(self._cholesky.factor(values, tiny))
        except ArithmeticError as error:
            raise NewtonFailure(str(error)) from error
        if first:
            self._dependent = replaced
        self._replaced = len(replaced) - len(self._dependent)
        self._factorizations += 1

    def solve(self, r: Vector, g: Vector, tolerance: float) -> Step:
        A, theta = self._A, self._theta
        dy = self._cholesky.solve(A.residual(r, -theta * g))
        return self._refined(Step(A.weighted_transpose(theta, dy, g), dy), r, tolerance)

    def solve_normal(self, block: Vector) -> Vector:
        """(AΘAᵀ)⁻¹ block, for a vector or the columns of a matrix, without refinement."""
        return self._cholesky.solve(block)

    def work(self) -> Work:
        return Work(
            update=self.analysis.flops + 2 * self.pattern.products,
            solve=4.0 * self.analysis.nonzeros + 6.0 * self.problem.A.nnz,
        )

    def counters(self) -> Counters:
        return {
            "normal_nonzeros": self.pattern.nonzeros,
            "factor_nonzeros": self.analysis.nonzeros,
            "factor_flops": self.analysis.flops,
            "ordering": self.analysis.method,
            "factorizations": self._factorizations,
            "refinements": self._refinements,
            "dense_columns": len(self.pattern.dense),
            "dependent_rows": len(self._dependent),
        }

    def log_columns(self) -> Counters:
        return {"tiny_pivots": self._replaced}

    def _shift_bordered(self, values: Vector, theta: Vector) -> None:
        matrix, pattern = self._cholesky.matrix, self.pattern
        assert pattern.border is not None
        slots = matrix.diagonal[matrix.position[: pattern.rows]]
        values[slots] += _BORDERED_SHIFT * (
            values[slots] + pattern.border**2 @ theta[pattern.dense]
        )

    def _refined(self, step: Step, r: Vector, tolerance: float) -> Step:
        """Reduce r − A dx by conjugate gradients, with the factor as preconditioner.

        dx is corrected in place of being recomputed from dy: Θ would magnify the round-off in
        Aᵀdy − g, and that error would come back at every step.
        """
        A, theta = self._A, self._theta
        residual = A.residual(r, step.dx)
        best, least = step, sqrt(residual @ residual)
        search, previous, misses = self._zero, np.inf, 0
        for _ in range(self.options.refinement):
            if least <= tolerance or misses == 3:
                break
            preconditioned = self._cholesky.solve(residual)
            energy = residual @ preconditioned
            search = preconditioned + (energy / previous) * search
            dx = A.weighted_transpose(theta, search)
            curvature = dx @ (dx / theta)
            if not (energy > 0 and curvature > 0):
                break
            length, previous = energy / curvature, energy
            step = Step(step.dx + length * dx, step.dy + length * search)
            residual = A.residual(r, step.dx)
            norm = sqrt(residual @ residual)
            misses = 0 if norm < 0.5 * least else misses + 1
            if norm < least:
                best, least = step, norm
            self._refinements += 1
        return best
