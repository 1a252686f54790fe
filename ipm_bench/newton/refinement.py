"""Solving the reduced Newton system with a factor that round-off has made inexact."""

from collections.abc import Callable
from math import inf, sqrt

from ipm_bench.linalg.products import Operator
from ipm_bench.model import Vector
from ipm_bench.seams import Step

_MOST_MISSES = 8  # steps in a row that do not halve the residual


class Refinement:
    """Conjugate gradients on r − A dx, with the factor as their preconditioner.

    dx is corrected in place of being recomputed from dy: Θ would magnify the round-off in
    Aᵀdy − g, and that error would come back at every step.
    """

    def __init__(self, A: Operator, inverse: Callable[[Vector], Vector], most_steps: int) -> None:
        self._A, self._inverse, self._most_steps = A, inverse, most_steps
        self.steps = 0

    def solve(self, theta: Vector, r: Vector, g: Vector, tolerance: float) -> tuple[Step, float]:
        """The best step found, and its ‖r − A dx‖."""
        A = self._A
        dy = self._inverse(A.shifted_residual(r, theta, g))
        best = step = Step(A.weighted_transpose(theta, dy, g), dy)
        residual = A.residual(r, step.dx)
        least = sqrt(residual @ residual)
        search, previous, misses = dy, inf, 0
        for _ in range(self._most_steps):
            if least <= tolerance or misses == _MOST_MISSES:
                break
            preconditioned = self._inverse(residual)
            energy = float(residual @ preconditioned)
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
            self.steps += 1
        return best, least
