"""The vector work of an iteration, each formula in one pass.

``primal`` is (x, w) and ``dual`` is (z, v): n columns, then a slack for each bounded column.
"""

import numpy as np

from libc.math cimport INFINITY


def boundary(const double[::1] values, const double[::1] direction):
    """The longest step that keeps ``values`` nonnegative, and the entry that blocks it, or -1."""
    cdef double rate = 0  # the reciprocal of the step, so that most entries need no division
    cdef int blocker = -1, k
    with nogil:
        for k in range(values.shape[0]):
            if -direction[k] > rate * values[k]:
                rate, blocker = -direction[k] / values[k], k
    return (1 / rate if rate > 0 else INFINITY), blocker


def scaling(const double[::1] primal, const double[::1] dual, int n, double regularization):
    """Θ = (Z X⁻¹ + V W⁻¹ + regularization · I)⁻¹."""
    cdef int bounded = primal.shape[0] - n, j
    result = np.empty(n)
    cdef double[::1] theta = result
    with nogil:
        for j in range(bounded):
            theta[j] = 1 / (dual[j] / primal[j] + dual[n + j] / primal[n + j] + regularization)
        for j in range(bounded, n):
            theta[j] = primal[j] / (dual[j] + regularization * primal[j])
    return result


def reduce_system(
    const double[::1] primal, const double[::1] dual, const double[::1] products,
    const double[::1] bound_residual, const double[::1] dual_residual,
):
    """g = r_d − X⁻¹p_x + W⁻¹(p_w − V r_u), for the changes p = (p_x, p_w) of the products."""
    cdef int n = dual_residual.shape[0], j
    result = np.empty(n)
    cdef double[::1] g = result
    with nogil:
        for j in range(n):
            g[j] = dual_residual[j] - products[j] / primal[j]
        for j in range(bound_residual.shape[0]):
            g[j] += (products[n + j] - dual[n + j] * bound_residual[j]) / primal[n + j]
    return result


def expand_step(
    const double[::1] primal, const double[::1] dual, const double[::1] products,
    const double[::1] bound_residual, const double[::1] dx,
):
    """(dx, dw) with dw = r_u − dx, and (dz, dv) from the linearised products."""
    cdef int n = dx.shape[0], k
    results = np.empty(primal.shape[0]), np.empty(primal.shape[0])
    cdef double[::1] d_primal = results[0], d_dual = results[1]
    with nogil:
        for k in range(n):
            d_primal[k] = dx[k]
        for k in range(bound_residual.shape[0]):
            d_primal[n + k] = bound_residual[k] - dx[k]
        for k in range(primal.shape[0]):
            d_dual[k] = (products[k] - dual[k] * d_primal[k]) / primal[k]
    return results


def mean_product(
    const double[::1] primal, const double[::1] d_primal, double primal_step,
    const double[::1] dual, const double[::1] d_dual, double dual_step,
):
    """μ after these steps."""
    cdef double total = 0
    cdef int k
    with nogil:
        for k in range(primal.shape[0]):
            total += (primal[k] + primal_step * d_primal[k]) * (dual[k] + dual_step * d_dual[k])
    return max(total, 0.0) / primal.shape[0]


def centring_changes(
    const double[::1] primal, const double[::1] d_primal, double primal_step,
    const double[::1] dual, const double[::1] d_dual, double dual_step,
    double low, double high,
):
    """What takes each product after these steps into [low, high], lowering none by over high."""
    cdef double product
    cdef int k
    result = np.empty(primal.shape[0])
    cdef double[::1] change = result
    with nogil:
        for k in range(primal.shape[0]):
            product = (primal[k] + primal_step * d_primal[k]) * (dual[k] + dual_step * d_dual[k])
            change[k] = max(min(max(product, low), high) - product, -high)
    return result


def best_weight(
    const double[::1] values, const double[::1] direction, const double[::1] corrector,
    double least, int count,
):
    """Of ``count`` weights from 1 down to ``least``, the first that gives the longest step, up to
    1, along direction + weight · corrector; and that step."""
    cdef double[::1] rates = np.ones(count)
    cdef double spacing = (1 - least) / max(count - 1, 1), lowest = 1, fall
    cdef int best = 0, i, k
    with nogil:
        for k in range(values.shape[0]):
            # Most entries block no step, whatever the weight.
            if -direction[k] - min(corrector[k], least * corrector[k]) > lowest * values[k]:
                lowest = INFINITY
                for i in range(count):
                    fall = -direction[k] - (1 - i * spacing) * corrector[k]
                    rates[i] = max(rates[i], fall / values[k])
                    lowest = min(lowest, rates[i])
        for i in range(count):
            if rates[i] < rates[best]:
                best = i
    return 1 - best * spacing, 1 / rates[best]
