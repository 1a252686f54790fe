cimport cython

from ipm_bench.presolve._tape cimport Arena, Line


cdef struct Member:
    int leader  # the first line of its class
    double scale  # the line is this multiple of the leader


@cython.final
cdef class Classes:
    cdef Arena arena
    cdef Line* lines
    cdef Member* members
    cdef unsigned long long* table
    cdef size_t mask
    cdef double* dense

    cdef Member classify(self, int k, Line line) noexcept nogil
    cdef double ratio(self, Line line, Line leader) noexcept nogil
