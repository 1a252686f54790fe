import numpy as np
import pytest
from scipy import stats

from ipm_bench.report.statistics import performance_ratios, ratio_interval, shifted_geometric_mean


def test_shifted_mean_agrees_with_scipy():
    values = np.array([0.0, 0.02, 3.0, 600.0])
    assert shifted_geometric_mean(values, 0.1) == pytest.approx(stats.gmean(values + 0.1) - 0.1)


def test_interval_agrees_with_scipy_and_repeats_exactly():
    rng = np.random.default_rng(1)
    baseline = rng.lognormal(0, 2, 60)
    values = baseline * rng.lognormal(-0.3, 0.4, 60)

    def ratio(a, b, axis):
        return (stats.gmean(a + 0.1, axis) - 0.1) / (stats.gmean(b + 0.1, axis) - 0.1)

    theirs = stats.bootstrap(
        (values, baseline), ratio, paired=True, method="percentile", random_state=rng
    )
    ours = ratio_interval(values, baseline, 0.1)
    assert ours == pytest.approx(tuple(theirs.confidence_interval), rel=0.02)
    assert ours == ratio_interval(values, baseline, 0.1)


def test_no_interval_from_one_lp_or_a_baseline_of_zero():
    assert ratio_interval([1], [2], 0.1) is None
    assert ratio_interval([1, 1], [0, 2], 1) is None


def test_ratios_floor_tiny_costs_and_keep_failures():
    ratios = performance_ratios([[2, 6], [0, 1e-4], [np.inf, 5], [np.inf, np.inf]], 1e-3)
    assert ratios.tolist() == [[1, 3], [1, 1], [np.inf, 1], [np.inf, np.inf]]
