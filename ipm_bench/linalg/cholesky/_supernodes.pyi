from ipm_bench.linalg.arrays import Indices, Offsets, Vector

def merge_columns(parent: Indices, counts: Indices, candidates: Indices) -> Indices: ...
def supernode_rows(
    start: Indices,
    neighbours: Indices,
    order: Indices,
    position: Indices,
    owner: Indices,
    parent: Indices,
    row_start: Offsets,
) -> Indices: ...
def list_updates(
    first: Indices, row_start: Offsets, row_end: Offsets, rows: Indices, owner: Indices
) -> tuple[Offsets, Indices]: ...
def levels(parent: Indices, window: int) -> Indices: ...
def branches(parent: Indices, weights: Vector, limit: float, count: int) -> Indices: ...
