"""The kind that says whether a closed form is a Pickands function, for all parameters allowed.

Beside this package, it trusts FLINT's polynomials in several variables and Arb's balls.
"""
