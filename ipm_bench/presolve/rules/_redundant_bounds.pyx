"""One bound of a column that has two, when a row implies it. For a slack this is a side of its row.

The interior-point method then has a pair of variables less, and the column's reduced cost has a
sign, from which other columns may prove dominated. No column is made free. Nothing is to undo.
"""

from libc.math cimport INFINITY, fabs

from ipm_bench.presolve._activity cimport is_redundant
from ipm_bench.presolve._problem cimport Column, Problem


# The bound that stays becomes the origin of the column, so it must not be far larger than the other.
cdef double FAR = 1e3


def redundant_bounds(Problem p):
    p.since = 0  # a bound becomes redundant through changes to other columns
    return p.visit_columns(drop_bound)


cdef int drop_bound(Problem p, int j) except -1 nogil:
    cdef Column* column = &p.columns[j]
    cdef double lower = column.lower, upper = column.upper
    if upper - lower == INFINITY:
        return 0
    if fabs(lower) <= FAR * (1 + fabs(upper)) and is_redundant(p, j, 1):
        p.set_bounds(j, lower, INFINITY)
    elif fabs(upper) <= FAR * (1 + fabs(lower)) and is_redundant(p, j, -1):
        p.set_bounds(j, -INFINITY, upper)
    else:
        return 0
    return 1
