"""Postsolve along a chain of forcing rows, whose multipliers grow without limit."""

import numpy as np
import pytest
from scipy.sparse import diags_array

from ipm_bench import LinearProgram
from ipm_bench.model import Solution, measure
from ipm_bench.presolve import presolve


@pytest.mark.parametrize("level", ["pcx", "strong"])
@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_huge_multipliers_still_prove_the_optimum(seed, width, level):
    """Each x is at most a multiple of those before it, and the first is 0. So all are."""
    rng, n = np.random.default_rng(seed), 70
    bands = [rng.uniform(0.3, 0.7, n), *(-rng.uniform(1, 2, n - k) for k in range(1, width))]
    A = diags_array(bands, offsets=range(0, -width, -1))
    lp = LinearProgram.from_arrays(-np.ones(n), A, row_upper=0, upper=1)
    presolved = presolve(lp, level)
    solution = presolved.postsolve(Solution(np.empty(0), np.empty(0)))
    assert abs(solution.y).max() > 1e25
    assert measure(lp, solution).error == 0
