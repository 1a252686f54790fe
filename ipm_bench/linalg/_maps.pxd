cdef class LinearMap:
    cdef readonly int size
    cpdef void apply(self, double[::1] x, double[::1] out) except *
