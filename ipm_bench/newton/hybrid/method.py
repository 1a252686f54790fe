"""The Newton system by conjugate gradients, under a controlled Cholesky factor and then a basis.

Velazco, Oliveira and Campos, "Heuristics for implementation of a hybrid preconditioner for
interior-point methods". No complete Cholesky factor is made.
"""

from math import inf

from ipm_bench.linalg.controlled.ccf import Breakdown
from ipm_bench.model import StandardForm, Vector
from ipm_bench.newton.analysis import OrderedPattern
from ipm_bench.newton.hybrid.accuracy import INNER_ITERATIONS
from ipm_bench.newton.hybrid.eta_range import eta_range
from ipm_bench.newton.hybrid.options import HybridOptions
from ipm_bench.newton.hybrid.phase_rules import LastIteration, PhaseAction, phase_rule
from ipm_bench.newton.hybrid.splitting_phase import SplittingPhase
from ipm_bench.newton.iterative import InexactStep
from ipm_bench.newton.preconditioners import CCF
from ipm_bench.seams import Counters, Part, Progress, Step, Total, Work


class Hybrid(Part):
    """Conjugate gradients under CCF (§3.2), and then under the splitting preconditioner (§3.3)."""

    Options = HybridOptions

    def __init__(
        self, problem: StandardForm, options: HybridOptions, ordered: OrderedPattern | None = None
    ) -> None:
        super().__init__(problem, options)
        self.cg = INNER_ITERATIONS[options.cg_stop](problem, options)
        self.ccf, self.later = CCF(problem, options, ordered), self.second_phase()
        self.rule, self.range = phase_rule(options), eta_range(problem, options, self.ccf.triangle)
        self.phase, self.eta = 1, self.range.first
        self._change: tuple[int | None, str | None] = None, None
        self._judged = self._latest = self._increases = 0
        self._fallbacks: list[int] = []  # the iterations that had the diagonal
        self._first_mu = 1.0

    def second_phase(self) -> SplittingPhase:
        return SplittingPhase(self.problem, self.options, self.cg)

    def update(self, theta: Vector, progress: Progress) -> None:
        self.theta, self.progress = theta, progress
        if progress.iteration <= 1:
            self._first_mu = progress.mu
        last = LastIteration(
            rows=self.problem.rows,
            cg_iterations=self._judged,
            restarts=self.ccf.restarts,
            gap_share=progress.mu / self._first_mu,
            eta_at_limit=self.eta >= self.range.limit,
            relative_gap=progress.relative_gap,
            columns=self.problem.columns,
            increases=self._increases,
            fell_back=self._fallbacks[-1:] == [progress.iteration - 1],
        )
        self._judged = self.ccf.restarts = 0
        self.cg.update(theta, progress)
        if self.phase == 2:
            self.later.update(theta, progress)
        else:
            self.follow(self.action(last) if self.cg.has_a_solve_to_judge else "keep")

    def action(self, last: LastIteration) -> PhaseAction:
        return self.rule(last, inf)

    def follow(self, action: PhaseAction) -> None:
        """Make the preconditioner that the rule calls for (§3.5)."""
        if action in ("grow", "reset"):
            self.eta = 0.0 if action == "reset" and self.eta >= 0 else self.range.after(self.eta)
        elif action != "keep":
            self._change_phase(action)
            return
        self._increases = 0 if action == "keep" else self._increases + 1
        try:
            self.factor()
        except Breakdown:
            if self.options.out_of_restarts == "phase_2":
                self._change_phase("restarts")
                return
            self._fallbacks.append(self.progress.iteration)
            self.ccf.factor(self.theta, -self.problem.rows, self.progress.iteration)

    def factor(self) -> None:
        self.ccf.factor(self.theta, self.eta, self.progress.iteration)

    def solve(self, r: Vector, g: Vector, tolerance: float) -> Step:
        spent, wanted = 0, self.cg.tolerance(r, g, tolerance)
        while self.phase == 1:
            found = self.iterate(r, g, wanted)
            spent += found.iterations
            if self.keeps(found):
                self._latest, self._judged = found.iterations, self.cg.judged(self._judged, found)
                self.cg.inner.tally(spent, found)
                return found.step
        found, iterations = self.later.solve(r, g, wanted)
        self.cg.inner.tally(spent + iterations, found)
        return found.step

    def iterate(self, r: Vector, g: Vector, tolerance: float) -> InexactStep:
        """CG under CCF, for at most m iterations, as in the authors' code."""
        return self.cg.solve(r, g, tolerance, self.problem.rows, self.ccf.apply)

    def keeps(self, found: InexactStep) -> bool:
        """Whether to use a solve of phase 1: always, converged or not, as in their code."""
        return True

    def work(self) -> Work:
        if self.phase == 2:
            return self.later.work()
        iteration = 4.0 * (self.ccf.nonzeros + self.problem.A.nnz)
        return Work(self.ccf.work, iteration * (self._latest + 2))

    def counters(self) -> Counters:
        change, reason = self._change
        return {
            **self.ccf.counters(),
            **({} if change is None else {"ccf_iterations": Total(max(change - 1, 0))}),
            **self.cg.inner.counters(),
            **self.later.counters(),
            "factorizations": Total(0),
            "diagonal_fallbacks": Total(len(self._fallbacks)),
            "phase_change": change,
            "phase_change_reason": reason,
        }

    def log_columns(self) -> Counters:
        return {
            "phase": self.phase,
            **self.ccf.log_columns(),
            **self.cg.inner.log_columns(),
            **self.later.log_columns(),
        }

    def _change_phase(self, reason: str) -> None:
        self.phase, self._change = 2, (self.progress.iteration, reason)
        self.ccf.release()
        self.later.update(self.theta, self.progress)
