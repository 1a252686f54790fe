from ipm_bench.linalg.arrays import Indices

def product_graph(
    column_start: Indices, rows: Indices, row_start: Indices, columns: Indices
) -> tuple[Indices, Indices]: ...
def sampled_degrees(
    column_start: Indices,
    rows: Indices,
    row_start: Indices,
    columns: Indices,
    longest: int,
    stride: int,
) -> int: ...
def lower_pattern(
    start: Indices, neighbours: Indices, order: Indices, position: Indices
) -> tuple[Indices, Indices]: ...
