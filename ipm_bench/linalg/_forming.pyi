from scipy.sparse import csc_array

from ipm_bench.linalg._team import Team
from ipm_bench.linalg.arrays import Compressed, Indices, Vector

class Product:
    def __init__(
        self,
        by_columns: csc_array,
        by_rows: Compressed,
        order: Indices,
        indptr: Indices,
        indices: Indices,
        team: Team,
    ) -> None: ...
    def form(self, theta: Vector, values: Vector) -> None: ...

class ListedProduct:
    def __init__(self, product: Product) -> None: ...
    def form(self, theta: Vector, values: Vector) -> None: ...
