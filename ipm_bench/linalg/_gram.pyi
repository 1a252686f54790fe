from scipy.sparse import csc_array

from ipm_bench.linalg._maps import LinearMap
from ipm_bench.linalg._team import Team
from ipm_bench.linalg.arrays import Indices, Vector

class Gram(LinearMap):
    nonzeros: int
    def __init__(
        self, A: csc_array, d: Vector, columns: Indices, row_step: Indices, team: Team
    ) -> None: ...
