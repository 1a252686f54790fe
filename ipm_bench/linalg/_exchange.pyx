# distutils: language = c++
"""Exchanges of basic columns that raise the volume, with product-form updates of the LU."""

import numpy as np

from libc.math cimport fabs
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ipm_bench.linalg._lu cimport Solver, SparseVector

cdef enum:
    PROBES = 8

PROBE_COUNT = PROBES
# An entry of B⁻¹aⱼ this far under the largest may be round-off, however much it weighs.
cdef double SMALLEST_PIVOT = 1e-7
cdef double PIVOT_AGREEMENT = 1e-6


cdef class UpdatedBasis:
    """B⁻¹ as a fixed LU and one elementary matrix for each exchange since."""

    cdef Solver lu
    cdef const int[::1] start, index, row_step, pivot_rows
    cdef const double[::1] value
    cdef SparseVector column, row
    cdef vector[int] positions, eta_index
    cdef vector[Py_ssize_t] eta_start
    cdef vector[double] pivots, eta_value
    cdef readonly double solve_work, update_work

    def __init__(self, A, lu):
        self.start, self.index, self.value = A.indptr, A.indices, A.data
        self.lu, self.row_step, self.pivot_rows = lu.solver, lu.row_step, lu.pivot_rows
        self.column, self.row = SparseVector(A.shape[0]), SparseVector(A.shape[0])
        self.eta_start.push_back(0)

    @property
    def updates(self):
        return self.positions.size()

    cdef void solve_column(self, int j) noexcept nogil:
        """``column`` becomes B⁻¹aⱼ."""
        cdef Py_ssize_t k, p, i, count
        cdef double entry
        self.column.clear()
        for p in range(self.start[j], self.start[j + 1]):
            i = self.row_step[self.index[p]]
            self.column.values[i], self.column.pattern[self.column.count] = self.value[p], i
            self.column.count += 1
        self.solve_work += self.lu.solve_sparse(self.column, False)
        count = self.column.count
        for k in range(count):
            self.column.marks[self.column.pattern[k]] = 1
        for k in range(<Py_ssize_t>self.positions.size()):
            entry = self.column.values[self.positions[k]]
            if fabs(entry) > 1e-14:
                entry /= self.pivots[k]
                self.column.values[self.positions[k]] = entry
                for p in range(self.eta_start[k], self.eta_start[k + 1]):
                    i = self.eta_index[p]
                    self.column.values[i] -= entry * self.eta_value[p]
                    self.column.pattern[count] = i
                    count += 1 - self.column.marks[i]
                    self.column.marks[i] = 1
                self.update_work += self.eta_start[k + 1] - self.eta_start[k]
        for k in range(count):
            self.column.marks[self.column.pattern[k]] = 0
        self.column.count = count
        self.update_work += self.positions.size()

    cdef void solve_row(self, int position) noexcept nogil:
        """``row`` becomes that row of B⁻¹, in pivot order."""
        cdef Py_ssize_t k, p
        cdef double total
        self.row.clear()
        self.row.values[position], self.row.pattern[0], self.row.count = 1, position, 1
        self.row.marks[position] = 1
        for k in range(<Py_ssize_t>self.positions.size() - 1, -1, -1):
            position = self.positions[k]
            total = self.row.values[position]
            for p in range(self.eta_start[k], self.eta_start[k + 1]):
                total -= self.eta_value[p] * self.row.values[self.eta_index[p]]
            if total != 0 and not self.row.marks[position]:
                self.row.marks[position], self.row.pattern[self.row.count] = 1, position
                self.row.count += 1
            self.row.values[position] = total / self.pivots[k]
        for k in range(self.row.count):
            self.row.marks[self.row.pattern[k]] = 0
        self.update_work += self.eta_index.size() + 4 * self.positions.size()
        self.solve_work += self.lu.solve_sparse(self.row, True)

    cdef bint pivot_agrees(self, int position, int j) noexcept nogil:
        """Whether ``row`` and ``column`` give the same pivot."""
        cdef double pivot = self.column.values[position], total = 0
        cdef int p
        for p in range(self.start[j], self.start[j + 1]):
            total += self.value[p] * self.row.values[self.row_step[self.index[p]]]
        return fabs(total - pivot) <= PIVOT_AGREEMENT * fabs(pivot)

    cdef void exchange(self, int position) noexcept nogil:
        """Put the column last solved for at this position."""
        cdef int i, k
        for k in range(self.column.count):
            i = self.column.pattern[k]
            if i != position and fabs(self.column.values[i]) > 1e-14:
                self.eta_index.push_back(i)
                self.eta_value.push_back(self.column.values[i])
        self.eta_start.push_back(self.eta_index.size())
        self.positions.push_back(position)
        self.pivots.push_back(self.column.values[position])


