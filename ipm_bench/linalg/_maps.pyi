from collections.abc import Callable

from ipm_bench.linalg.arrays import Vector

class LinearMap:
    size: int
    def __call__(self, x: Vector) -> Vector: ...

class Function(LinearMap):
    def __init__(self, function: Callable[[Vector], Vector], size: int) -> None: ...
