"""Lorentz degrees on the simplex: the degree of a form plus Pólya's exponent."""
