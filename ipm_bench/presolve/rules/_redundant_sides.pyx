"""One side of a ranged row that can never bind; likewise one bound of any singleton column.

The interior-point method then has a pair of variables less, and the row's dual has a limit, from
which columns may prove dominated. Longer columns keep their implied bounds, which save iterations.
Nothing is to undo.
"""

from libc.math cimport INFINITY, fabs

from ipm_bench.presolve._activity cimport is_redundant
from ipm_bench.presolve._problem cimport Column, Problem
from ipm_bench.presolve._tolerances cimport FAR


def redundant_sides(Problem p):
    p.since = 0  # a bound becomes redundant through changes to other columns
    return p.visit_columns(drop_bound)


cdef int drop_bound(Problem p, int j) except -1 nogil:
    """The bound that stays becomes the column's origin, so it must not be far larger."""
    cdef Column* column = &p.columns[j]
    cdef double lower = column.lower, upper = column.upper
    if column.line.length != 1 or upper - lower == INFINITY:
        return 0
    if fabs(lower) <= FAR * (1 + fabs(upper)) and is_redundant(p, j, 1):
        p.set_bounds(j, lower, INFINITY)
    elif fabs(upper) <= FAR * (1 + fabs(lower)) and is_redundant(p, j, -1):
        p.set_bounds(j, -INFINITY, upper)
    else:
        return 0
    return 1
