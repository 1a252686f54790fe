"""Random LPs that are full of what presolve looks for, and HiGHS to say what they come to."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import diags_array, vstack

from ipm_bench.model import LinearProgram, Solution, Status, measure

INF = np.inf


def simplex(lp):
    """The status by HiGHS's simplex method, without its presolve, and the solution if any."""
    if lp.columns == 0:
        feasible = (lp.row_lower <= 0).all() and (lp.row_upper >= 0).all()
        status = Status.OPTIMAL if feasible else Status.INFEASIBLE
        return status, Solution(np.zeros(0), np.zeros(lp.rows))
    A, equal = lp.A.tocsr(), lp.row_lower == lp.row_upper
    above, below = np.isfinite(lp.row_upper) & ~equal, np.isfinite(lp.row_lower) & ~equal
    constraints = {
        "A_ub": vstack([A[above], -A[below]]),
        "b_ub": np.concatenate([lp.row_upper[above], -lp.row_lower[below]]),
        "A_eq": A[equal],
        "b_eq": lp.row_lower[equal],
        "bounds": np.column_stack([lp.lower, lp.upper]),
        "method": "highs-ds",
        "options": {"presolve": False},
    }
    result = linprog(lp.c, **constraints)
    if result.status != 0:
        feasible = linprog(0 * lp.c, **constraints).status == 0
        return Status.UNBOUNDED if feasible else Status.INFEASIBLE, None
    y = np.zeros(lp.rows)
    y[equal] = result.eqlin.marginals
    y[above] += result.ineqlin.marginals[: above.sum()]
    y[below] -= result.ineqlin.marginals[above.sum() :]
    return Status.OPTIMAL, Solution(result.x, y)


def assert_postsolves(lp, presolved, error=1e-9):
    """An optimum of the reduced LP gives one of ``lp``, also when it is slightly off."""
    assert presolved.verdict is None, presolved.reason
    status, solution = simplex(presolved.lp)
    assert status is Status.OPTIMAL
    exact = measure(lp, presolved.postsolve(solution))
    assert exact.error <= error
    rng = np.random.default_rng(0)
    x, y = (v + 1e-11 * rng.standard_normal(len(v)) for v in (solution.x, solution.y))
    assert measure(lp, presolved.postsolve(Solution(x, y))).error <= 1e3 * error
    return exact.objective, measure(presolved.lp, solution).objective


def random_matrix(rng):
    """Sparse small integers, some rows and columns being multiples of others."""
    m, n = rng.integers(1, rng.choice([8, 16, 48]), 2)
    present = rng.random((m, n)) < rng.uniform(1.5, 4.5) / max(m, n)
    A = rng.choice([-3.0, -1, -1, 1, 1, 1, 2], (m, n)) * present
    for lines in (A, A.T):
        for _ in range(rng.integers(3)):
            lines[rng.integers(len(lines))] = rng.choice([-2, -1, 1, 3]) * rng.choice(lines)
    return A


def bounds_around(rng, values):
    """Bounds that hold ``values``, often with equality, and multipliers that they allow."""
    lower = values - rng.choice([0, 0, 0, 1, 4, INF, INF], len(values))
    upper = values + rng.choice([0, 0, 1, 4, INF, INF, INF], len(values))
    up, down = rng.integers(3, size=(2, len(values)))
    return lower, upper, up * (lower == values) - down * (upper == values)


def planted(seed):
    """A degenerate LP and its optimal value."""
    rng = np.random.default_rng(seed)
    A = random_matrix(rng)
    x = rng.choice([-2.0, 0, 0, 0, 1, 3], A.shape[1])
    lower, upper, z = bounds_around(rng, x)
    row_lower, row_upper, y = bounds_around(rng, A @ x)
    c = A.T @ y + z
    lp = LinearProgram.from_arrays(c, A, row_lower, row_upper, lower, upper, constant=0.5)
    return lp, c @ x + 0.5


def disturbed(seed):
    """A planted LP with some rows and costs moved: optimal, infeasible or unbounded."""
    lp, _ = planted(seed)
    rng = np.random.default_rng([seed, 1])
    shift, change = (rng.choice([-2, 0, 0, 0, 0, 0, 0, 1], size) for size in lp.A.shape)
    return replace(
        lp, c=lp.c + change, row_lower=lp.row_lower + shift, row_upper=lp.row_upper + shift
    )


def boxed(lp, size):
    """Every absent bound and side replaced by a huge one, as some modelling tools write them."""
    return replace(
        lp,
        lower=np.maximum(lp.lower, -size),
        upper=np.minimum(lp.upper, size),
        row_lower=np.maximum(lp.row_lower, -size),
        row_upper=np.minimum(lp.row_upper, size),
    )


def rescaled(lp, seed, decades):
    """The same LP in other units."""
    rng = np.random.default_rng([seed, 2])
    r, s = (10 ** rng.uniform(-decades, decades, size) for size in lp.A.shape)
    A = diags_array(r) @ lp.A @ diags_array(s)
    sides = lp.row_lower * r, lp.row_upper * r, lp.lower / s, lp.upper / s
    return LinearProgram.from_arrays(lp.c * s, A, *sides, constant=lp.constant)
