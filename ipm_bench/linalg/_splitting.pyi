from ipm_bench.linalg._lu import Solver
from ipm_bench.linalg._pcg import Operator
from ipm_bench.linalg.arrays import Vector

class SplitMatrix(Operator):
    def __init__(self, lu: Solver, nonbasic: Operator, scale: Vector) -> None: ...
