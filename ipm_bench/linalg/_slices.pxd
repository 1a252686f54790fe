cimport cython
from libc.stdint cimport int64_t, uint16_t
from libcpp.vector cimport vector

from ipm_bench.linalg._team cimport Team

cdef enum:
    LANES = 4


cdef struct Slice:
    int length
    uint16_t[LANES] line  # within the window; the same in all lanes if one long line fills them


cdef struct Window:
    int line, slice  # its first ones
    int64_t entry


cdef struct Terms:
    # out = scale · (base_sign · base + sign · Mx). ``scale`` and ``base`` may be NULL.
    const double* scale
    double base_sign
    const double* base
    double sign
    const double* x


@cython.final
cdef class Slices:
    cdef readonly int lines, width
    cdef vector[Window] windows
    cdef vector[Slice] slices
    cdef object arrays
    cdef void* index
    cdef void* value
    cdef bint narrow, single
    cdef Team team
    cdef int parts

    cdef void cut(self, const int[::1] start) except *
    cdef void multiply(self, Terms terms, double* out) noexcept nogil
    cdef void multiply_window(self, int w, const Terms* terms, double* out) noexcept nogil
