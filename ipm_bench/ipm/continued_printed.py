"""The continued iteration as Berti, Ghidini and Oliveira print it, in their Algorithm 3."""

from math import sqrt

import numpy as np

from ipm_bench.ipm._selection import blockers
from ipm_bench.ipm.pins import (
    Pins,
    Places,
    columns_of,
    solve_normal,
    solved_columns,
    steps_inside,
)
from ipm_bench.ipm.step_length import mu_after
from ipm_bench.linalg.products import Operator
from ipm_bench.model import StandardForm, Vector
from ipm_bench.seams import Move, NewtonSystem, Point, Residuals


def printed_direction(
    move: Move, system: NewtonSystem, A: Operator, pins: int, step_factor: float
) -> Point | None:
    """A predictor and a corrector from the end of ``move``, or None if nothing is to be pinned.

    dx solves problems (18) and (19): it is the nearest to the old dx with A dx = r_p, zero at the
    primal blockers, and at the dual blockers the value that makes dz zero. dz then comes from
    complementarity and dy from a least-squares fit, so the dual equation is not kept.
    """
    problem, point = system.problem, move.destination()
    i, j = _blockers(move, problem, pins, 1 / step_factor)
    places = np.concatenate([i, j])
    if len(places) == 0:
        return None
    residuals = system.residuals_at(point)
    held = Pins(system, A, places, *solved_columns(system, places))
    nearest = _nearest_feasible(move.direction.primal, system, A, residuals)

    def direction(changes: Vector) -> Point:
        target = np.concatenate([np.zeros(len(i)), changes[j] / point.dual[j]])
        primal = nearest + held.primal_change(target - nearest[places])
        return Point(primal, move.direction.y, (changes - point.dual * primal) / point.primal)

    products = point.primal * point.dual
    affine = direction(-products)
    mu = _target_mu(point, affine, step_factor)
    corrected = direction(mu - products - affine.primal * affine.dual)
    return Point(corrected.primal, _fit(corrected.dual, system, A, residuals), corrected.dual)


def _blockers(move: Move, problem: StandardForm, pins: int, reach: float) -> tuple[Places, Places]:
    """The nearest blockers of each side, but for columns that block on both."""
    i = blockers(move.origin.primal, move.direction.primal, pins, reach)
    j = blockers(move.origin.dual, move.direction.dual, pins, reach)
    shared = columns_of(problem, i)[:, None] == columns_of(problem, j)
    return i[~shared.any(axis=1)], j[~shared.any(axis=0)]


def _nearest_feasible(
    primal: Vector, system: NewtonSystem, A: Operator, residuals: Residuals
) -> Vector:
    """The (dx, dw) nearest to ``primal``, in the norm of Θ⁻¹, that removes these residuals."""
    dy = _solve(system, A.residual(residuals.primal, primal))
    dx = primal[: system.problem.columns] + A.weighted_transpose(system.theta, dy)
    return np.concatenate([dx, residuals.bound - dx[: system.problem.bounded]])


def _target_mu(point: Point, affine: Point, step_factor: float) -> float:
    """Formula (11), with the baseline's exponent."""
    mu, n = point.mu, len(point.primal)
    if n * mu < 1:
        return sqrt(n) * mu * mu
    reached = mu_after(point, affine, *steps_inside(point, affine, step_factor))
    return min(reached / mu, 1.0) ** 3 * mu


def _fit(dual: Vector, system: NewtonSystem, A: Operator, residuals: Residuals) -> Vector:
    """dy = M⁻¹AΘ(r_d − dz + dv)."""
    problem = system.problem
    excess = dual[: problem.columns] - residuals.dual
    excess[: problem.bounded] -= dual[problem.columns :]
    return _solve(system, A.residual(np.zeros(problem.rows), system.theta * excess))


def _solve(system: NewtonSystem, rhs: Vector) -> Vector:
    return solve_normal(system, rhs[:, None]).ravel()
