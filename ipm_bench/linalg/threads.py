"""The threads that the linear algebra may use."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from threading import Thread

import scipy.linalg  # noqa: F401  (loads the BLAS that the kernels call, so that it is found)
from threadpoolctl import ThreadpoolController

from ipm_bench.linalg._team import Team

_ALONE = Team(1)
_TEAM = ContextVar("team", default=_ALONE)


def current_team() -> Team:
    return _TEAM.get()


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    """Give the kernels that are built inside a team of ``count`` threads, each on a serial BLAS.

    A threaded BLAS would make the rounding, and so the iteration counts, depend on ``count``.
    """
    team = Team(max(count, 1))
    token, helpers = _TEAM.set(team), []
    try:
        for _ in range(count - 1):
            (helper := Thread(target=team.serve, daemon=True)).start()
            helpers.append(helper)
        with _libraries().limit(limits=1):
            yield
    finally:
        team.dismiss()
        for helper in helpers:
            helper.join()
        _TEAM.reset(token)


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()
