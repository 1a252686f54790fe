# Vectors by their address. On a small LP, making a memoryview takes longer than the loop over it.

cdef extern from *:
    """
    #define NPY_NO_DEPRECATED_API NPY_1_22_API_VERSION
    #include "numpy/arrayobject.h"
    #define as_array(o) ((PyArrayObject *)(o))
    #define is_vector(o) (PyArray_Check(o) && PyArray_NDIM(as_array(o)) == 1 \
        && PyArray_TYPE(as_array(o)) == NPY_DOUBLE && PyArray_ISCARRAY_RO(as_array(o)))
    #define address_of(o) ((double *)PyArray_DATA(as_array(o)))
    #define length_of(o) PyArray_DIM(as_array(o), 0)
    static inline PyObject *new_vector(npy_intp n) { return PyArray_SimpleNew(1, &n, NPY_DOUBLE); }
    """
    int use_numpy "_import_array"() except -1  # each module calls this first
    bint is_vector(object)
    double* address_of(object)
    Py_ssize_t length_of(object)
    object new_vector(Py_ssize_t length)


cdef inline const double* doubles(vector, Py_ssize_t least) except NULL:
    """The entries of a contiguous vector, of which ``least`` will be read."""
    if not is_vector(vector) or length_of(vector) < least:
        raise ValueError(f"expected a contiguous float64 array of {least} numbers")
    return address_of(vector)
