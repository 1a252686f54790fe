"""An allocator for NumPy's arrays (NEP 49) that keeps freed blocks of a few sizes, for reuse."""

from cpython.pycapsule cimport PyCapsule_GetContext, PyCapsule_GetPointer, PyCapsule_New
from cpython.pycapsule cimport PyCapsule_SetContext
from cpython.ref cimport Py_DECREF, Py_INCREF
from libc.string cimport memset, strcpy


cdef extern from *:
    """
    #define NPY_NO_DEPRECATED_API NPY_1_22_API_VERSION
    #define NPY_TARGET_VERSION NPY_1_22_API_VERSION
    #include "numpy/arrayobject.h"
    """
    ctypedef struct PyDataMemAllocator:
        void *ctx
        void *(*malloc)(void *, size_t) noexcept
        void *(*calloc)(void *, size_t, size_t) noexcept
        void *(*realloc)(void *, void *, size_t) noexcept
        void (*free)(void *, void *, size_t) noexcept

    ctypedef struct PyDataMem_Handler:
        char name[127]
        unsigned char version
        PyDataMemAllocator allocator

    int _import_array() except -1
    object PyDataMem_GetHandler()
    object PyDataMem_SetHandler(object)


_import_array()

cdef enum:
    SHELVES = 6


cdef struct Shelf:
    size_t size
    void **top  # a free block holds the address of the next


cdef class Recycler:
    """Inside ``with``, arrays of these ``sizes`` in bytes reuse the blocks of dead ones.

    NumPy calls an allocator with the GIL held. ``fresh`` counts the blocks that were not reused.
    """

    cdef PyDataMem_Handler handler
    cdef PyDataMemAllocator *outer
    cdef object outer_capsule
    cdef Shelf shelves[SHELVES]
    cdef readonly Py_ssize_t fresh

    def __init__(self, sizes):
        for k, size in enumerate([size for size in sizes if size >= sizeof(void *)][:SHELVES]):
            self.shelves[k].size = size
        strcpy(self.handler.name, "ipm_bench")
        self.handler.version = 1
        self.handler.allocator = PyDataMemAllocator(<void *>self, take, take_zeros, resize, give)

    def __enter__(self):
        self.outer_capsule = PyDataMem_GetHandler()
        outer = <PyDataMem_Handler *>PyCapsule_GetPointer(self.outer_capsule, "mem_handler")
        self.outer = &outer.allocator
        # Each array holds the capsule, and the capsule holds this object.
        capsule = PyCapsule_New(&self.handler, "mem_handler", let_go)
        Py_INCREF(self)
        PyCapsule_SetContext(capsule, <void *>self)
        PyDataMem_SetHandler(capsule)
        return self

    def __exit__(self, *details):
        cdef Shelf *shelf
        cdef void **block
        PyDataMem_SetHandler(self.outer_capsule)
        for k in range(SHELVES):
            shelf = &self.shelves[k]
            while shelf.top:
                block, shelf.top = shelf.top, <void **>shelf.top[0]
                self.outer.free(self.outer.ctx, block, shelf.size)
            shelf.size = 0

    cdef Shelf *shelf_for(self, size_t size) noexcept:
        cdef int k
        for k in range(SHELVES):
            if size and self.shelves[k].size == size:
                return &self.shelves[k]
        return NULL


cdef void let_go(object capsule) noexcept:
    Py_DECREF(<object>PyCapsule_GetContext(capsule))


cdef void *take(void *context, size_t size) noexcept:
    cdef Recycler self = <Recycler>context
    cdef Shelf *shelf = self.shelf_for(size)
    cdef void **block
    if shelf and shelf.top:
        block, shelf.top = shelf.top, <void **>shelf.top[0]
        return block
    self.fresh += shelf != NULL
    return self.outer.malloc(self.outer.ctx, size)


cdef void *take_zeros(void *context, size_t count, size_t size) noexcept:
    cdef Recycler self = <Recycler>context
    if not self.shelf_for(count * size):
        return self.outer.calloc(self.outer.ctx, count, size)
    cdef void *block = take(context, count * size)
    return memset(block, 0, count * size) if block else NULL


cdef void *resize(void *context, void *block, size_t size) noexcept:
    cdef PyDataMemAllocator *outer = (<Recycler>context).outer
    return outer.realloc(outer.ctx, block, size)


cdef void give(void *context, void *block, size_t size) noexcept:
    cdef Recycler self = <Recycler>context
    cdef Shelf *shelf = self.shelf_for(size)
    if shelf and block:
        (<void **>block)[0], shelf.top = shelf.top, <void **>block
    else:
        self.outer.free(self.outer.ctx, block, size)
