"""LPs that mislead floating point: no variant and no peer is wrong, and `auto` answers them all."""

import csv
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import ipm_bench
from ipm_bench import plugin, solve
from ipm_bench.model import LinearProgram, Solution, Status, measure
from ipm_bench.peers.verdict import verdict
from ipm_bench.proof import trust
from tests.exact import exact_answer
from tests.hard import KINDS, beside, hard_lp, ordinary
from tests.oracle import boxed, planted

EVERY_KIND = pytest.mark.parametrize("name", KINDS)


@cache
def case(name, seed, size=1):
    lp = hard_lp(name, seed, size).minimization()
    return lp, *exact_answer(lp)


def assert_right(result, status, optimum, accuracy=1e-6):
    assert result.status == status, result.message
    assert result.stats["evidence"] is not None
    if optimum is not None:
        assert abs(result.objective - optimum) <= accuracy * (1 + abs(optimum))


def assert_not_wrong(result, *answer):
    if result.status.definite:
        assert_right(result, *answer)


def purposes(result):
    return [step["purpose"] for step in result.stats["attempt_history"]]


@pytest.fixture(scope="module")
def known(shared):
    folder = shared / "cases" / "hard"
    with (folder / "expected.csv").open() as stream:
        lines = list(csv.DictReader(stream))
    assert len(lines) == 26
    return {
        line["file"].removesuffix(".mps"): (
            ipm_bench.read(folder / line["file"]),
            line["status"],
            float(line["objective"]) if line["objective"] else None,
        )
        for line in lines
    }


def test_the_exact_solver_of_the_tests_finds_the_known_answers(known):
    for lp, *answer in known.values():
        assert list(exact_answer(lp)) == answer


def test_auto_answers_the_known_cases(known):
    for lp, *answer in known.values():
        assert_right(solve(lp), *answer)


def test_pcx_answers_nearly_all_the_known_cases_by_itself(known):
    results = {name: solve(lp, "pcx") for name, (lp, *_) in known.items()}
    for name, result in results.items():
        assert_not_wrong(result, *known[name][1:])
        assert result.basis is None and "finish" not in result.phase_seconds
    assert sum(not result.status.definite for result in results.values()) <= 4


@pytest.mark.parametrize(
    ("name", "safeguard"),
    [("trig_dust", "dust"), ("far_optimum_2", "far_optimum"), ("fit_no_answer", "orthogonalize")],
)
def test_each_remedy_is_on_record_and_can_be_turned_off(known, name, safeguard):
    lp, *answer = known[name]
    result = solve(lp, "pcx")
    assert_right(result, *answer)
    assert safeguard in result.stats["safeguards"]
    without = solve(lp, "pcx", options={"safeguards": {safeguard: False}})
    assert safeguard not in without.stats["safeguards"]
    assert not without.status.definite or without.iterations > result.iterations


@EVERY_KIND
def test_auto_answers_every_kind(name):
    for seed, size in ((0, 1), (1, 1), (2, 1), (0, 2)):
        lp, *answer = case(name, seed, size)
        assert_right(solve(lp), *answer)


@EVERY_KIND
def test_a_larger_lp_around_it_hides_nothing(name):
    lp, *answer = case(name, 2)
    assert_right(solve(beside(lp, ordinary(25))), *answer)


@pytest.mark.parametrize(("seed", "name"), list(enumerate(KINDS)))
def test_no_variant_is_wrong_at_any_tolerance(seed, name):
    lp, *answer = case(name, seed % 3)
    variant = ("pcx", "pcx_mod", "hybrid", "p_continued")[seed % 4]
    assert_not_wrong(solve(lp, variant, options={"max_iterations": 60}), *answer)
    assert_right(solve(lp, options={"tolerance": 1e-2}), *answer, 1e-2)


def test_a_large_lp_may_not_fall_short_by_a_whole_unit(monkeypatch):
    monkeypatch.setattr(trust, "MEDIUM", 0)
    for name in ("shortfall", "thin_ray"):
        for seed in range(3):
            lp, *answer = case(name, seed)
            assert_right(solve(lp), *answer)


def test_a_chain_of_plain_numbers_that_ends_in_a_trace():
    A = np.eye(45, 46, 1) - 0.5 * np.eye(45, 46)
    upper = np.r_[np.full(45, np.inf), 0]
    lp = LinearProgram.from_arrays(np.ones(46), A, 0, lower=np.eye(46)[0], upper=upper)
    assert not trust.Trust(lp).always_proved
    assert solve(lp, options={"presolve": "none"}).status is Status.INFEASIBLE


