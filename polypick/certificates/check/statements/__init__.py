"""The kinds that prove an inequality between functionals of A, or the range of an expression."""
