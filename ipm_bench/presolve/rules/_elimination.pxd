from ipm_bench.presolve._problem cimport Problem


cdef int add_row(Problem p, int target, double factor, int source) except -1 nogil
cdef int substitute(Problem p, int i, int j) except -1 nogil
cdef bint is_stable(Problem p, int i, int j, double pivot) noexcept nogil
cdef bint cancels_cleanly(Problem p, int i, int j) noexcept nogil
