"""Exact numbers, Bernstein polynomials, roots, number fields and balls."""
