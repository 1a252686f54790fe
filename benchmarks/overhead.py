"""What the laboratory costs: the overhead of an isolated run, and the start of the command line.

Run as ``python benchmarks/overhead.py``. The exit code is 1 if a run costs 0.1 s or more.
"""

import subprocess
import sys
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

import ipm_bench

RUNS = 100
STARTS = 15
TARGET = 0.1


def unaccounted_seconds(repeats: int) -> float:
    """The wall time of an experiment, less what its runs spent reading and solving."""
    config = {
        "instances": [{"generator": "multicommodity", "nodes": 8, "commodities": 2}],
        "variants": ["pcx"],
        "repeats": repeats,
    }
    with TemporaryDirectory() as folder:
        start = perf_counter()
        runs = ipm_bench.run(config, out=folder)
        elapsed = perf_counter() - start
    if not (runs["status"] == "optimal").all():
        sys.exit("a run was not optimal")
    return elapsed - runs["seconds"].sum() - runs["read_seconds"].sum()


def process_seconds(*arguments: str) -> float:
    start = perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return perf_counter() - start


def main() -> None:
    unaccounted_seconds(1)  # for the imports
    fixed = unaccounted_seconds(1)
    each = (unaccounted_seconds(RUNS + 1) - fixed) / RUNS
    print(f"overhead of a run      {1000 * each:6.1f} ms")
    print(f"and of an experiment   {1000 * fixed:6.0f} ms")
    pairs = [
        (process_seconds("-m", "ipm_bench", "--help"), process_seconds("-c", "import click"))
        for _ in range(STARTS)
    ]
    ours, clicks = map(median, zip(*pairs, strict=True))
    print(f"ipm-bench --help       {1000 * ours:6.1f} ms, {ours / clicks:.2f} × importing click")
    sys.exit(int(each >= TARGET))


if __name__ == "__main__":
    main()
