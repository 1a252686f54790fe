"""How far to go along a direction."""

from ipm_bench.ipm._vectors import boundary, mean_product
from ipm_bench.model import Vector
from ipm_bench.seams import Point

_LEAST_SHARE = 0.9  # of the way to the boundary
_MOST_SHARE = 1 - 1e-8
_BLOCKING_PRODUCT = 0.1  # times μ


def boundary_steps(point: Point, direction: Point) -> tuple[float, float]:
    """The primal and the dual step to the boundary, each at most 1."""
    primal, _ = boundary(point.primal, direction.primal)
    dual, _ = boundary(point.dual, direction.dual)
    return min(primal, 1.0), min(dual, 1.0)


def mu_after(point: Point, direction: Point, primal_step: float, dual_step: float) -> float:
    return mean_product(
        point.primal, direction.primal, primal_step, point.dual, direction.dual, dual_step
    )


def mehrotra_steps(point: Point, direction: Point) -> tuple[float, float]:
    """Mehrotra's rule: leave each side's blocking product at a tenth of μ on the boundary."""
    primal, i = boundary(point.primal, direction.primal)
    dual, j = boundary(point.dual, direction.dual)
    full_primal, full_dual = min(primal, 1.0), min(dual, 1.0)
    product = _BLOCKING_PRODUCT * mu_after(point, direction, full_primal, full_dual)
    dual_partner = point.dual[i] + full_dual * direction.dual[i]
    primal_partner = point.primal[j] + full_primal * direction.primal[j]
    return (
        _short_of(primal, point.primal, i, dual_partner, product),
        _short_of(dual, point.dual, j, primal_partner, product),
    )


def _short_of(limit: float, values: Vector, blocker: int, partner: float, product: float) -> float:
    if blocker < 0:
        return 1.0
    now = values[blocker] * partner
    share = 1 - product / now if now > 0 else _LEAST_SHARE
    return min(1.0, float(limit * min(max(share, _LEAST_SHARE), _MOST_SHARE)))
