"""Strategies for the Newton system. Importing registers them."""

from ipm_bench.newton import direct, two_phase  # noqa: F401
