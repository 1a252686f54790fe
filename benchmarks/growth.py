"""How the time and the memory of `auto` grow, over generated LPs in the manner of PDS.

    python benchmarks/growth.py [PERIODS...]

Each LP is solved in a process of its own. The largest has ten times the nonzeros of pds-30.
"""

import sys
from tempfile import TemporaryDirectory

import ipm_bench

NETWORK = {"generator": "multicommodity", "layout": "pds", "nodes": 30, "commodities": 4}
PERIODS = [22, 66, 220, 660, 2200]


def main(periods: list[int]) -> None:
    config = {"instances": [NETWORK | {"periods": n} for n in periods], "variants": ["auto"]}
    with TemporaryDirectory() as folder:
        runs = ipm_bench.run(config, out=folder).sort_values("nonzeros")
    print("| Rows | Nonzeros | Status | Iterations | Seconds | Peak memory (MB) |")
    print("|--:|--:|---|--:|--:|--:|")
    for run in runs.itertuples():
        print(
            f"| {run.rows} | {run.nonzeros} | {run.status} | {run.iterations} "
            f"| {run.seconds:.2f} | {run.peak_memory / 1e6:.0f} |"
        )


if __name__ == "__main__":
    main([int(argument) for argument in sys.argv[1:]] or PERIODS)
