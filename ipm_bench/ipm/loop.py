"""The primal-dual interior-point method."""

from collections.abc import Callable
from math import inf

import numpy as np

from ipm_bench.ipm.equations import Equations
from ipm_bench.ipm.free_variables import recentre_halves
from ipm_bench.ipm.predictor_corrector import predictor_corrector
from ipm_bench.ipm.system import LoopParts, System
from ipm_bench.ipm.termination import Termination
from ipm_bench.linalg._recycling import Recycler
from ipm_bench.model import StandardForm, Status
from ipm_bench.seams import Iterate, Move, Progress

STARTING = Progress(iteration=0, mu=1.0, previous_mu=1.0, primal_residual=1.0, relative_gap=1.0)


def run_method(
    equations: Equations,
    parts: LoopParts,
    termination: Termination,
    record: Callable[[Iterate, Move | None], None],
) -> Status:
    """Iterate until ``termination``, which keeps the best point, says to stop."""
    problem, accuracy = equations.problem, termination.limits.tolerance
    parts.newton.update(np.ones(problem.columns), STARTING)
    iterate = equations.evaluate(parts.start.point(parts.newton))
    iteration, previous_mu = 0, inf
    record(iterate, None)
    with recycling(problem):
        while (status := termination.check(iterate, iteration)) is None:
            iteration += 1
            system = System(equations, parts, iterate, iteration, previous_mu, accuracy)
            move = predictor_corrector(system, parts.centring)
            for refiner in parts.refiners:
                move = refiner.refine(move, system)
            previous_mu = iterate.mu
            iterate = equations.evaluate(recentre_halves(move.destination(), problem.split))
            record(iterate, move)
    return status


def recycling(problem: StandardForm) -> Recycler:
    """Inside it, new vectors take the memory of dead ones, so time is not the allocator's to set.

    Parts still get and make arrays of their own, which they may keep.
    """
    n, bounded = problem.columns, problem.bounded
    vectors = {8 * length for length in (problem.rows, n, n + bounded, bounded)}
    return Recycler(vectors | {4 * problem.A.nnz, 8 * problem.A.nnz})  # and CG's weighted A
