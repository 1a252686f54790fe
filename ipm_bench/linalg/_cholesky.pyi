import numpy as np
from numpy.typing import NDArray

from ipm_bench.linalg._panels import Storage
from ipm_bench.linalg.arrays import Indices, Vector
from ipm_bench.linalg.normal import NormalMatrix
from ipm_bench.linalg.supernodes import Panels

class Factorization:
    def __init__(
        self,
        storage: Storage,
        panels: Panels,
        tasks: Indices,
        matrix: NormalMatrix,
        values: Vector,
        tiny: Vector,
        replaced: NDArray[np.uint8],
    ) -> None: ...
    def work(self) -> None: ...
