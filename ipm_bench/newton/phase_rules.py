"""When the hybrid strategy raises η, and when it leaves CCF for the splitting preconditioner."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ipm_bench.newton.hybrid_options import HybridOptions

Verdict = Literal["keep", "grow", "slow solve", "small gap", "restarts", "failed solve"]
"""Keep η, raise it, or change phase for the reason given."""


@dataclass(frozen=True, slots=True)
class History:
    """What the last iteration was like. ``gap_share`` is the gap over the first gap."""

    rows: int
    longest_solve: int
    restarts: int
    gap_share: float
    eta_at_limit: bool


def rule_of_2011(last: History, options: HybridOptions) -> Verdict:
    """Stay with CCF for as long as η can grow."""
    if last.longest_solve <= options.slow(last.rows / 6):
        return "keep"
    return "slow solve" if last.eta_at_limit else "grow"


def rule_of_2007(last: History, options: HybridOptions) -> Verdict:
    """Bocanegra, Campos and Oliveira's three conditions, as the 2011 paper gives them."""
    slow = options.slow(last.rows / 4)
    if last.restarts > 10:
        return "restarts"
    if last.longest_solve <= slow:
        return "keep"
    if last.longest_solve >= 2 * slow:
        return "slow solve"
    return "small gap" if last.gap_share <= 1e-6 else "grow"


PHASE_RULES: dict[int, Callable[[History, HybridOptions], Verdict]] = {
    2011: rule_of_2011,
    2007: rule_of_2007,
}
