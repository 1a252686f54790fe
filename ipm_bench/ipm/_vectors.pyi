from ipm_bench.model import Vector

def boundary(values: Vector, direction: Vector) -> tuple[float, int]: ...
def scaling(primal: Vector, dual: Vector, n: int, regularization: float) -> Vector: ...
def reduce_system(
    primal: Vector, dual: Vector, products: Vector, bound_residual: Vector, dual_residual: Vector
) -> Vector: ...
def expand_step(
    primal: Vector, dual: Vector, products: Vector, bound_residual: Vector, dx: Vector
) -> tuple[Vector, Vector]: ...
def mean_product(
    primal: Vector,
    d_primal: Vector,
    primal_step: float,
    dual: Vector,
    d_dual: Vector,
    dual_step: float,
) -> float: ...
def centring_changes(
    primal: Vector,
    d_primal: Vector,
    primal_step: float,
    dual: Vector,
    d_dual: Vector,
    dual_step: float,
    low: float,
    high: float,
) -> Vector: ...
def best_weight(
    values: Vector, direction: Vector, corrector: Vector, least: float, count: int
) -> tuple[float, float]: ...
def corrector_changes(
    primal: Vector, d_primal: Vector, dual: Vector, d_dual: Vector, target: float
) -> Vector: ...
def bound_residual(bounds: Vector, primal: Vector) -> Vector: ...
