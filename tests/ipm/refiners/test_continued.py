"""The continued iteration: its directions against dense solutions, and its effect on solves."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import csc_array

from ipm_bench.instances import GeneratorSpec
from ipm_bench.ipm._selection import blockers
from ipm_bench.ipm.predictor_corrector import predictor_corrector
from ipm_bench.ipm.refiners.continued.pins import pin_both_sides
from ipm_bench.ipm.refiners.continued.projected import (
    ContinuedOptions,
    projected_direction,
    repaying_pins,
)
from ipm_bench.ipm.refiners.continued.refiner import Continued
from ipm_bench.ipm.refiners.continued.safeguards import GuardedIteration
from ipm_bench.linalg.products import Operator
from ipm_bench.model import InputError, StandardForm
from ipm_bench.seams import Point, Work, registered
from ipm_bench.solver import solve
from ipm_bench.solver.contracts.cases import system_at

M, N = 9, 24


class Iteration:
    """A blocked iteration on a random LP, with the bounds written out as dense rows of ``E``."""

    def __init__(self, bounded, seed=0):
        rng = np.random.default_rng(seed)
        A, size = rng.normal(size=(M, N)), N + bounded
        b, c, u = 5 * rng.normal(size=M), 5 * rng.normal(size=N), rng.uniform(1, 2, bounded)
        self.problem = StandardForm(csc_array(A), b, c, u)
        self.point = Point(rng.uniform(0.2, 2, size), np.zeros(M), rng.uniform(0.2, 2, size))
        self.system = system_at(self.problem, self.point)
        self.move = predictor_corrector(self.system)
        self.A = Operator(self.problem.A)
        self.E = np.block([[A, np.zeros((M, bounded))], [np.eye(bounded, N), np.eye(bounded)]])
        self.dual_equation = np.c_[A.T, np.eye(N), -np.eye(N, bounded)]
        self.weights = self.point.dual / self.point.primal

    def nearest_primal(self, old, rhs, places, values):
        """Problem (18)."""
        return nearest(old, self.weights, self.E, rhs, places, values)

    def nearest_dual(self, old_y, old, places):
        """Its twin: dy is free, and the dual equation keeps its value."""
        old, weights = np.r_[old_y, old], np.r_[np.zeros(M), 1 / self.weights]
        rhs = self.dual_equation @ old
        return np.split(nearest(old, weights, self.dual_equation, rhs, M + places, 0 * places), [M])

    def blockers(self, side, count):
        rates = getattr(self.move.direction, side) / getattr(self.point, side)
        return np.argsort(rates)[:count]


def printed_direction(move, system, A, pins, step_factor):
    options = ContinuedOptions(pins=pins, step_factor=step_factor)
    return GuardedIteration(system.problem, options).direction(move, system)


def nearest(old, weights, equations, rhs, places, values):
    C = np.vstack([equations, np.eye(len(old))[places]])
    kkt = np.block([[np.diag(weights), C.T], [C, np.zeros((len(C), len(C)))]])
    return np.linalg.solve(kkt, np.r_[weights * old, rhs, values])[: len(old)]


def test_blockers_are_the_nearest_within_reach():
    values, direction = np.ones(5), np.array([-2.0, 3.0, -8.0, -0.5, -4.0])
    assert list(blockers(values, direction, 2, 1.0)) == [2, 4]
    assert list(blockers(values, direction, 99, 1.0)) == [2, 4, 0]


@pytest.mark.parametrize("pins", [1, 3])
@pytest.mark.parametrize("bounded", [0, 10, N])
def test_the_projected_direction_solves_problem_18_and_its_twin(bounded, pins):
    it = Iteration(bounded)
    move, old = it.move, it.move.direction
    i, j = it.blockers("primal", pins), it.blockers("dual", pins)
    new = projected_direction(move, it.system, it.A, pins, 0.9)
    rest, left = (1 - move.primal_step) * old.primal, 1 - move.dual_step
    dy, dz = it.nearest_dual(left * old.y, left * old.dual, j)
    assert new.primal == pytest.approx(it.nearest_primal(rest, it.E @ rest, i, 0 * i), abs=1e-8)
    assert np.r_[new.y, new.dual] == pytest.approx(np.r_[dy, dz], abs=1e-8)
    assert np.r_[new.primal[i], new.dual[j]] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("places", [[2], [N + 2], [15], [1, N + 3, 20], [4, N + 4]])
def test_dual_pins_on_bounds_and_their_slacks(places):
    it, places = Iteration(bounded=10), np.array(places)
    old = it.move.direction
    _, pins = pin_both_sides(it.system, it.A, places[:0], places)
    dy, dz = pins.dual_change(-old.dual[places])
    expected = it.nearest_dual(old.y, old.dual, places)
    assert np.r_[old.y + dy, old.dual + dz] == pytest.approx(np.concatenate(expected), abs=1e-8)


def test_more_pins_than_freedom_still_keep_the_equations():
    it, places = Iteration(bounded=10), np.arange(N + 10)
    primal, dual = pin_both_sides(it.system, it.A, places, places)
    assert it.E @ primal.primal_change(np.ones(N + 10)) == pytest.approx(0, abs=1e-8)
    change = np.concatenate(dual.dual_change(np.ones(N + 10)))
    assert it.dual_equation @ change == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("form", [projected_direction, printed_direction])
@pytest.mark.parametrize("sides", [("primal",), ("dual",), ()])
def test_the_cases_in_which_a_side_does_not_block(form, sides):
    it = Iteration(bounded=10)
    move = it.move
    for side in {"primal", "dual"} - set(sides):
        unblocked = replace(move.direction, **{side: abs(getattr(move.direction, side))})
        move = replace(move, direction=unblocked, **{f"{side}_step": 1.0})
    new = form(move, it.system, it.A, 1, 0.9)
    assert (new is None) == (not sides)
    for side in sides:
        assert getattr(new, side)[it.blockers(side, 1)] == pytest.approx(0, abs=1e-8)


def test_the_printed_form_skips_a_column_that_blocks_on_both_sides():
    it = Iteration(bounded=0)
    down = -100 * np.eye(N)[3]
    move = replace(it.move, direction=Point(down, np.zeros(M), down), primal_step=0, dual_step=0)
    assert printed_direction(move, it.system, it.A, 1, 0.9) is None


@pytest.mark.parametrize("bounded", [0, 10])
def test_the_printed_direction_solves_problem_19(bounded):
    it = Iteration(bounded, seed=1)
    point, new = it.move.destination(), printed_direction(it.move, it.system, it.A, 1, 0.9)
    residuals = it.system.residuals_at(point)
    i, j = it.blockers("primal", 1), it.blockers("dual", 1)
    rhs, values = np.r_[residuals.primal, residuals.bound], np.r_[0, new.primal[j]]
    dx = it.move.direction.primal[:N]
    expected = it.nearest_primal(
        np.r_[dx, residuals.bound - dx[:bounded]], rhs, np.r_[i, j], values
    )
    assert new.primal == pytest.approx(expected, abs=1e-8)
    assert new.dual[j] == pytest.approx(0, abs=1e-9)
    misfit = it.dual_equation @ np.r_[new.y, new.dual] - residuals.dual
    assert it.problem.A @ (it.system.theta * misfit) == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_a_kept_step_removes_more_of_every_residual_with_no_factorisation(seed):
    it = Iteration(bounded=10, seed=seed)
    lower_mu = replace(it.move, direction=it.system.direction(-it.point.primal * it.point.dual))
    first = it.system.move(lower_mu.direction, 0.0)
    factorizations = it.system.newton.counters()["factorizations"]
    for start, share in ((it.move, 1), (first, 0)):
        move = Continued(it.problem, ContinuedOptions(pins=2)).refine(start, it.system)
        old, new = it.system.residuals, it.system.residuals_at(move.destination())
        assert new.primal == pytest.approx((1 - share * move.primal_step) * old.primal)
        assert new.bound == pytest.approx((1 - share * move.primal_step) * old.bound)
        assert new.dual == pytest.approx((1 - share * move.dual_step) * old.dual)
        assert move.destination().mu <= start.destination().mu
    assert move.primal_step > first.primal_step
    assert it.system.newton.counters()["factorizations"] == factorizations


@pytest.fixture(scope="module")
def network():
    spec = GeneratorSpec(generator="multicommodity", nodes=25, arcs=110, commodities=5, seed=3)
    lp = spec.instance().load()
    return lp, solve(lp, "pcx")


def test_pins_save_iterations_and_cost_no_factorisation(network):
    lp, baseline = network
    result = solve(lp, "continued", options={"refiners.continued.pins": 5})
    assert result.iterations < baseline.iterations
    assert result.stats["factorizations"] == result.iterations + 1
    assert result.stats["continued_steps"] == sum(line["continued_kept"] for line in result.log)


@pytest.mark.parametrize("form", ["projected", "printed"])
def test_only_the_window_is_continued(network, form):
    lp, baseline = network
    options = {"refiners": {"continued": {"window": [2, 4], "form": form}}}
    result = solve(lp, "continued", options=options)
    assert {line["iteration"] for line in result.log if line["continued_tried"]} == {2, 3, 4}
    assert result.stats["continued_window"] == "2-4"
    assert result.objective == pytest.approx(baseline.objective, rel=1e-7)


@pytest.mark.parametrize(
    "refiners", [["continued"], ["gondzio", "continued"], ["continued", "gondzio"]], ids="+".join
)
@pytest.mark.parametrize("newton", ["direct", "two_phase", "hybrid", "pcg"])
def test_both_techniques_combine_with_every_strategy(network, newton, refiners):
    lp, baseline = network
    assert newton in registered("newton")
    result = solve(lp, "p_continued", options={"newton": newton, "refiners": refiners})
    assert result.status == "optimal"
    assert result.objective == pytest.approx(baseline.objective, rel=1e-7)
    assert result.stats["continued_steps"] > 0
    assert result.stats["adjustment_iterations"] > 0


@pytest.mark.parametrize("options", [{"pins": 0}, {"window": [5, 2]}, {"window": [0, 3]}])
def test_bad_options_are_refused(network, options):
    with pytest.raises(InputError, match=next(iter(options))):
        solve(network[0], "continued", options={"refiners": {"continued": options}})


@pytest.mark.parametrize(
    ("update", "step", "in_blocks", "pins"),
    [
        (9, 0.9, True, 0),
        (9, 0.05, True, 4),
        (400, 0.9, True, 10),
        (1e9, 0.9, True, 12),
        (1e9, 0.9, False, 1),
    ],
)
def test_pins_go_by_the_cost_of_the_factor(update, step, in_blocks, pins):
    newton = SimpleNamespace(
        work=lambda: Work(update, 1.0), **{"solve_normal": print} if in_blocks else {}
    )
    move = SimpleNamespace(primal_step=step, dual_step=1.0)
    assert repaying_pins(move, SimpleNamespace(newton=newton)) == pins
