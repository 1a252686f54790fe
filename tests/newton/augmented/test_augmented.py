"""The augmented strategy: its steps against the equations, and its answers under any variant."""

import numpy as np
import pytest
from scipy.sparse import csc_array

from ipm_bench import read, solve
from ipm_bench.instances import find_entry
from ipm_bench.model import StandardForm, Status, measure
from ipm_bench.newton.augmented import Augmented, AugmentedOptions
from ipm_bench.newton.augmented.strategy import BalancedShift
from ipm_bench.newton.augmented.system import Refined
from ipm_bench.seams import Progress
from tests.oracle import disturbed, planted, simplex


def problem_with_free_columns(rng):
    A = rng.normal(size=(15, 40)) * (rng.random((15, 40)) < 0.25) + np.eye(15, 40)
    A = np.hstack([A, -A[:, -4:]])
    split = np.arange(36, 44, dtype=np.int32).reshape(2, 4)
    return StandardForm(csc_array(A), np.ones(15), np.ones(44), np.empty(0), split=split)


@pytest.mark.parametrize("eliminate", [0, 3, 100])
@pytest.mark.parametrize("seed", range(3))
def test_a_step_is_that_of_the_dense_system_and_a_free_variable_is_one_unknown(seed, eliminate):
    rng = np.random.default_rng(seed)
    problem = problem_with_free_columns(rng)
    A, theta = problem.A.toarray(), 10 ** rng.uniform(-3, 3, 44)
    r, g = rng.normal(size=15), rng.normal(size=44)
    newton = Augmented(problem, AugmentedOptions(eliminate=eliminate))
    newton.update(theta, Progress(1, 1.0, np.inf, 1.0, 1.0))
    step = newton.solve(r, g, 1e-10)
    dy = np.linalg.solve(A * theta @ A.T, r + A @ (theta * g))
    np.testing.assert_allclose(step.dy, dy, rtol=1e-6)
    np.testing.assert_allclose(step.dx, theta * (A.T @ dy - g), rtol=1e-5, atol=1e-7)
    longer = np.count_nonzero(np.count_nonzero(A[:, :36], axis=0) > eliminate)
    assert newton.counters()["dense_columns"] == longer + 4


@pytest.mark.parametrize("variant", ["pcx", "pcx_gondzio", "p_continued", "auto"])
def test_any_variant_can_use_it(variant):
    options = {"newton": "augmented", "presolve": "none"}
    for lp, optimum in map(planted, range(12)):
        result = solve(lp, variant, options=options)
        assert result.status is Status.OPTIMAL
        assert result.objective == pytest.approx(optimum, rel=1e-7, abs=1e-7)


def test_infeasible_and_unbounded_lps_are_proved_so():
    for lp in map(disturbed, range(30)):
        status, solution = simplex(lp)
        result = solve(lp, "pcx", options={"newton": "augmented"})
        assert result.status is status
        if status is Status.OPTIMAL:
            assert result.objective == pytest.approx(measure(lp, solution).objective, abs=1e-6)


@pytest.mark.parametrize("name", ["fit1p", "capri", "degen2", "perold"])
def test_dense_columns_free_columns_and_dependent_rows_of_netlib(shared, name):
    lp = read(shared / "instances" / "netlib" / f"{name}.mps.xz")
    result = solve(lp, "pcx", options={"newton": "augmented"})
    assert result.status is Status.OPTIMAL
    assert result.objective == pytest.approx(find_entry(name).objective, rel=1e-7)


def test_the_shift_follows_the_larger_error_and_stays_in_its_range():
    shift, shares = BalancedShift(1e-14), []
    for steps, excess in [(0, 1e8), (1, 1e8), (1, 100), (2, 1e8), (1, 1e-2), (1, 0.1**9)]:
        shift.note(Refined(None, 0.0, steps, excess))
        shares.append(shift.next_share())
    np.testing.assert_allclose(shares, [1e-14, 1e-12, 1e-11, 1e-10, 1e-11, 1e-13])


def test_auto_obeys_the_limit_on_refinement_and_a_balanced_shift_needs_less(shared):
    lp = read("scsd8-2b-64")
    off = {"safeguards": {"balanced_shift": False}}
    none = {"newton.refinement": 0, "max_iterations": 5}
    balanced, fixed, unrefined = (solve(lp, options=options).stats for options in ({}, off, none))
    assert balanced["newton"] == unrefined["newton"] == "augmented"
    assert unrefined["refinements"] == 0 < balanced["refinements"] < fixed["refinements"]
    assert "balanced_shift" in balanced["safeguards"]
