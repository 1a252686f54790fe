"""Builds every ``_name.pyx`` kernel of the package.

``IPM_BENCH_BOUNDS_CHECK=1`` turns on the bounds checks of the kernels' memoryviews.
"""

import multiprocessing
import os
from pathlib import Path

import numpy as np
from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("IPM_BENCH_BOUNDS_CHECK") == "1"
CORES = os.cpu_count() or 1
BUILD = "build/checked" if CHECKED else "build/release"
# Cython's memoryview support, compiled once instead of once a kernel.
SHARED = "ipm_bench._cyutility"
# No fused multiply-adds in the kernels: their rounding is then the same on every processor.
EXACT = ["-ffp-contract=off"]
# These change no result. They let the compiler vectorise loops over ints, roots and comparisons.
UNHINDERED = ["-fno-wrapv", "-fno-math-errno", "-fno-trapping-math"]
FLAGS = [] if os.name == "nt" else ["-O1" if CHECKED else "-O3", "-g0", *EXACT, *UNHINDERED]


def kernels() -> list[Extension]:
    sources = sorted(Path("ipm_bench").rglob("*.pyx"))
    modules = {".".join(path.with_suffix("").parts): path.as_posix() for path in sources}
    modules[SHARED] = f"{BUILD}/_cyutility.c"
    Path(BUILD).mkdir(parents=True, exist_ok=True)
    return cythonize(
        [
            Extension(name, [source], include_dirs=[np.get_include()], extra_compile_args=FLAGS)
            for name, source in modules.items()
        ],
        build_dir=BUILD,
        nthreads=CORES if multiprocessing.get_start_method() == "fork" else 0,
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "show_performance_hints": not CHECKED,
        },
    )


if __name__ == "__main__":
    setup(
        ext_modules=kernels(),
        options={"build": {"build_base": BUILD}, "build_ext": {"parallel": CORES}},
    )
