import numpy as np
from numpy.typing import NDArray

from ipm_bench.model import Vector

def blockers(values: Vector, direction: Vector, most: int, reach: float) -> NDArray[np.intp]: ...
def extremes(
    values: Vector, weights: Vector, low: int, high: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]: ...
