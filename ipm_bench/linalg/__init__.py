"""Sparse linear algebra for normal equations. Nothing here knows what an LP is."""
