"""How many threads the linear algebra may use."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

import scipy.linalg  # noqa: F401  (loads the BLAS that the kernels call, so that it is found)
from threadpoolctl import ThreadpoolController

_THREADS = ContextVar("threads", default=1)


def thread_count() -> int:
    return _THREADS.get()


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    """Let the factorisation run ``count`` threads of its own, each on a serial BLAS.

    A threaded BLAS would make the rounding, and so the iteration counts, depend on ``count``.
    """
    token = _THREADS.set(count)
    try:
        with _libraries().limit(limits=1):
            yield
    finally:
        _THREADS.reset(token)


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()
