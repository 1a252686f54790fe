"""Rows whose right-hand side is an end of their range of activity, or lies outside it."""

from libc.math cimport INFINITY, fabs

from ipm_bench.presolve._activity cimport current
from ipm_bench.presolve._problem cimport Extreme, Problem, Row, bound_of
from ipm_bench.presolve._tape cimport Entry, Point, Step
from ipm_bench.presolve._tolerances cimport NEGLIGIBLE, ROUND_OFF


def forcing_rows(Problem p):
    return p.visit_rows(remove_forcing)


cdef int remove_forcing(Problem p, int i) except -1 nogil:
    cdef Row* row = current(p, i)
    if is_forced(p, i, row.least, -1):
        return force(p, i, -1)
    if is_forced(p, i, row.most, 1):
        return force(p, i, 1)
    return 0


cdef int is_forced(Problem p, int i, Extreme extreme, double side) except -1 nogil:
    cdef Row* row = &p.rows[i]
    cdef double room = side * (extreme.finite - row.b), smallest = INFINITY
    cdef Entry entry
    if extreme.infinite or room > ROUND_OFF * (extreme.size + row.noise):
        return False
    if room <= 0:
        return p.tolerates(i, -room, extreme.size)
    # What is round-off for the row may be real room for a column with a small coefficient.
    for entry in row.line.entries[:row.line.length]:
        smallest = min(smallest, fabs(entry.value))
    return room <= NEGLIGIBLE * smallest


cdef int force(Problem p, int i, double side) except -1 nogil:
    cdef Step* step = p.tape.record(undo, i, -1, &p.rows[i].line)
    cdef Entry entry
    step.numbers[0] = side
    p.remove_row(i)
    for entry in step.line.entries[:step.line.length]:
        p.fix(entry.index, bound_of(&p.columns[entry.index], side * entry.value))
    return 1


cdef void undo(const Step* step, Point point) noexcept nogil:
    """The smallest multiplier that gives each reduced cost the sign of its column's bound."""
    cdef double side = step.numbers[0], size = 0
    cdef Entry entry
    for entry in step.line.entries[:step.line.length]:
        size = max(size, side * point.z[entry.index] / entry.value)
    point.y[step.row] = side * size
    for entry in step.line.entries[:step.line.length]:
        point.z[entry.index] -= entry.value * side * size
