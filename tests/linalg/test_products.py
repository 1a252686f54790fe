"""The products with A and with AΘAᵀ against SciPy's, in every layout and on any threads."""

import numpy as np
import pytest
from scipy import sparse

from ipm_bench.linalg import _sparse
from ipm_bench.linalg._dense import along, norm
from ipm_bench.linalg.products import Operator
from ipm_bench.linalg.threads import using_threads

SHAPES = [(0, 3, 0), (3, 0, 0), (1, 1, 1), (7, 9, 12), (90, 40, 2500), (1500, 1100, 5000)]
LARGE = [(300, 70_000, 200_000), (70_000, 300, 90_000)]  # past 16 bits, and in several parts


def matrix(rows, columns, entries, whole):
    """Lines of very different lengths, and some empty ones."""
    rng = np.random.default_rng(entries)
    places = ((size * rng.random(entries) ** 2).astype(np.int32) for size in (rows, columns))
    values = rng.integers(1, 9, entries).astype(float) if whole else rng.standard_normal(entries)
    return sparse.csc_array((values, tuple(places)), shape=(rows, columns))


def vectors(A):
    rng, (m, n) = np.random.default_rng(0), A.shape
    return rng.standard_normal(m), rng.standard_normal(n), rng.uniform(0.5, 2, n)


def products(A):
    (y, x, theta), operator = vectors(A), Operator(A)
    return [
        operator.residual(y, x),
        operator.shifted_residual(y, theta, x),
        operator.weighted_transpose(theta, y),
        operator.weighted_transpose(theta, y, x),
        operator.transposed_residual(x, y, np.concatenate([theta, x])),
        operator.gram(np.sqrt(theta))(y),
        _sparse.reduced_costs(A, x, y),
    ]


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("shape", SHAPES + LARGE)
def test_they_are_scipys(shape, whole):
    A = matrix(*shape, whole)
    y, x, theta = vectors(A)
    expected = [
        y - A @ x,
        y + A @ (theta * x),
        theta * (y @ A),
        theta * (y @ A - x),
        2 * x - y @ A - theta,
        A @ (theta * (y @ A)),
        x - y @ A,
    ]
    for found, wanted in zip(products(A), expected, strict=True):
        np.testing.assert_allclose(found, wanted, atol=1e-13 * abs(wanted).max(initial=0))


@pytest.mark.parametrize("threads", [2, 5])
def test_threads_change_no_bit(threads):
    A = matrix(*LARGE[0], whole=False)
    with using_threads(threads):
        shared = products(A)
    for found, alone in zip(shared, products(A), strict=True):
        np.testing.assert_array_equal(found, alone)


def test_an_operator_outlives_its_threads():
    A = matrix(*LARGE[0], whole=True)
    with using_threads(2):
        operator = Operator(A)
    np.testing.assert_array_equal(operator.residual(np.zeros(300), np.ones(70_000)), -A.sum(axis=1))


@pytest.mark.parametrize("x", [np.ones(8), np.ones(9, int), np.ones(18)[::2], [1.0] * 9])
def test_a_vector_that_does_not_fit_is_refused(x):
    with pytest.raises(ValueError, match="contiguous float64 array of 9 numbers"):
        Operator(matrix(7, 9, 12, whole=True)).residual(np.ones(7), x)


@pytest.mark.parametrize("shape", SHAPES)
def test_rows_and_signed_columns_are_scipys(shape):
    A, (m, n, _) = matrix(*shape, whole=False), shape
    by_rows = sparse.csr_array(_sparse.by_rows(A), shape=A.shape)
    assert by_rows.has_sorted_indices
    np.testing.assert_array_equal(by_rows.toarray(), A.toarray())
    chosen = np.random.default_rng(0).integers(m + n, size=10).astype(np.intp)
    signs = np.resize([1.0, -1.0, -1.0], 10)
    found = sparse.csc_array(_sparse.signed_columns(A, chosen, signs), shape=(m, 10))
    expected = np.hstack([A.toarray(), -np.eye(m)])[:, chosen] * signs
    np.testing.assert_array_equal(found.toarray(), expected)


@pytest.mark.parametrize("x", [np.array([3.0, 4.0]), np.array([3, 4]), np.array([3.0, 0, 4])[::2]])
def test_the_dense_operations_take_any_array(x):
    assert norm(x) == 5
    assert along(x, 0.5, x).tolist() == [4.5, 6]
    assert along(x, 2, 1.0).tolist() == [5, 6]
