"""Strategies for the Newton system. Importing registers them."""

from ipm_bench.newton import automatic, direct, hybrid, pcg, two_phase  # noqa: F401
