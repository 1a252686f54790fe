"""The interior-point loop, its starting points and its refiners. Importing registers the parts."""

from ipm_bench.ipm import gondzio, mehrotra_start  # noqa: F401
