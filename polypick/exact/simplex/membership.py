"""Whether a polynomial on the simplex is the Pickands function of a distribution."""

from polypick.exact.simplex.constraints import satisfies_sign_conditions

__all__ = ["satisfies_sign_conditions"]