cdef class VolumeSearch:
    """Looks for large entries of T = D_B⁻¹B⁻¹N·D_N, and pivots on them.

    ``sketch`` is B⁻ᵀD_B⁻¹S, where each row of S has a single ±1. So dⱼaⱼᵀ·sketch has about the norm
    of column j of T, at the price of a few products. Exchanges keep the sketch up to date.
    """

    cdef const int[::1] start, index
    cdef const double[::1] value, weights
    cdef double[:, ::1] sketch
    cdef unsigned char[::1] settled
    cdef priority_queue[pair[double, int]] queue
    cdef double threshold, credit, patience
    cdef readonly int exchanges, rejections

    def __init__(self, A, weights, double threshold, double patience):
        self.start, self.index, self.value = A.indptr, A.indices, A.data
        self.weights, self.threshold, self.patience = weights, threshold, patience
        self.settled = np.zeros(A.shape[1], np.uint8)

    def begin(self, double[:, ::1] sketch, const int[::1] candidates):
        cdef double estimate
        cdef int j
        self.sketch, self.credit = sketch, self.patience
        self.queue = priority_queue[pair[double, int]]()
        for j in candidates:
            if not self.settled[j]:
                estimate = self.estimate(j)
                if estimate > self.threshold:
                    self.queue.push(pair[double, int](estimate, j))

    def run(self, UpdatedBasis basis, int[::1] columns, double[::1] inverse_weights, double budget):
        """Exchange ``columns``. True when done, False if the basis should be factorised first."""
        cdef int j, position
        cdef double estimate, expected
        while not self.queue.empty() and self.credit > 0:
            if basis.update_work > budget:
                return False
            expected, j = self.queue.top().first, self.queue.top().second
            self.queue.pop()
            estimate = self.estimate(j)
            if estimate <= self.threshold:
                continue
            if estimate < 0.8 * expected:
                self.queue.push(pair[double, int](estimate, j))
                continue
            basis.solve_column(j)
            position = self.heaviest(basis.column, inverse_weights, self.weights[j])
            if position >= 0:
                basis.solve_row(position)
                if basis.pivot_agrees(position, j):
                    self.resketch(basis, position, j)
                    basis.exchange(position)
                    columns[position], inverse_weights[position] = j, 1 / self.weights[j]
                    self.exchanges += 1
                    self.credit = min(self.credit + 1, self.patience)
                    continue
                if not basis.positions.empty():
                    self.queue.push(pair[double, int](estimate, j))
                    return False
            self.settled[j] = True
            self.rejections += 1
            self.credit -= 1
        return True

    def squared_norms(self):
        """Estimates of the squared norms of T's columns."""
        cdef double[PROBES] products
        cdef double total
        cdef int j, k
        cdef double[::1] norms = np.empty(self.weights.shape[0])
        for j in range(norms.shape[0]):
            self.project(j, products)
            total = 0
            for k in range(PROBES):
                total += products[k] * products[k]
            norms[j] = total * self.weights[j] * self.weights[j]
        return np.asarray(norms)

    cdef inline void project(self, int j, double* products) noexcept nogil:
        cdef int k, p
        for k in range(PROBES):
            products[k] = 0
        for p in range(self.start[j], self.start[j + 1]):
            for k in range(PROBES):
                products[k] += self.value[p] * self.sketch[self.index[p], k]

    cdef double estimate(self, int j) noexcept nogil:
        """About the largest entry in column j of T."""
        cdef double[PROBES] products
        cdef double largest = 0
        cdef int k
        self.project(j, products)
        for k in range(PROBES):
            largest = max(largest, fabs(products[k]))
        return largest * self.weights[j]

    cdef int heaviest(self, SparseVector column, double[::1] inverse_weights,
                      double weight) noexcept nogil:
        """The position of the largest safe entry of T's column, or −1 if under the threshold."""
        cdef double size, largest = 0, best = self.threshold / weight
        cdef int i, k, position = -1
        for k in range(column.count):
            largest = max(largest, fabs(column.values[column.pattern[k]]))
        for k in range(column.count):
            i = column.pattern[k]
            size = fabs(column.values[i])
            if size * inverse_weights[i] > best and size > SMALLEST_PIVOT * largest:
                position, best = i, size * inverse_weights[i]
        return position

    cdef void resketch(self, UpdatedBasis basis, int position, int j) noexcept nogil:
        cdef double[PROBES] change
        cdef double entry, pivot = basis.column.values[position]
        cdef int i, k, p
        self.project(j, change)
        change[j % PROBES] -= (1 if j & PROBES else -1) / self.weights[j]
        for p in range(basis.row.count):
            i = basis.row.pattern[p]
            entry = basis.row.values[i] / pivot
            i = basis.pivot_rows[i]
            for k in range(PROBES):
                self.sketch[i, k] -= entry * change[k]
