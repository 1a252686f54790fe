"""When the hybrid strategy raises η, and when it leaves CCF for the splitting preconditioner.

Both rules are in §3.5 of the paper. ``cap`` is our safeguard's bound on their shares of m.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Literal

from ipm_bench.newton.hybrid.accuracy import SMALL_GAP
from ipm_bench.newton.hybrid.options import HybridOptions

PhaseAction = Literal[
    "keep", "grow", "reset", "slow solve", "small gap", "restarts", "failed solve"
]
"""Keep η; raise it; set it to 0, or raise it if negative; or change phase for the reason given."""


@dataclass(frozen=True, slots=True)
class LastIteration:
    """What the last iteration was like. ``gap_share`` is the gap over the first gap."""

    rows: int
    cg_iterations: int
    restarts: int
    gap_share: float
    eta_at_limit: bool
    relative_gap: float = 1.0
    columns: int = 0
    increases: int = 0
    """Iterations in a row that have raised η."""
    fell_back: bool = False
    """Whether the restarts ran out, and the diagonal was used."""


def rule_of_2011(last: LastIteration, cap: float = inf, divisor: float = 6) -> PhaseAction:
    """Stay with CCF for as long as η can grow."""
    if last.cg_iterations <= min(last.rows / divisor, cap):
        return "keep"
    return "slow solve" if last.eta_at_limit else "grow"


def printed_rule_of_2007(last: LastIteration, cap: float = inf) -> PhaseAction:
    """Bocanegra, Campos and Oliveira's three conditions, as the 2011 paper gives them."""
    slow = min(last.rows / 4, cap)
    if last.restarts > 10:
        return "restarts"
    if last.cg_iterations >= 2 * slow > 0:
        return "slow solve"
    return "small gap" if last.gap_share <= 1e-6 and last.cg_iterations > slow else "grow"


def rule_of_2007(last: LastIteration, cap: float = inf) -> PhaseAction:
    """The same, but η grows only after a slow solve."""
    action = printed_rule_of_2007(last, cap)
    return "keep" if action == "grow" and last.cg_iterations <= min(last.rows / 4, cap) else action


def coded_rule_of_2007(last: LastIteration, cap: float = inf) -> PhaseAction:
    """As it stands in the authors' code, where nothing happens without a slow solve."""
    slow, restarts = min(last.rows / 4, cap), 0 if last.fell_back else last.restarts
    if last.cg_iterations < slow:
        return "keep"
    if last.cg_iterations >= 2 * slow and last.increases >= 3:
        return "slow solve"
    if restarts >= 10 and last.columns < 16_000:
        return "restarts"
    if last.relative_gap <= SMALL_GAP:
        return "small gap"
    return "reset" if restarts >= 12 and not last.eta_at_limit else "grow"


def phase_rule(options: HybridOptions) -> Callable[[LastIteration, float], PhaseAction]:
    if options.phase_rule == 2011:
        return partial(rule_of_2011, divisor=options.divisor_2011)
    readings = {
        "slow_growth": rule_of_2007,
        "paper": printed_rule_of_2007,
        "code": coded_rule_of_2007,
    }
    return readings[options.reading_2007]
