"""Optimisers, differences and quadrature, in floats or mpmath."""
