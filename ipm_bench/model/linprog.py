"""An LP from the arguments of ``scipy.optimize.linprog``."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array, vstack

from ipm_bench.model.errors import InputError
from ipm_bench.model.program import LinearProgram


def from_linprog(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = None,
) -> LinearProgram:
    """Minimise cᵀx with A_ub x ≤ b_ub, A_eq x = b_eq and ``bounds``, by default x ≥ 0.

    ``bounds`` is one pair (lower, upper), or a pair for each column; None means no bound.
    """
    if isinstance(c, str) or np.ndim(c) != 1:
        raise InputError("expected a LinearProgram, as from ipm_bench.read(), or a vector of costs")
    columns = len(c)
    below = _rows("ub", A_ub, b_ub, columns)
    equal = _rows("eq", A_eq, b_eq, columns)
    pairs = np.array((0, None) if bounds is None else bounds, dtype=object)
    if pairs.shape not in ((2,), (1, 2), (columns, 2)):
        raise InputError(f"bounds must be one pair (lower, upper), or {columns} of them")
    absent = np.equal(pairs, np.array(None))
    lower, upper = np.broadcast_to(np.where(absent, (-np.inf, np.inf), pairs), (columns, 2)).T
    return LinearProgram.from_arrays(
        c,
        vstack([below.A, equal.A]),
        np.concatenate([below.row_lower, equal.row_upper]),
        np.concatenate([below.row_upper, equal.row_upper]),
        lower,
        upper,
    )


def _rows(kind: str, A: Any, b: Any, columns: int) -> LinearProgram:
    """The rows Ax ≤ b, checked."""
    if (A is None) != (b is None):
        raise InputError(f"A_{kind} and b_{kind} must be given together")
    if A is None:
        A, b = csc_array((0, columns)), ()
    try:
        return LinearProgram.from_arrays(np.zeros(columns), A, row_upper=b)
    except InputError as error:
        raise InputError(f"c, A_{kind} and b_{kind} do not fit together: {error}") from error
