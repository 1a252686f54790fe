"""Which columns to keep out of AΘAᵀ."""

import numpy as np
from scipy.sparse import csc_array

from ipm_bench.linalg.arrays import Indices

_SHARES = ((50_000, 0.002), (20_000, 0.005), (10_000, 0.01), (2_000, 0.05), (500, 0.1))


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
