cimport cython
from libcpp.atomic cimport atomic

ctypedef void (*Task)(void* context, int part) noexcept nogil


@cython.final
cdef class Team:
    cdef readonly int size
    cdef Task task
    cdef void* context
    cdef int parts
    cdef atomic[int] unclaimed, unfinished, dismissed

    cdef void run(self, Task task, void* context, int parts) noexcept nogil
    cdef bint take_part(self) noexcept nogil
