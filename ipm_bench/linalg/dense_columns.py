"""Which columns to keep out of AΘAᵀ."""

import numpy as np
from scipy.sparse import csc_array

from ipm_bench.linalg.arrays import Indices

_SHARES = ((50_000, 0.002), (20_000, 0.005), (10_000, 0.01), (2_000, 0.05), (500, 0.1))
_LONG = 30  # shorter columns are never dense
_BORDER_FILL = 0.05  # the border stays sparse in most rows of the factor
_FLOPS_PER_ENTRY = 50.0  # cheaper cliques are lost in the rest of an iteration


def pcx_dense_columns(A: csc_array) -> Indices:
    """PCx's rule: the longest columns, down to the first fivefold drop in length.

    They must hold more than a share of the rows, and be at most 100 and a tenth of the rows.
    """
    rows = A.shape[0]
    share = next((share for least, share in _SHARES if rows > least), None)
    lengths = np.diff(A.indptr)
    if share is None or lengths.max(initial=0) <= share * rows:
        return np.empty(0, np.int32)
    longest = np.argsort(-lengths, kind="stable")[: min(rows // 10, 100) + 1]
    sizes = lengths[longest]
    drops = np.flatnonzero((sizes[:-1] >= 5 * sizes[1:]) & (sizes[:-1] > share * rows))
    count = drops[0] + 1 if len(drops) else 0
    return np.sort(longest[:count]).astype(np.int32)


def costly_columns(A: csc_array) -> Indices:
    """The longest columns, as many as a rough count of flops favours: a proposal to analyse.

    A column of length l makes a clique of l³/3 flops, but no more than a full matrix has. A
    border of k columns makes one of k³/3, and some m k² flops above it.
    """
    rows, lengths = A.shape[0], np.diff(A.indptr)
    long = np.flatnonzero(lengths >= _LONG)
    long = long[np.argsort(-lengths[long], kind="stable")]
    sizes = lengths[long].astype(np.float64)
    left_in = np.append(np.cumsum((sizes**3 / 3)[::-1])[::-1], 0.0)
    k = np.arange(len(left_in), dtype=np.float64)
    flops = np.minimum(left_in, rows**3 / 3) + k**3 / 3 + _BORDER_FILL * rows * k**2
    count = int(np.argmin(flops))
    worth_it = flops[0] > max(2 * flops[count], _FLOPS_PER_ENTRY * A.nnz)
    return np.sort(long[: count if worth_it else 0]).astype(np.int32)
