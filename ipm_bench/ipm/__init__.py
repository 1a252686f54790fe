"""The interior-point loop, its starting points and its refiners. Importing registers the parts."""

from ipm_bench.ipm import continued, gondzio, mehrotra_start, p_coordinate, weighted_correctors  # noqa: F401
