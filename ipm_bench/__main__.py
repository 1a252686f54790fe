"""``python -m ipm_bench`` is the ``ipm-bench`` command."""

from ipm_bench.cli import main

if __name__ == "__main__":
    main(prog_name="ipm-bench")
