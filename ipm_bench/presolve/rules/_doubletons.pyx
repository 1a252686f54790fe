"""Rows with two entries: one column hands its bounds to the other, and is substituted.

An inequality on a single variable is such a row, with its slack, and so turns into a bound.
"""

from libc.math cimport fabs

from ipm_bench.presolve._activity cimport Estimate
from ipm_bench.presolve._problem cimport Column, Problem, Row, bound_of
from ipm_bench.presolve._tape cimport Entry, Point, Step
from ipm_bench.presolve._tolerances cimport NEGLIGIBLE, ROUND_OFF
from ipm_bench.presolve.rules._elimination cimport is_stable, substitute

from libc.stdlib cimport getenv, atoi
cdef int EDGES = atoi(getenv("DEDGES")) if getenv("DEDGES") else 200


def doubleton_rows(Problem p):
    return p.visit_rows(remove_doubleton)


cdef int remove_doubleton(Problem p, int i) except -1 nogil:
    if p.rows[i].line.length != 2:
        return 0
    cdef Entry gone = p.rows[i].line.entries[0], kept = p.rows[i].line.entries[1]
    if leaves_sooner(p, kept.index, gone.index):
        gone, kept = kept, gone
    if joins_longercolumns(p, gone.index, kept.index):
        return 0
    if not is_stable(p, i, gone.index, gone.value):
        gone, kept = kept, gone
        if not is_stable(p, i, gone.index, gone.value):
            return 0
    return substitute(p, i, gone.index) if hand_over_bounds(p, i, gone, kept) else 0


cdef bint leaves_sooner(Problem p, int j, int k) noexcept nogil:
    """The shorter column is the cheaper to remove; of two alike the later, which may be a slack."""
    cdef int difference = p.columns[j].line.length - p.columns[k].line.length
    return difference < 0 if difference else j > k


cdef bint joins_longercolumns(Problem p, int shorter, int longer) noexcept nogil:
    """Whether AAᵀ would fill: a model may have split a dense column on purpose."""
    cdef Column* column = &p.columns[shorter]
    cdef long long added = 0, length = p.columns[longer].line.length
    cdef Entry entry
    if (column.line.length - 2) * (length - 1) <= EDGES:
        return False
    for entry in column.line.entries[:column.line.length]:
        added += p.find(entry.index, longer) < 0
    return (added - 1) * (length - column.line.length + added) > EDGES


cdef int hand_over_bounds(Problem p, int i, Entry gone, Entry kept) except -1 nogil:
    """Make the bounds of ``gone`` redundant. False if they would cross: the row is then forcing."""
    cdef Column* column = &p.columns[kept.index]
    cdef Estimate lower = tighter_bound(p, i, gone, kept, -1)
    cdef Estimate upper = tighter_bound(p, i, gone, kept, 1)
    if lower.value > upper.value:
        return False
    if lower.value == column.lower and upper.value == column.upper:
        return True
    cdef Step* step = p.tape.record(undo, i, kept.index, &p.rows[i].line)
    step.numbers[0] = kept.value
    step.numbers[1], step.numbers[2] = lower.value != column.lower, upper.value != column.upper
    column.noise = max(column.noise, lower.noise, upper.noise)
    p.set_bounds(kept.index, lower.value, upper.value)
    return True


cdef Estimate tighter_bound(Problem p, int i, Entry gone, Entry kept, double side) noexcept nogil:
    """The bound of ``kept`` on one side: its own, or the one that the row implies."""
    cdef Row* row = &p.rows[i]
    cdef Column* other = &p.columns[gone.index]
    cdef double own = bound_of(&p.columns[kept.index], side)
    cdef double term = gone.value * bound_of(other, -side * gone.value / kept.value)
    cdef double value = (row.b - term) / kept.value
    cdef double noise = max(row.noise, fabs(term), fabs(gone.value) * other.noise)
    noise /= fabs(kept.value)
    if side * (own - value) > min(ROUND_OFF * noise, NEGLIGIBLE * (1 + fabs(value))):
        return Estimate(value, noise if noise > fabs(value) else 0)
    return Estimate(own, 0)


cdef void undo(const Step* step, Point point) noexcept nogil:
    """A reduced cost whose sign points at a borrowed bound goes back, through the row."""
    cdef double z = point.z[step.column], shift = z / step.numbers[0]
    cdef Entry entry
    if step.numbers[1] if z > 0 else step.numbers[2]:
        point.y[step.row] += shift
        for entry in step.line.entries[:step.line.length]:
            point.z[entry.index] -= entry.value * shift
