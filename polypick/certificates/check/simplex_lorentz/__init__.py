"""The checker of Lorentz degrees on the simplex."""
