"""The Newton system by a complete Cholesky factorisation."""

from importlib.util import find_spec
from math import inf
from typing import Literal

import numpy as np
from pydantic import Field, field_validator

from ipm_bench.linalg.cholesky import Cholesky, SupernodalCholesky
from ipm_bench.linalg.cholmod import Cholmod
from ipm_bench.linalg.dense_columns import costly_columns, pcx_dense_columns
from ipm_bench.linalg.normal import NormalPattern
from ipm_bench.linalg.ordering import Ordering, improve_order, order_pattern
from ipm_bench.linalg.products import Operator
from ipm_bench.linalg.symbolic import Analysis
from ipm_bench.model import Indices, StandardForm, Vector
from ipm_bench.newton.refinement import Refinement
from ipm_bench.seams import Counters, NewtonFailure, Options, Part, Progress, Step, Work, register

# Shares of a row's diagonal entry in AΘAᵀ.
_DEPENDENT = 1e-11  # with Θ = I, a smaller pivot means that the row depends on earlier ones
_ROUND_OFF = 1e-16  # a smaller pivot has no correct digit
_SHIFT = 1e-15  # added, so that few pivots are lost to round-off
_BORDERED_SHIFT = 1e-12  # without its dense columns the matrix may be singular

# The ceiling on Θ.
_MISS = 10.0  # a solve that is this many times over its tolerance lowers it
_CUT = 100.0  # by this factor
_TRIES = 4  # at most so often in an iteration
_GAIN = 5.0  # and it stays down if the error falls by this factor
_DUAL_WEIGHT = 0.01  # of the error that it causes, which later steps remove, against the solve's
_RECOVERY = 3.0  # it rises by this factor in each iteration, and as μ falls


class DirectOptions(Options):
    backend: Literal["supernodal", "cholmod"] = Field(
        "supernodal", description="The built-in factorisation, or CHOLMOD through scikit-sparse."
    )
    ordering: Ordering = Field(
        "best", description="Minimum degree, minimum fill, METIS, or the one of fewest flops."
    )
    dense_columns: Literal["pcx", "flops", "none"] = Field(
        "pcx", description="Keep columns out of AΘAᵀ by PCx's rule, where it saves flops, or never."
    )
    refinement: int = Field(
        30, ge=0, description="Most conjugate gradient steps spent on improving one solve."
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
    pattern, analysis = first_analysis(problem, options)
    return pattern, improve_order(pattern, analysis) if options.ordering == "best" else analysis


def first_analysis(problem: StandardForm, options: DirectOptions) -> tuple[NormalPattern, Analysis]:
    """The same, but with only the quickest ordering where the best is asked for."""
    A, method = problem.A, "amf" if options.ordering == "best" else options.ordering
    rule = {"pcx": pcx_dense_columns, "flops": costly_columns}.get(options.dense_columns)
    pattern = NormalPattern(A, rule(A) if rule else None)
    analysis = order_pattern(pattern, method)
    if options.dense_columns == "flops" and len(pattern.dense):
        # A border must halve the flops, since its solves need more refinement.
        longest = float(np.diff(A.indptr).max())
        if 2 * analysis.flops > longest**3 / 3:
            whole = NormalPattern(A)
            if (other := order_pattern(whole, method)).flops < 2 * analysis.flops:
                return whole, other
    return pattern, analysis


@register("newton", "direct")
class Direct(Part):
    """A complete Cholesky factor of AΘAᵀ, with iterative refinement.

    The factorisation for Θ = I shows which rows are dependent, and they stay out from then on.
    When refinement fails, the range of Θ is too wide for the arithmetic. Θ then gets a ceiling,
    (Θ⁻¹ + I / ceiling)⁻¹: a proximal term, which shortens steps but moves no optimum.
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
        self._refinement = Refinement(Operator(problem.A), self._cholesky.solve, options.refinement)
        self._work = Work(
            update=self.analysis.flops + 2 * self.pattern.products,
            solve=4.0 * self.analysis.nonzeros + 6.0 * problem.A.nnz,
        )
        self._squares = None if self.pattern.border is None else self.pattern.border**2
        self._wanted = self._theta = np.ones(problem.columns)
        self._ceiling, self._mu, self._tries = inf, 1.0, 0
        self._dependent = np.empty(0, np.intp)
        self._factorizations = self._replaced = 0

    @property
    def dependent_rows(self) -> Indices:
        return self._cholesky.matrix.order[self._dependent]

    def update(self, theta: Vector, progress: Progress) -> None:
        self._ceiling *= _RECOVERY * self._mu / progress.mu
        self._wanted, self._mu = theta, progress.mu
        self._tries = _TRIES if progress.iteration and self.options.refinement else 0
        self._factor(find_dependent=progress.iteration == 0 and self._squares is None)

    def solve(self, r: Vector, g: Vector, tolerance: float) -> Step:
        step, error = self._refinement.solve(self._theta, r, g, tolerance)
        if error <= _MISS * tolerance or not self._tries:
            return step
        best, kept, least = step, self._ceiling, max(error, self._dual_error(step))
        while error > max(_MISS * tolerance, self._dual_error(step)) and self._tries:
            self._tries -= 1
            self._ceiling = float(self._theta.max()) / _CUT
            self._factor()
            step, error = self._refinement.solve(self._theta, r, g, tolerance)
            if _GAIN * (worse := max(error, self._dual_error(step))) < least:
                best, kept, least = step, self._ceiling, worse
        if self._ceiling != kept:
            self._ceiling = kept
            self._factor()
        return best

    def solve_normal(self, block: Vector) -> Vector:
        """(AΘAᵀ)⁻¹ block, for a vector or the columns of a matrix, without refinement."""
        return self._cholesky.solve(block)

    def work(self) -> Work:
        return self._work

    def counters(self) -> Counters:
        return {
            "normal_nonzeros": self.pattern.nonzeros,
            "factor_nonzeros": self.analysis.nonzeros,
            "factor_flops": self.analysis.flops,
            "ordering": self.analysis.method,
            "factorizations": self._factorizations,
            "refinements": self._refinement.steps,
            "dense_columns": len(self.pattern.dense),
            "dependent_rows": len(self._dependent),
        }

    def log_columns(self) -> Counters:
        ceiling = self._ceiling if self._ceiling < inf else None
        return {"tiny_pivots": self._replaced, "theta_ceiling": ceiling}

    def _dual_error(self, step: Step) -> float:
        """What the ceiling leaves in the dual equation, in the units of the primal one."""
        b, c = np.linalg.norm(self.problem.b), np.linalg.norm(self.problem.c)
        return _DUAL_WEIGHT * float(np.linalg.norm(step.dx) / self._ceiling * (1 + b) / (1 + c))

    def _factor(self, find_dependent: bool = False) -> None:
        theta, matrix = self._wanted, self._cholesky.matrix
        self._theta = theta = theta if self._ceiling == inf else theta / (1 + theta / self._ceiling)
        values = matrix.form(theta)
        diagonal = values[matrix.diagonal]
        tiny = (_DEPENDENT if find_dependent else _ROUND_OFF) * np.abs(diagonal)
        tiny[self._dependent] = inf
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
        self._replaced = max(len(replaced) - len(self._dependent), 0)
        self._factorizations += 1
