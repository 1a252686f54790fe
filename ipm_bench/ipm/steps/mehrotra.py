"""Mehrotra's step rule ("On the implementation of a primal-dual interior point method")."""

from ipm_bench.ipm._vectors import boundary
from ipm_bench.ipm.step_length import mu_after
from ipm_bench.model import Vector
from ipm_bench.seams import Part, Point, register

_LEAST_SHARE = 0.9  # of the way to the boundary
_MOST_SHARE = 1 - 1e-8
_BLOCKING_PRODUCT = 0.1  # times μ


@register("step", "mehrotra")
class MehrotraStep(Part):
    """Each side leaves its blocking product at a tenth of the μ that the boundary would give."""

    def lengths(self, point: Point, direction: Point) -> tuple[float, float]:
        primal, i = boundary(point.primal, direction.primal)
        dual, j = boundary(point.dual, direction.dual)
        full_primal, full_dual = min(primal, 1.0), min(dual, 1.0)
        product = _BLOCKING_PRODUCT * mu_after(point, direction, full_primal, full_dual)
        dual_partner = point.dual.item(i) + full_dual * direction.dual.item(i)
        primal_partner = point.primal.item(j) + full_primal * direction.primal.item(j)
        return (
            _short_of(primal, point.primal, i, dual_partner, product),
            _short_of(dual, point.dual, j, primal_partner, product),
        )


def _short_of(limit: float, values: Vector, blocker: int, partner: float, product: float) -> float:
    if blocker < 0:
        return 1.0
    now: float = values.item(blocker) * partner
    share = 1 - product / now if now > 0 else _LEAST_SHARE
    return min(1.0, limit * min(max(share, _LEAST_SHARE), _MOST_SHARE))
