"""The exact sign of A_C″, when the rates of decay are rational functions of t.

The search for any closed form does not reach a product of dozens of powers, as the CFG kind is.
"""

from flint import fmpq_poly

from polypick.algebra.bernstein import Bernstein
from polypick.decide.copulas.quotients import quotient_sum, rational_rates
from polypick.decide.copulas.rays import Terms
from polypick.decide.copulas.symbols import Kind

MOST_DEGREE = 450


def relative_curvature(terms: Terms, kind: Kind) -> tuple[Bernstein, Bernstein] | None:
    """Return the numerator and the positive denominator of A″/A, or None if out of reach."""
    if not (rates := rational_rates(terms, MOST_DEGREE)):
        return None
    d = fmpq_poly.derivative
    if kind == "cfg":
        # Here N/D is A′/A.
        N, D = quotient_sum([(c * (d(p) * q - p * d(q)), p * q) for c, p, q in rates])
        above, below = d(N) * D - N * d(D) + N * N, D * D
    else:
        # Here N/D is 1/A.
        N, D = quotient_sum([(c * q, p) for c, p, q in rates])
        above = (d(d(D)) * N - D * d(d(N))) * N - 2 * d(N) * (d(D) * N - D * d(N))
        below = N * N * D
    return Bernstein.from_flint(above), Bernstein.from_flint(below)
