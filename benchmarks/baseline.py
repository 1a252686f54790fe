"""How faithful and how accurate `pcx` is, beside the real PCx's results on Netlib.

    python benchmarks/baseline.py [PEERS.csv]

The file has the columns name, solver, status and iterations, for PCx 1.1 at `opttol 1e-8`.
"""

import csv
import sys
from pathlib import Path

import ipm_bench
from ipm_bench.instances import catalogue

PEERS = Path(__file__).resolve().parents[2] / "shared" / "reference" / "peers.csv"


def main(peers: Path) -> None:
    with peers.open(encoding="utf-8") as stream:
        real = {
            line["name"]: int(line["iterations"])
            for line in csv.DictReader(stream)
            if (line["solver"], line["status"]) == ("pcx", "optimal")
        }
    counts, errors = {}, []
    for entry in catalogue():
        if entry.collection == "netlib":
            result = ipm_bench.solve(ipm_bench.read(entry.name), "pcx", time_limit=300)
            counts[entry.name] = result.stats["pcx_iterations"]
            if result.status == "optimal":
                errors.append(abs(result.objective - entry.objective) / (1 + abs(entry.objective)))
    both = counts.keys() & real.keys()
    ours, theirs = sum(counts[name] for name in both), sum(real[name] for name in both)
    print(f"optimal: {len(errors)} of {len(counts)}; largest error {max(errors):.1e}")
    print(f"pcx_iterations on {len(both)} LPs: {ours}, PCx {theirs}, ratio {ours / theirs:.3f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else PEERS)
