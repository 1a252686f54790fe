import numpy as np
import pytest

from ipm_bench.model import LinearProgram, Status
from ipm_bench.presolve import dualize, presolve
from tests.oracle import INF, assert_postsolves, disturbed, planted, simplex


def test_the_dual_has_the_opposite_optimum_and_leads_back():
    for seed in range(120):
        lp, optimum = planted(seed)
        assert assert_postsolves(lp, dualize(lp)) == pytest.approx((optimum, -optimum), abs=1e-8)


def test_the_dual_of_an_unbounded_lp_is_infeasible():
    unbounded = [lp for lp in map(disturbed, range(60)) if simplex(lp)[0] is Status.UNBOUNDED]
    assert unbounded
    for lp in unbounded:
        assert simplex(dualize(lp).lp)[0] is Status.INFEASIBLE


def test_slacks_give_the_dual_no_rows():
    rng = np.random.default_rng(0)
    tall = LinearProgram.from_arrays(np.ones(5), rng.uniform(1, 2, (200, 5)), 1, INF)
    assert dualize(presolve(tall, "strong").lp).lp.rows <= 5
