"""Wall time, by phase of the solve."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import perf_counter
from typing import Any

from ipm_bench.model import Vector
from ipm_bench.seams import Newton, Progress, Step


class Clock:
    """Charges each moment to one phase: the innermost, or ``other``."""

    def __init__(self, time_limit: float | None = None) -> None:
        self._start = self._since = perf_counter()
        self.deadline = inf if time_limit is None else self._start + time_limit
        self._phase = "other"
        self._seconds: dict[str, float] = defaultdict(float)

    def elapsed(self) -> float:
        return perf_counter() - self._start

    def remaining(self) -> float:
        return self.deadline - perf_counter()

    def switch(self, phase: str) -> str:
        """Begin ``phase``, and return the one that ends."""
        now, ended = perf_counter(), self._phase
        self._seconds[ended] += now - self._since
        self._phase, self._since = phase, now
        return ended

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        outer = self.switch(name)
        try:
            yield
        finally:
            self.switch(outer)

    def phase_seconds(self) -> dict[str, float]:
        self.switch(self._phase)
        return dict(self._seconds)


class TimedNewton:
    """A Newton strategy whose time is charged to ``factor`` and ``solve``."""

    def __init__(self, newton: Newton, clock: Clock) -> None:
        self._newton, self._clock = newton, clock
        self.work, self.log_columns = newton.work, newton.log_columns
        if (solve_normal := getattr(newton, "solve_normal", None)) is not None:
            self.solve_normal = clock.phase("solve")(solve_normal)

    def update(self, theta: Vector, progress: Progress) -> None:
        outer = self._clock.switch("factor")
        self._newton.update(theta, progress)
        self._clock.switch(outer)

    def solve(self, r: Vector, g: Vector, tolerance: float) -> Step:
        outer = self._clock.switch("solve")
        step = self._newton.solve(r, g, tolerance)
        self._clock.switch(outer)
        return step

    def __getattr__(self, name: str) -> Any:
        return getattr(self._newton, name)
