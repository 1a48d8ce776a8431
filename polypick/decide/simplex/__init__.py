"""Polynomials on the simplex, and which of them are Pickands functions of a distribution."""
