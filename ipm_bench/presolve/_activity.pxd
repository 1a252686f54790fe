# The range of a row's activity aᵀx over the bounds of x, and the bounds on x that follow from it.
# Ranges are recomputed, never updated, so that a huge bound leaves no round-off behind.

from libc.math cimport INFINITY, fabs

from ipm_bench.presolve._problem cimport Column, Extreme, Problem, Row, bound_of
from ipm_bench.presolve._tape cimport Entry
from ipm_bench.presolve._tolerances cimport NEGLIGIBLE, ROUND_OFF


cdef struct Estimate:
    double value
    double noise


cdef inline void add_term(Extreme* extreme, double term, double noise) noexcept nogil:
    if fabs(term) == INFINITY:
        extreme.infinite += 1
    else:
        extreme.finite += term
        extreme.size += fabs(term) + noise


cdef inline Row* current(Problem p, int i) noexcept nogil:
    """Row i, with its extremes up to date."""
    cdef Row* row = &p.rows[i]
    cdef Extreme least = Extreme(0, 0, 0), most = Extreme(0, 0, 0)
    cdef Column* column
    cdef Entry entry
    cdef double a, at_lower, at_upper
    if not row.stale:
        return row
    for entry in row.line.entries[:row.line.length]:
        column, a = &p.columns[entry.index], entry.value
        at_lower, at_upper = a * column.lower, a * column.upper
        add_term(&least, min(at_lower, at_upper), fabs(a) * column.noise)
        add_term(&most, max(at_lower, at_upper), fabs(a) * column.noise)
        p.budget -= 1
        if least.infinite > 1 and most.infinite > 1:
            break  # nothing follows from such a row
    row.least, row.most, row.stale = least, most, 0
    return row


cdef inline bint worth_updating(Row* row) noexcept nogil:
    """Count a request for the extremes: a row that keeps changing is read once in length/32."""
    if not row.stale:
        return True
    row.stale += 2
    return row.line.length <= 16 * row.stale


cdef inline Estimate implied_bound(
    const Row* row, const Column* column, double a, double side
) noexcept nogil:
    """The bound on one ``side`` (±1) that a current row sets for its column with coefficient a."""
    cdef const Extreme* extreme = &row.least if a * side > 0 else &row.most
    cdef double own = bound_of(column, -side)
    cdef bint unlimited = fabs(own) == INFINITY
    if extreme.infinite != unlimited:
        return Estimate(side * INFINITY, 0)
    cdef double others = extreme.finite if unlimited else extreme.finite - a * own
    return Estimate((row.b - others) / a, max(extreme.size, row.noise) / fabs(a))


cdef inline bint at_least_as_tight(Estimate implied, double bound, double side) noexcept nogil:
    """Round-off counts in favour while it is negligible, and against when it is not."""
    cdef double error = ROUND_OFF * implied.noise
    if error <= NEGLIGIBLE * (1 + fabs(bound)):
        error = -error
    return side * (bound - implied.value) >= error


cdef inline bint is_redundant(Problem p, int j, double side) noexcept nogil:
    """Whether the bound on one ``side`` of column j is absent, or implied by one of its rows."""
    cdef Column* column = &p.columns[j]
    cdef double bound = bound_of(column, side)
    cdef Entry entry
    if fabs(bound) == INFINITY:
        return True
    p.budget -= column.line.length
    for entry in column.line.entries[:column.line.length]:
        if worth_updating(&p.rows[entry.index]) and at_least_as_tight(
            implied_bound(current(p, entry.index), column, entry.value, side), bound, side
        ):
            return True
    return False
