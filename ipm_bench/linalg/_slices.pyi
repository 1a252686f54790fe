from scipy.sparse import csc_array

from ipm_bench.linalg._team import Team
from ipm_bench.linalg.arrays import Compressed

class Slices:
    def __init__(self, matrix: Compressed | csc_array, width: int, team: Team) -> None: ...
