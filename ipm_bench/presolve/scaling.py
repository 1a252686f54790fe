"""Row and column scaling of the standard form."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.sparse import csc_array

from ipm_bench.model import Solution, StandardForm, Vector

Scaling = Literal["none", "curtis_reid", "equilibrate"]

_SMALLEST_FACTOR = 1e-8
_CG_LIMIT = 100
_EQUILIBRATION_PASSES = 4


@dataclass(frozen=True, eq=False)
class Scaled:
    """``problem`` has the matrix diag(row) · A · diag(column)."""

    problem: StandardForm
    row: Vector
    column: Vector

    def restore(self, solution: Solution) -> Solution:
        return Solution(self.column * solution.x, self.row * solution.y)


def scale(problem: StandardForm, method: Scaling) -> Scaled:
    A = problem.A
    if method == "none" or A.nnz == 0:
        return Scaled(problem, np.ones(problem.rows), np.ones(problem.columns))
    row, column = curtis_reid(A) if method == "curtis_reid" else equilibrate(A)
    column[problem.split[1]] = column[problem.split[0]]
    data = A.data * row[A.indices] * np.repeat(column, np.diff(A.indptr))
    scaled = replace(
        problem,
        A=csc_array((data, A.indices, A.indptr), shape=A.shape),
        b=row * problem.b,
        c=column * problem.c,
        u=problem.u / column[: problem.bounded],
    )
    return Scaled(scaled, row, column)


def curtis_reid(A: csc_array) -> tuple[Vector, Vector]:
    """The factors e^−ρ and e^−γ that minimise Σ (ln|aᵢⱼ| − ρᵢ − γⱼ)², roughly, as in PCx.

    γ is eliminated, and conjugate gradients solve for ρ. A matrix whose entries are near 1
    already is left alone.
    """
    m, n = A.shape
    logs = np.log(np.abs(A.data))
    if logs @ logs < 0.1 * A.nnz:
        return np.ones(m), np.ones(n)
    ones = csc_array((np.ones(A.nnz), A.indices, A.indptr), shape=A.shape)
    transposed = ones.T
    lengths = np.diff(A.indptr)
    in_row = np.maximum(np.bincount(A.indices, minlength=m), 1)
    in_column = np.maximum(lengths, 1)
    column_means = np.bincount(np.repeat(np.arange(n), lengths), logs, n) / in_column

    rho, search, previous = np.zeros(m), np.zeros(m), np.inf
    residual = np.bincount(A.indices, logs, m) - ones @ column_means
    for _ in range(_CG_LIMIT):
        energy = residual @ (residual / in_row)
        if energy <= 0.01 * A.nnz:
            break
        search = residual / in_row + (energy / previous) * search
        product = in_row * search - ones @ (transposed @ search / in_column)
        length, previous = energy / (search @ product), energy
        rho += length * search
        residual -= length * product
    gamma = column_means - transposed @ rho / in_column
    return np.maximum(np.exp(-rho), _SMALLEST_FACTOR), np.maximum(np.exp(-gamma), _SMALLEST_FACTOR)


def equilibrate(A: csc_array) -> tuple[Vector, Vector]:
    """Ruiz's factors, which bring the largest entry of each row and column towards 1."""
    m, n = A.shape
    columns = np.repeat(np.arange(n), np.diff(A.indptr))
    row, column = np.ones(m), np.ones(n)
    for _ in range(_EQUILIBRATION_PASSES):
        sizes = np.abs(A.data) * row[A.indices] * column[columns]
        for factors, lines in ((row, A.indices), (column, columns)):
            largest = np.zeros(len(factors))
            np.maximum.at(largest, lines, sizes)
            factors /= np.sqrt(np.where(largest > 0, largest, 1.0))
    return row, column
