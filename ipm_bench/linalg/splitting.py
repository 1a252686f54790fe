"""The splitting preconditioner BΘ_B Bᵀ (Oliveira and Sorensen), applied from both sides.

With D = Θ^½ and T = D_B⁻¹B⁻¹N·D_N, it turns AΘAᵀ into I + TTᵀ.
"""

from dataclasses import dataclass

import numpy as np

from ipm_bench.linalg import _splitting
from ipm_bench.linalg.arrays import Vector
from ipm_bench.linalg.basis import Basis
from ipm_bench.linalg.pcg import NormalProducts, conjugate_gradients

ROUNDS = 3
"""How often CG may start, each time from the true residual."""
LEAST_REDUCTION = 0.3
"""Of the residual, so that a small right-hand side is solved for too."""
SLACK = 1.5
"""How far the true residual may be over the tolerance that CG's own has met."""


@dataclass(frozen=True, eq=False, slots=True)
class SplitSolution:
    """A dx = r holds, with dx = Θ(Aᵀdy − g) + ``correction``, which is zero off the basis.

    ``residual`` is the largest entry of D⁻¹·correction: that of the residual under I + TTᵀ.
    """

    dx: Vector
    dy: Vector
    correction: Vector
    iterations: int
    residual: float
    converged: bool


class SplitSystem:
    """The system A dx = r, dx = Θ(Aᵀdy − g), for one Θ and one basis. ``matrix`` is I + TTᵀ."""

    def __init__(self, products: NormalProducts, basis: Basis, theta: Vector) -> None:
        self.products, self.lu, self.theta = products, basis.lu, theta
        d = np.sqrt(theta)
        self.scale = basis.inverse_weights(d)
        self.positions = np.flatnonzero(basis.columns < len(theta))
        self.basic = basis.columns[self.positions]
        nonbasic = products.operator(d, basis.nonbasic(products.columns), self.lu.row_step)
        self.matrix = _splitting.SplitMatrix(self.lu.solver, nonbasic, self.scale)
        self.iteration_work = 2 * (self.lu.solve_work + nonbasic.nonzeros) + 4 * len(self.scale)
        self._last: Vector | None = None

    def solve(
        self, r: Vector, g: Vector, tolerance: float, limit: int, smooth: bool = False
    ) -> SplitSolution:
        """Solve until ``residual`` is within the tolerance, in at most ``limit`` iterations."""
        # This dy solves the system if N is negligible, and takes the huge Θ_B·g_B out of it.
        on_basis = np.zeros(len(r))
        on_basis[self.positions] = g[self.basic]
        dy = self.lu.solve_transposed(on_basis)
        dx, correction, residual = self._complete(r, g, dy)
        size, iterations = _largest(residual), 0
        target = min(tolerance, LEAST_REDUCTION * size)
        for attempt in range(ROUNDS):
            if size <= SLACK * target or iterations >= limit:
                break
            u = conjugate_gradients(
                self.matrix,
                residual,
                target,
                limit - iterations,
                guess=None if attempt else self._last,
                maximum_norm=True,
                smooth=smooth,
            )
            iterations += u.iterations
            self._last = self._last if attempt else u.x
            trial_dy = dy + self.lu.solve_transposed(self.scale * u.x)
            trial = self._complete(r, g, trial_dy)
            if not _largest(trial[2]) < size:
                break
            dy, (dx, correction, residual), size = trial_dy, trial, _largest(trial[2])
        return SplitSolution(dx, dy, correction, iterations, size, size <= SLACK * tolerance)

    def _complete(self, r: Vector, g: Vector, dy: Vector) -> tuple[Vector, Vector, Vector]:
        """dx, its correction and the scaled residual, for this dy."""
        dx = self.theta * (self.products.transposed @ dy - g)
        plain = dx[self.basic]
        dx[self.basic] = 0
        exact = self.lu.solve(r - self.products.A @ dx)[self.positions]
        correction, residual = np.zeros(len(dx)), np.zeros(len(r))
        dx[self.basic] = exact
        correction[self.basic] = residual[self.positions] = exact - plain
        return dx, correction, residual * self.scale


def _largest(vector: Vector) -> float:
    return float(np.abs(vector).max(initial=0))
