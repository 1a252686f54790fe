"""Each rule alone: it fires, and its postsolve meets the optimality conditions of the original."""

import numpy as np
import pytest

from ipm_bench.model import LinearProgram, Solution, measure
from ipm_bench.presolve.levels import SCHEDULES, Schedule, reduce
from tests.oracle import INF, assert_postsolves, planted, simplex

RULES = {
    rule.__name__: rule
    for schedule in SCHEDULES.values()
    for rule in (*schedule.cheap, *schedule.costly)
}
LP = LinearProgram.from_arrays

# The rule, an LP, and the shape that is left, slacks included.
CASES = [
    ("fixed_columns", LP([1, 2, 3], [[1, 1, 1]], 4, 4, [0, 1, 0], [9, 1, 9]), (1, 2)),
    ("empty_columns", LP([1, -2, 0], [[1, 0, 0]], 1, 1, [0, 0, 2], 5), (1, 1)),
    ("empty_rows", LP([1, 2], [[0, 0], [1, 1]], [0, 1], [0, 1]), (1, 2)),
    ("singleton_rows", LP([1, 1, 2], [[1, 1, 1], [2, 0, 0]], [5, 4], [5, 4]), (1, 2)),
    ("forcing_rows", LP([-1, -3, 1], [[1, 2, 0], [1, 1, 1]], [-INF, 2], [0, 2]), (1, 1)),
    ("forcing_rows", LP([1, -3, 1], [[1, -2, 0], [1, 1, 1]], 4, [INF, 4], 0, 4), (0, 0)),
    ("doubleton_rows", LP([-1, 0, 1], [[1, -2, 0], [1, 1, 1]], [0, 9], [0, 9], 0, 4), (0, 1)),
    ("doubleton_rows", LP([-1, 1, 2], [[2, 0, 0], [1, 1, 1]], [-INF, 5], [6, 5]), (1, 3)),
    ("free_singletons", LP([1, 1, 1], [[1, -1, -2], [0, 1, 1]], [1, 2], [1, 2]), (1, 2)),
    ("free_singletons", LP([-1, 1], [[1, 1]], -INF, 5, 0, 2), (0, 2)),
    ("free_pairs", LP([1, 1, 2], [[1, -1, -2], [1, 1, 1]], [0, 6], [0, 6], 0, [INF, 2, 1]), (1, 2)),
    ("dominated_columns", LP([1, -1], [[1, 1], [2, 1]], -INF, [4, 5], 0, [INF, 9]), (2, 3)),
    ("dominated_columns", LP([0, -1], [[1, -1], [2, -3]], [4, 5], INF, 0, [INF, 9]), (2, 2)),
    ("parallel_columns", LP([1, 2, 3], [[1, 2, 1], [2, 4, 1]], [3, 5], [3, 5], 0, 1), (2, 2)),
    ("parallel_columns", LP([1, 3, 3], [[1, 2, 1], [2, 4, 1]], [3, 5], [3, 5]), (2, 2)),
    ("duplicate_columns", LP([1, -1, 3], [[1, -1, 1], [2, -2, 1]], [1, -1], [1, -1]), (2, 2)),
    ("tightened_bounds", LP([-1, -1], [[1, 2], [3, 1]], -INF, [2, 9]), (1, 3)),
]  # fmt: skip


def alone(name, lp):
    return reduce(lp, Schedule(cheap=(RULES[name],)))


@pytest.mark.parametrize(("name", "lp", "shape"), CASES, ids=[case[0] for case in CASES])
def test_a_small_case(name, lp, shape):
    presolved = alone(name, lp)
    assert presolved.lp.A.shape == shape
    expected = measure(lp, simplex(lp)[1]).objective
    assert assert_postsolves(lp, presolved) == pytest.approx((expected, expected))


@pytest.fixture(scope="module")
def samples():
    return [planted(seed) for seed in range(600)]


@pytest.mark.parametrize("name", RULES)
def test_random_lps_on_which_the_rule_fires(name, samples):
    fired = 0
    for lp, optimum in samples:
        presolved = alone(name, lp)
        assert presolved.verdict is None
        if presolved.counts:
            assert assert_postsolves(lp, presolved) == pytest.approx((optimum, optimum), abs=1e-8)
            if (fired := fired + 1) == 30:
                break
    assert fired >= 5


def test_parallel_inequalities_become_one_ranged_row():
    lp = LP([1, -2, 1], [[1, 1, 2], [-2, -2, -4], [3, 3, 6]], [1, -10, -INF], [INF, INF, 12])
    schedule = Schedule((RULES["doubleton_rows"],), (RULES["parallel_rows"],))
    presolved = reduce(lp, schedule)
    assert presolved.lp.A.shape == (1, 4)
    assert assert_postsolves(lp, presolved) == pytest.approx((-8, -8))


def test_a_side_that_cannot_bind_is_dropped():
    lp = LP([1, 2], [[1, 1]], 1, 7, 0, 3)
    presolved = alone("redundant_sides", lp)
    assert np.isinf(presolved.lp.upper).sum() == 1
    assert assert_postsolves(lp, presolved) == pytest.approx((1, 1))


def test_a_tiny_pivot_is_refused():
    lp = LP([1, 1, 1], [[1e-7, 1, 1]], 1, 1, [-INF, 0, 0], [INF, 1, 1])
    assert not alone("free_singletons", lp).counts


def test_a_small_column_is_brought_back_within_its_bounds():
    lp = LP([-1, 0], [[1, 1e-8]], 1, 1)
    solution = alone("doubleton_rows", lp).postsolve(Solution(np.array([1 + 1e-10]), np.zeros(0)))
    assert measure(lp, solution).error < 1e-9


def test_split_dense_columns_are_not_joined():
    halves = np.kron(np.eye(2), np.ones((40, 1)))
    A = np.block([[halves, np.eye(80), np.eye(80)], [1, -1, np.zeros(160)]])
    b = np.append(np.ones(80), 0)
    assert not alone("doubleton_rows", LP(np.ones(162), A, b, b)).counts
