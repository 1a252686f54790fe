# distutils: language = c++
"""The values of AΘAᵀ."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t
from libcpp.atomic cimport atomic

from ipm_bench.linalg._doubles cimport doubles, use_numpy
from ipm_bench.linalg._team cimport Team

use_numpy()

cdef enum:
    ROWS_PER_TASK = 16
    WINDOW = 1024  # columns
    LONGEST = 40


@cython.final
cdef class Product:
    """Adds the lower triangle of AΘAᵀ to a fixed pattern. A's rows are renumbered once."""

    cdef const int[::1] indptr, indices, column_start
    cdef int[::1] rows, row_start, columns, entries
    cdef double[::1] data
    cdef double[:, ::1] work
    cdef const double *theta
    cdef double *values
    cdef Team team
    cdef atomic[int] next_row

    def __init__(self, by_columns, by_rows, const int[::1] order, indptr, indices, team):
        cdef const int[::1] old_start = by_rows.indptr, old_columns = by_rows.indices
        cdef const double[::1] old_data = by_rows.data
        cdef int[::1] end = by_columns.indptr.copy()
        cdef int n = order.shape[0], m = old_start.shape[0] - 1, size = 0, i, j, p
        self.indptr, self.indices, self.column_start = indptr, indices, by_columns.indptr
        self.rows = np.empty(old_data.shape[0], np.int32)
        self.columns = np.empty(old_data.shape[0], np.int32)
        self.entries = np.empty(old_data.shape[0], np.int32)
        self.data = np.empty(old_data.shape[0])
        self.row_start = np.zeros(n + 1, np.int32)
        self.team, self.work = team, np.zeros((team.size, n))
        for i in range(n):
            if order[i] < m:
                for p in range(old_start[order[i]], old_start[order[i] + 1]):
                    j = old_columns[p]
                    self.rows[end[j]], self.data[end[j]] = i, old_data[p]
                    self.columns[size], self.entries[size] = j, end[j]
                    end[j] += 1
                    size += 1
            self.row_start[i + 1] = size

    def form(self, theta, values):
        self.theta = doubles(theta, self.column_start.shape[0] - 1)
        self.values = <double *>doubles(values, self.indices.shape[0])
        self.next_row.store(0)
        with nogil:
            self.team.run(form_rows, <void *>self, self.team.size)

    cdef void form_rows(self, int thread) noexcept nogil:
        cdef int first = self.next_row.fetch_add(ROWS_PER_TASK), i
        while first < self.work.shape[1]:
            for i in range(first, min(first + ROWS_PER_TASK, self.work.shape[1])):
                self.form_row(i, &self.work[thread, 0])
            first = self.next_row.fetch_add(ROWS_PER_TASK)

    cdef inline void form_row(self, int i, double *work) noexcept nogil:
        cdef Py_ssize_t j, p, q
        for p in range(self.row_start[i], self.row_start[i + 1]):
            j, q = self.columns[p], self.entries[p]
            add_multiple(
                self.column_start[j + 1] - q, self.theta[j] * self.data[q], &self.data[q],
                &self.rows[q], work,
            )
        for p in range(self.indptr[i], self.indptr[i + 1]):
            self.values[p] += work[self.indices[p]]
            work[self.indices[p]] = 0


cdef void form_rows(void *product, int thread) noexcept nogil:
    (<Product>product).form_rows(thread)


cdef inline void add_multiple(
    Py_ssize_t length, double weight, const double *data, const int *places, double *out
) noexcept nogil:
    """The places differ, so that several may be loaded before any is stored."""
    cdef double[4] sums
    cdef Py_ssize_t k
    while length >= 4:
        for k in range(4):
            sums[k] = out[places[k]] + weight * data[k]
        for k in range(4):
            out[places[k]] = sums[k]
        length, data, places = length - 4, data + 4, places + 4
    for k in range(length):
        out[places[k]] += weight * data[k]


@cython.final
cdef class ListedProduct:
    """The same sums, from a list of where each product goes.

    It reads A straight through, which is several times faster, for 4 bytes a product.
    """

    cdef int[::1] columns, lengths, slots
    cdef double[::1] data

    def __init__(self, Product product):
        cdef const int[::1] start = product.column_start
        cdef int n = start.shape[0] - 1, size = 0, i, j, p, q, left
        cdef int[::1] slot = np.empty(product.work.shape[1], np.int32)
        cdef int64_t[::1] ends = np.empty(n, np.int64)
        cdef int64_t k = 0
        self.columns, self.lengths = by_length(start), np.empty(n, np.int32)
        self.data = np.empty(start[n] + 1)
        for i in range(n):
            j = self.columns[i]
            self.lengths[i] = left = start[j + 1] - start[j]
            ends[j] = k = k + <int64_t>left * (left + 1) // 2
            for p in range(left):
                self.data[size + p] = product.data[start[j] + p]
            size += left
        self.slots = np.empty(k + 1, np.int32)
        with nogil:
            for i in range(slot.shape[0]):
                for p in range(product.indptr[i], product.indptr[i + 1]):
                    slot[product.indices[p]] = p
                for p in range(product.row_start[i], product.row_start[i + 1]):
                    j = product.columns[p]
                    left = start[j + 1] - product.entries[p]
                    k = ends[j] - <int64_t>left * (left + 1) // 2
                    for q in range(left):
                        self.slots[k + q] = slot[product.rows[product.entries[p] + q]]

    def form(self, theta, values):
        cdef const double *weights = doubles(theta, self.columns.shape[0])
        cdef double *out = <double *>doubles(values, 0)
        cdef const double *data = &self.data[0]
        cdef const int *slots = &self.slots[0]
        cdef Py_ssize_t j, length
        cdef double weight
        with nogil:
            for j in range(self.columns.shape[0]):
                length, weight = self.lengths[j], weights[self.columns[j]]
                if length == 1:
                    add_square(1, weight, data, slots, out)
                elif length == 2:
                    add_square(2, weight, data, slots, out)
                elif length == 3:
                    add_square(3, weight, data, slots, out)
                elif length == 4:
                    add_square(4, weight, data, slots, out)
                else:
                    add_square(length, weight, data, slots, out)
                data, slots = data + length, slots + length * (length + 1) // 2


cdef inline void add_square(
    Py_ssize_t length, double weight, const double *data, const int *slots, double *out
) noexcept nogil:
    cdef Py_ssize_t p
    for p in range(length):
        add_multiple(length - p, weight * data[p], data + p, slots, out)
        slots += length - p


cdef int[::1] by_length(const int[::1] start):
    """The columns, sorted within windows, so that the loops over them end where foreseen."""
    cdef int n = start.shape[0] - 1, first = 0, j, k
    cdef int[::1] order = np.empty(n, np.int32)
    cdef int[LONGEST + 2] place
    while first < n:
        for k in range(LONGEST + 2):
            place[k] = 0 if k else first
        for j in range(first, min(first + WINDOW, n)):
            place[1 + min(start[j + 1] - start[j], LONGEST)] += 1
        for k in range(LONGEST):
            place[k + 1] += place[k]
        for j in range(first, min(first + WINDOW, n)):
            k = min(start[j + 1] - start[j], LONGEST)
            order[place[k]] = j
            place[k] += 1
        first += WINDOW
    return order