def wrong_optimum():
    """A point that is optimal to 1e-10 for an LP nearby, and whose objective is far from 29."""
    A, b = [[2, 7], [2 + 2.0**-32, 7 + 2.0**-31]], [15, 15 + 6 * 2.0**-32]
    lp = LinearProgram.from_arrays([6, 5], A, b, b)
    x, y = np.array([0, 15 / 7]), np.array([5 / 7, 0])
    assert measure(lp, Solution(x, y)).error < 1e-10
    return lp, x, y


def test_a_peer_gets_the_same_verdict():
    lp, x, y = wrong_optimum()
    result = verdict(lp, Status.OPTIMAL, 1e-8, x=x, y=y)
    assert (result.status, result.objective) == (Status.INACCURATE, pytest.approx(75 / 7))
    assert verdict(lp, Status.INFEASIBLE, 1e-8).status is Status.INACCURATE


def test_a_research_variant_keeps_its_own_point_and_auto_is_finished():
    lp, options = wrong_optimum()[0], {"presolve": "none", "safeguards": {"orthogonalize": False}}
    own = solve(lp, "pcx", options=options)
    assert own.status is Status.INACCURATE and own.objective == pytest.approx(75 / 7)
    finished = solve(lp, "pcx", options={**options, "finish": True})
    assert (finished.status, finished.objective, list(finished.x)) == ("optimal", 29, [4, 1])
    assert finished.iterations == own.iterations
    assert purposes(finished) == ["solve", "proof", "finish"]
    assert {"verification", "finish"} <= finished.phase_seconds.keys()
    assert (finished.stats["evidence"], finished.stats["safeguards"]["finish"]) == ("exact", 1)


def test_the_finish_never_covers_for_a_chosen_part(lab):
    @plugin.register("newton", "zeros")
    class Zeros(plugin.Part):
        __module__ = "mine"

        def update(self, theta, progress):
            pass

        def work(self):
            return plugin.Work(update=1.0, solve=1.0)

        def solve(self, r, g, tolerance):
            return plugin.Step(np.zeros(len(g)), np.zeros(len(r)))

    lp = ordinary(6)
    for options in (
        {"newton": "zeros"},
        {"newton": "zeros", "finish": True, "crossover": True},
        {"centring": {"name": "fixed", "sigma": 0.999}},
    ):
        result = solve(lp, options=options)
        assert not result.status.definite and "finish" not in purposes(result)


def test_past_its_limits_the_finish_gives_up(monkeypatch):
    lp = hard_lp("fit_through_points", 0)
    options = {"safeguards": {"orthogonalize": False}, "finish": True}
    monkeypatch.setattr(trust, "WORK", 10)
    result = solve(lp, "pcx", options=options)
    assert result.status is Status.INACCURATE and "too much work" in result.message
    monkeypatch.setattr(trust, "PROVABLE", 5)
    result = solve(lp, "pcx", options=options)
    assert result.status is Status.INACCURATE and "too large" in result.message


@pytest.mark.parametrize("count", range(10, 18))
def test_an_ordinary_lp_needs_no_proof(count):
    lp = ordinary(count)
    for form in (lp, boxed(lp, 1e20)):
        result = solve(replace(form, constant=5.0))
        assert (result.stats["evidence"], purposes(result)) == ("estimate", ["solve"])
        assert abs(result.objective - 5) / 6 <= result.stats["objective_error"] <= 1e-6


def test_a_point_outlasts_a_proof_that_gives_up_on_a_remote_vertex(monkeypatch):
    monkeypatch.setattr(trust.Trust, "work", lambda *_, **__: 0)
    grounds = set()
    for lp, optimum in map(planted, range(12)):
        result = solve(boxed(lp, 1e20), "pcx")
        assert_right(result, "optimal", optimum)
        grounds.add(result.stats["evidence"])
    assert grounds == {"vertex", "estimate"}


def test_what_only_binary_makes_infeasible_is_optimal_and_says_so():
    lp = LinearProgram.from_arrays([1, 2], [[1, 1]], row_lower=0.8, upper=[0.1, 0.7])
    result = solve(lp, "pcx")
    assert (result.status, result.stats["evidence"]) == ("optimal", "exact_but_for_round_off")


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0)])
def test_lps_without_rows_or_columns(shape):
    lp = LinearProgram.from_arrays(np.ones(shape[1]), np.zeros(shape), constant=3)
    assert_right(solve(lp, options={"crossover": True}), "optimal", 3)
