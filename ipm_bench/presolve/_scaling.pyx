"""The loops of Curtis and Reid's scaling, over a matrix in CSC."""

import numpy as np


def column_means(const int[::1] start, const double[::1] values):
    """The mean of each column's ``values``; 0 if it has none."""
    result = np.empty(start.shape[0] - 1)
    cdef double[::1] mean = result
    cdef double total
    cdef int j, p
    for j in range(mean.shape[0]):
        total = 0
        for p in range(start[j], start[j + 1]):
            total += values[p]
        mean[j] = total / max(start[j + 1] - start[j], 1)
    return result


def row_deviations(const int[::1] start, const int[::1] index, const double[::1] values, int rows):
    """Each row's sum of its entries' ``values``, less the means of their columns."""
    result = np.zeros(rows)
    cdef double[::1] out = result, mean = column_means(start, values)
    cdef int j, p
    for j in range(mean.shape[0]):
        for p in range(start[j], start[j + 1]):
            out[index[p]] += values[p] - mean[j]
    return result
