"""Nonnegative polynomials as weighted sums of two squares."""
