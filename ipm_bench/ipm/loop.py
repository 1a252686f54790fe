"""The primal-dual interior-point method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from ipm_bench.ipm.equations import Equations, Iterate
from ipm_bench.ipm.free_variables import recentre_halves
from ipm_bench.ipm.predictor_corrector import predictor_corrector
from ipm_bench.ipm.system import System
from ipm_bench.ipm.termination import Termination
from ipm_bench.model import Status
from ipm_bench.seams import Move, Newton, Progress, Refiner, Start

_STARTING = Progress(iteration=0, mu=1.0, previous_mu=1.0, primal_residual=1.0, relative_gap=1.0)


@dataclass(frozen=True)
class Method:
    """One part for each seam."""

    start: Start
    newton: Newton
    refiners: Sequence[Refiner]


def run_method(
    equations: Equations,
    method: Method,
    termination: Termination,
    record: Callable[[Iterate, Move | None], None],
) -> Status:
    """Iterate until ``termination``, which keeps the best point, says to stop."""
    problem, newton, accuracy = equations.problem, method.newton, termination.limits.tolerance
    newton.update(np.ones(problem.columns), _STARTING)
    iterate = equations.evaluate(method.start.point(newton))
    iteration, previous_mu = 0, inf
    record(iterate, None)
    while (status := termination.check(iterate, iteration)) is None:
        iteration += 1
        system = System(equations, newton, iterate, iteration, previous_mu, accuracy)
        move = predictor_corrector(system)
        for refiner in method.refiners:
            move = refiner.refine(move, system)
        previous_mu = iterate.mu
        iterate = equations.evaluate(recentre_halves(move.destination(), problem.split))
        record(iterate, move)
    return status
