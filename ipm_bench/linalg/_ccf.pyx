# distutils: language = c++
"""Left-looking LDLᵀ that keeps a fixed number of the largest entries in each column."""

import numpy as np

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.algorithm cimport nth_element

cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static inline int lowest_bit(unsigned __int64 word) {
        unsigned long bit; _BitScanForward64(&bit, word); return (int) bit;
    }
    #define prefetch(address) ((void) 0)
    #else
    #define lowest_bit(word) __builtin_ctzll(word)
    #define prefetch(address) __builtin_prefetch(address)
    #endif
    """
    int lowest_bit(uint64_t word) noexcept nogil
    void prefetch(const void* address) noexcept nogil

cdef enum:
    NONE = -1
    # Magnitudes are binned by half octaves, downwards from 2⁴; the first and last bins are open.
    BINS = 192
    TOP_BIN_BITS = 2 * (1023 + 4)
    # Up to this many candidates, a plain selection is quicker than binning.
    FEW = 12

# Smaller entries count as zeros, since their products would be subnormal, and slow.
cdef double NEGLIGIBLE = 1e-150


cdef inline int bin_of(double value) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &value, sizeof(double))
    return min(max(TOP_BIN_BITS - <int>((bits << 1) >> 52), 0), BINS - 1)


@cython.final
cdef class Elimination:
    """One pass over the matrix, into the arrays of a unit lower triangle L and its pivots.

    A finished column waits in the list of the row of its first unused entry, ``cursor``. So the
    list of row j holds just the columns that update column j.
    """

    cdef int64_t[::1] starts, cursor
    cdef int32_t[::1] rows, first, following, updaters, found
    cdef double[::1] entries, pivots, column, found_values, border
    cdef uint64_t[::1] bits, words
    cdef Py_ssize_t size, updater_count
    cdef readonly int64_t operations
    cdef readonly double pivot, donor_pivot, donation

    def __init__(
        self, int64_t[::1] starts, int32_t[::1] rows, double[::1] entries, double[::1] pivots
    ):
        self.starts, self.rows, self.entries, self.pivots = starts, rows, entries, pivots
        self.size = m = pivots.shape[0]
        self.cursor = np.empty(m, np.int64)
        self.first = np.full(m, NONE, np.int32)
        self.following, self.updaters = np.empty((2, m), np.int32)
        self.found = np.empty(3 * m + 1, np.int32)
        self.found_values, self.border = np.empty((2, m + 1))
        self.column = np.zeros(m)
        self.bits = np.zeros(m // 64 + 1, np.uint64)
        self.words = np.zeros(m // 4096 + 1, np.uint64)

    def run(
        self,
        const int64_t[::1] indptr,
        const int32_t[::1] indices,
        const double[::1] values,
        const double[::1] scale,
        const int64_t[::1] quotas,
        double shift,
        double tolerance,
        double replacement,
    ):
        """Factor the scaled matrix plus ``shift``·I; return whether that came to its end.

        A pivot under ``tolerance`` becomes ``replacement``, or ends the pass if that is zero.
        ``pivot`` is then the failed one, and ``donation`` the most that one column took from it.
        """
        cdef Py_ssize_t j, p, count
        cdef int64_t operations
        cdef bint finished = True
        with nogil:
            self.starts[0] = 0
            for j in range(self.size):
                self.pivot = 1.0 + shift
                operations = self.find_updaters(j)
                self.starts[j + 1] = self.starts[j]
                if not self.pivot >= tolerance:
                    if replacement == 0.0:
                        finished = False
                        break
                    self.pivots[j] = replacement
                    continue
                self.pivots[j] = self.pivot
                if quotas[j] == 0:
                    continue
                count = 0
                for p in range(indptr[j] + 1, indptr[j + 1]):
                    self.column[indices[p]] = values[p] * scale[j] * scale[indices[p]]
                    self.found[count] = indices[p]
                    count += 1
                if operations > 2 * (self.size - j):
                    count = self.update_and_scan(j)
                else:
                    count = self.update_and_list(count)
                self.operations += operations + count
                if count > quotas[j]:
                    count = self.keep_largest(count, quotas[j])
                self.store(j, count)
        return finished

    cdef inline void enlist(self, int32_t k, int64_t p) noexcept nogil:
        """Move the cursor of column k to p."""
        self.cursor[k] = p
        if p < self.starts[k + 1]:
            self.following[k] = self.first[self.rows[p]]
            self.first[self.rows[p]] = k

    cdef inline int64_t find_updaters(self, Py_ssize_t j) noexcept nogil:
        """List the columns with an entry in row j, finish the pivot, and count their work."""
        cdef int32_t k = self.first[j], following
        cdef int64_t p, operations = 0
        cdef Py_ssize_t count = 0
        cdef double taken, total = 0.0, most = 0.0, donor_pivot = 0.0
        while k != NONE:
            following, p = self.following[k], self.cursor[k]
            prefetch(&self.entries[min(p + 8, self.starts[k + 1] - 1)])
            taken = self.entries[p] * self.entries[p] * self.pivots[k]
            total += taken
            donor_pivot = self.pivots[k] if taken > most else donor_pivot
            most = max(most, taken)
            operations += self.starts[k + 1] - p - 1
            self.updaters[count] = k
            count += 1
            self.enlist(k, p + 1)
            k = following
        self.updater_count = count
        self.pivot -= total
        self.donation, self.donor_pivot = most, donor_pivot
        return operations

    cdef inline Py_ssize_t update_and_list(self, Py_ssize_t count) noexcept nogil:
        """Subtract the updates, listing a row whenever it is met at zero: there is no branch."""
        cdef const int32_t* rows = &self.rows[0]
        cdef const double* entries = &self.entries[0]
        cdef double* column = &self.column[0]
        cdef int32_t* found = &self.found[0]
        cdef Py_ssize_t u, i, k
        cdef int64_t p
        cdef double multiplier, before
        cdef uint64_t bits
        for u in range(self.updater_count):
            k = self.updaters[u]
            multiplier = self.entries[self.cursor[k] - 1] * self.pivots[k]
            for p in range(self.cursor[k], self.starts[k + 1]):
                i = rows[p]
                before = column[i]
                memcpy(&bits, &column[i], sizeof(double))
                found[count] = i
                count += bits == 0
                column[i] = before - multiplier * entries[p]
            # A row that cancels exactly is listed again, so the list could outgrow its array.
            if count > 2 * self.size:
                count = self.gather(count)
                for i in range(count):
                    column[found[i]] = self.found_values[i]
        return self.gather(count)

    cdef inline Py_ssize_t gather(self, Py_ssize_t listed) noexcept nogil:
        """Move the nonzeros of the listed rows out of the dense column, each once."""
        cdef double* column = &self.column[0]
        cdef int32_t* found = &self.found[0]
        cdef double* found_values = &self.found_values[0]
        cdef Py_ssize_t q, i, count = 0
        cdef double value
        for q in range(listed):
            i = found[q]
            value, column[i] = column[i], 0.0
            found[count], found_values[count] = i, value
            count += fabs(value) > NEGLIGIBLE
        return count

    cdef inline Py_ssize_t update_and_scan(self, Py_ssize_t j) noexcept nogil:
        """Subtract the updates, then look at every row: quicker when updates outnumber rows."""
        cdef const int32_t* rows = &self.rows[0]
        cdef const double* entries = &self.entries[0]
        cdef double* column = &self.column[0]
        cdef int32_t* found = &self.found[0]
        cdef double* found_values = &self.found_values[0]
        cdef Py_ssize_t u, i, k, count = 0
        cdef int64_t p
        cdef double multiplier, value
        for u in range(self.updater_count):
            k = self.updaters[u]
            multiplier = self.entries[self.cursor[k] - 1] * self.pivots[k]
            for p in range(self.cursor[k], self.starts[k + 1]):
                column[rows[p]] -= multiplier * entries[p]
        for i in range(j + 1, self.size):
            value, column[i] = column[i], 0.0
            found[count], found_values[count] = i, value
            count += fabs(value) > NEGLIGIBLE
        return count

    cdef inline Py_ssize_t keep_largest(self, Py_ssize_t count, Py_ssize_t quota) noexcept nogil:
        """Cut the entries found to the ``quota`` largest. Of equals, the first found stay."""
        cdef int32_t* found = &self.found[0]
        cdef double* found_values = &self.found_values[0]
        cdef double* border = &self.border[0]
        cdef int32_t[BINS] histogram
        cdef Py_ssize_t q, above = 0, size = 0, ties = quota
        cdef int cut = 0
        cdef double value, least
        if count > FEW:
            memset(histogram, 0, sizeof(histogram))
            for q in range(count):
                histogram[bin_of(found_values[q])] += 1
            while above + histogram[cut] < quota:
                above += histogram[cut]
                cut += 1
            for q in range(count):
                value = found_values[q]
                found[size], found_values[size] = found[q], value
                size += bin_of(value) <= cut
            count, size = size, 0
        if count == quota:
            return quota
        for q in range(count):
            border[size] = -fabs(found_values[q])
            size += (above == 0) | (bin_of(found_values[q]) == cut)
        nth_element(border, border + quota - above - 1, border + size)
        least, size = -border[quota - above - 1], 0
        for q in range(count):
            ties -= fabs(found_values[q]) > least
        for q in range(count):
            value = found_values[q]
            found[size], found_values[size] = found[q], value
            size += (fabs(value) > least) | ((fabs(value) == least) & (ties > 0))
            ties -= fabs(value) == least
        return size

    cdef inline void store(self, Py_ssize_t j, Py_ssize_t count) noexcept nogil:
        """Append the entries found as column j, sorted by row through a two-level bitmap."""
        cdef Py_ssize_t q, i, w, b, low = self.size, high = 0
        cdef int64_t p = self.starts[j]
        cdef uint64_t word, bits, one = 1
        cdef double inverse = 1.0 / self.pivot
        for q in range(count):
            i = self.found[q]
            self.column[i] = self.found_values[q]
            self.bits[i >> 6] |= one << (i & 63)
            self.words[i >> 12] |= one << ((i >> 6) & 63)
            low, high = min(low, i), max(high, i)
        for w in range(low >> 12, (high >> 12) + 1):
            word, self.words[w] = self.words[w], 0
            while word:
                b = (w << 6) + lowest_bit(word)
                word &= word - 1
                bits, self.bits[b] = self.bits[b], 0
                while bits:
                    i = (b << 6) + lowest_bit(bits)
                    bits &= bits - 1
                    self.rows[p], self.entries[p] = i, self.column[i] * inverse
                    self.column[i] = 0.0
                    p += 1
        self.starts[j + 1] = p
        self.enlist(j, self.starts[j])


def substitute(
    const int64_t[::1] starts,
    const int32_t[::1] rows,
    const double[::1] entries,
    const double[::1] pivots,
    const double[::1] scale,
    double[::1] x,
):
    """Overwrite x with S (L D Lᵀ)⁻¹ S x."""
    cdef Py_ssize_t j, m = pivots.shape[0]
    cdef int64_t p, stop
    cdef double value, other
    with nogil:
        for j in range(m):
            x[j] *= scale[j]
        for j in range(m):
            value = x[j]
            for p in range(starts[j], starts[j + 1]):
                x[rows[p]] -= entries[p] * value
            x[j] = value / pivots[j]
        for j in range(m - 1, -1, -1):
            # Two sums, ending at the nearest row: that one has only just been computed.
            value, other, p, stop = x[j], 0.0, starts[j + 1] - 1, starts[j]
            while p > stop:
                other -= entries[p] * x[rows[p]]
                value -= entries[p - 1] * x[rows[p - 1]]
                p -= 2
            if p == stop:
                other -= entries[p] * x[rows[p]]
            x[j] = value + other
        for j in range(m):
            x[j] *= scale[j]
