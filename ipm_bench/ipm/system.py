"""The Newton system of one iteration.

        A dx = r_p            dx + dw = r_u            Aᵀdy + dz − dv = r_d
        Z dx + X dz = p_x     V dw + W dv = p_w

Eliminating dw, dz and dv leaves A dx = r_p with dx = Θ(Aᵀdy − g), for a Newton strategy to solve.
"""

from ipm_bench.ipm import _vectors
from ipm_bench.ipm.equations import Equations, Iterate, norm
from ipm_bench.ipm.step_length import mehrotra_steps
from ipm_bench.model import Vector
from ipm_bench.seams import Move, Newton, Point, Progress, Residuals

_RESIDUAL_SHARE = 0.05  # a solve may leave this share of the primal residual
_FLOOR = 0.1  # or this share of what the final accuracy allows
_REGULARIZATION = 1e-12  # added to Θ⁻¹, in units of ‖c‖ / ‖x‖


class System:
    """Building it updates the Newton strategy. See :class:`ipm_bench.seams.NewtonSystem`."""

    def __init__(
        self,
        equations: Equations,
        newton: Newton,
        iterate: Iterate,
        iteration: int,
        previous_mu: float,
        accuracy: float,
    ) -> None:
        self._equations = equations
        self.problem, self.newton = equations.problem, newton
        self.point, self.residuals = iterate.point, iterate.residuals
        residual = norm(self.residuals.primal)
        self.progress = Progress(iteration, iterate.mu, previous_mu, residual, iterate.gap)
        self.tolerance = max(_RESIDUAL_SHARE * residual, self._harmless(iterate, accuracy))
        primal, n = self.point.primal, self.problem.columns
        regularization = _REGULARIZATION * equations.dual_scale / max(1.0, norm(primal[:n]))
        self.theta = _vectors.scaling(primal, self.point.dual, n, regularization)
        newton.update(self.theta, self.progress)

    def residuals_at(self, point: Point) -> Residuals:
        return self._equations.residuals(point)

    def direction(self, products: Vector, residuals: Residuals | None = None) -> Point:
        r = residuals or self._equations.no_residuals
        primal, dual = self.point.primal, self.point.dual
        g = _vectors.reduce_system(primal, dual, products, r.bound, r.dual)
        step = self.newton.solve(r.primal, g, self.tolerance)
        if step.correction is None:
            d_primal, d_dual = _vectors.expand_step(primal, dual, products, r.bound, step.dx)
        else:
            dx = step.dx - step.correction
            d_primal, d_dual = _vectors.expand_step(primal, dual, products, r.bound, dx)
            d_primal[: len(dx)] = step.dx
            d_primal[len(dx) :] = r.bound - step.dx[: len(r.bound)]
        return Point(d_primal, step.dy, d_dual)

    def move(self, direction: Point, target_mu: float) -> Move:
        return Move(self.point, direction, *mehrotra_steps(self.point, direction), target_mu)

    def _harmless(self, iterate: Iterate, accuracy: float) -> float:
        """A primal residual too small to show in the final residual or, through yᵀr, in the gap."""
        through_gap = (1 + abs(iterate.primal_objective)) / (1e-30 + norm(self.point.y))
        return _FLOOR * accuracy * min(1 + self._equations.rhs_norm, through_gap)
