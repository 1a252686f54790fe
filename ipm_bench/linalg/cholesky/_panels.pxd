from libc.stdint cimport int64_t


cdef struct Panel:
    double *values  # by columns
    const int *rows
    int first, width, height
    double sign


cdef class Storage:
    cdef Panel *panel
    cdef int count, size, tallest
    cdef double[::1] values
    cdef const int[::1] rows, order


cdef inline bint is_small(const Panel *panel) noexcept nogil:
    """Whether it has too few columns or entries to be worth a call to BLAS in a solve."""
    return panel.width < 4 or panel.width * panel.height < 400
