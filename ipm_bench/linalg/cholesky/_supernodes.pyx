"""Grouping the columns of a factor into supernodes, and finding their rows."""

import numpy as np

from libc.stdint cimport int64_t

cdef enum:
    NONE = -1

# Costs, in flops of dense BLAS 3: of storing a zero (it is read by every solve), of scattering one
# entry of an update, and of handling one row of a supernode and the supernode itself.
cdef double ZERO = 200, SCATTER = 24, ROW = 120, SUPERNODE = 600


def merge_columns(const int[::1] parent, const int[::1] counts, const int[::1] candidates):
    """For each column, the last column of its supernode.

    A subtree's top supernode joins its parent's when the zeros that it must then store cost less
    than the scattered update that it saves. ``candidates`` lists the columns by their parents.
    """
    cdef int n = parent.shape[0], j, k, above
    cdef double below, front, cost
    tops = np.arange(n, dtype=np.int32)
    cdef int[::1] top = tops, width = np.ones(n, np.int32)
    with nogil:
        for k in range(candidates.shape[0]):
            j = candidates[k]
            above = parent[j]
            below, front = counts[j] - 1, width[above] + counts[above] - 1
            cost = width[j] * (front - below) * (front + below + width[j] + ZERO)
            if cost <= SCATTER * below * below / 2 + ROW * below + SUPERNODE:
                top[j] = above
                width[above] += width[j]
        for j in range(n - 1, -1, -1):
            top[j] = top[top[j]]
    return tops


def supernode_rows(
    const int[::1] start, const int[::1] neighbours, const int[::1] order, const int[::1] position,
    const int[::1] owner, const int[::1] parent, const int64_t[::1] row_start,
):
    """Each supernode's rows, sorted: row i lies on the paths from its entries up to its owner."""
    cdef int count = parent.shape[0], i, j, p, s
    result = np.empty(row_start[count], np.int32)
    cdef int[::1] rows = result, seen = np.full(count, NONE, np.int32)
    cdef int64_t[::1] end = np.array(row_start)
    with nogil:
        for i in range(order.shape[0]):
            s = owner[i]
            seen[s], rows[end[s]] = i, i
            end[s] += 1
            for p in range(start[order[i]], start[order[i] + 1]):
                j = position[neighbours[p]]
                s = owner[j]
                while j < i and seen[s] != i:
                    seen[s], rows[end[s]] = i, i
                    end[s] += 1
                    s = parent[s]
    return result


def list_updates(
    const int[::1] first, const int64_t[::1] row_start, const int64_t[::1] row_end,
    const int[::1] rows, const int[::1] owner,
):
    """For each panel, the earlier panels that update it: (source, first row, number of rows)."""
    cdef int count = first.shape[0] - 1, source, target, filling
    cdef int64_t p, q
    starts = np.zeros(count + 1, np.int64)
    cdef int64_t[::1] end = starts[1:]
    cdef int[:, ::1] update
    for filling in range(2):
        for source in range(count):
            p = row_start[source] + first[source + 1] - first[source]
            while p < row_end[source]:
                target, q = owner[rows[p]], p
                while q < row_end[source] and rows[q] < first[target + 1]:
                    q += 1
                if filling:
                    update[end[target], 0] = source
                    update[end[target], 1] = p - row_start[source]
                    update[end[target], 2] = q - p
                end[target] += 1
                p = q
        if not filling:
            starts = np.cumsum(starts)
            end = starts.copy()
            update = updates = np.empty((starts[count], 3), np.int32)
    return starts, updates


def levels(const int[::1] parent, int window):
    """Each node's height over the leaves, in the forest that its ``window`` of nodes makes."""
    cdef int s
    heights = np.zeros(parent.shape[0], np.int32)
    cdef int[::1] level = heights
    for s in range(parent.shape[0]):
        if parent[s] != NONE and parent[s] // window == s // window:
            level[parent[s]] = max(level[parent[s]], level[s] + 1)
    return heights


def branches(const int[::1] parent, const double[::1] weights, double limit, int count):
    """Share the subtrees that weigh at most ``limit`` among ``count`` groups of like weight.

    Returns each node's group. The other nodes, the trunk, get ``count``.
    """
    cdef int size = parent.shape[0], s
    cdef double[::1] below = np.array(weights)
    cdef double total = 0, left
    groups = np.empty(size, np.int32)
    cdef int[::1] group = groups
    for s in range(size):
        total += weights[s] if below[s] <= limit else 0
        if parent[s] != NONE:
            below[parent[s]] += below[s]
    left = total
    for s in range(size - 1, -1, -1):
        if below[s] > limit:
            group[s] = count
        elif parent[s] != NONE and group[parent[s]] < count:
            group[s] = group[parent[s]]
        else:
            group[s] = min(<int>(count * max(left - below[s] / 2, 0) / (total + 1)), count - 1)
            left -= below[s]
    return groups
