"""The paper's definitions on FLINT's polynomials: a yardstick that shares no code with polypick."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count
from math import comb

from flint import fmpq, fmpq_poly

T = fmpq_poly([0, 1])
TINY = fmpq(1, 10**30)
"""How far a near miss is from a set: too little for a float or a tolerance to see."""


def fraction(x: fmpq) -> Fraction:
    """Return FLINT's rational as Python's."""
    return Fraction(int(x.p), int(x.q))


def fractions(values: Iterable[fmpq]) -> tuple[Fraction, ...]:
    """Return FLINT's rationals as Python's."""
    return tuple(map(fraction, values))


def from_coefficients(c: Sequence[fmpq]) -> fmpq_poly:
    """Return Σ c(k) b(k, m)."""
    m = len(c) - 1
    return sum((x * comb(m, k) * T**k * (1 - T) ** (m - k) for k, x in enumerate(c) if x), 0 * T)


def coefficients(p: fmpq_poly, m: int) -> list[fmpq]:
    """Return the Bernstein coefficients in degree m; those of tʲ are C(k, j)/C(m, j)."""
    terms = [(j, a / comb(m, j)) for j, a in enumerate(p.coeffs()) if a]
    return [sum((a * comb(k, j) for j, a in terms), fmpq(0)) for k in range(m + 1)]


def lorentz_degree(p: fmpq_poly) -> int:
    """Return the first degree with no negative coefficient, for p positive on (0, 1)."""
    return next(m for m in count(p.degree()) if min(coefficients(p, m)) >= 0)


def pickands(h: fmpq_poly) -> fmpq_poly:
    """Return the A with A″ = h and A(0) = A(1) = 1."""
    twice = h.integral().integral()
    return 1 + twice - twice(1) * T


def moments(h: fmpq_poly) -> tuple[fmpq, fmpq]:
    """Return the two integrals of (3.1), which are −A′(0) and A′(1)."""
    return ((1 - T) * h).integral()(1), (T * h).integral()(1)


def lukacs_form(theta: Sequence[fmpq]) -> fmpq_poly:
    """Return the h of (3.11), where θ lists the coefficients of P and then those of Q."""
    m = len(theta) - 1
    P, Q = from_coefficients(theta[: m // 2 + 1]), from_coefficients(theta[m // 2 + 1 :])
    return T * P**2 + (1 - T) * Q**2 if m % 2 else P**2 + T * (1 - T) * Q**2


def binomial_law(n: int, t: fmpq) -> list[fmpq]:
    """Return P(S = 0), …, P(S = n) for S binomial(n, t)."""
    return [comb(n, k) * t**k * (1 - t) ** (n - k) for k in range(n + 1)]


def comonotone_samples(n: int) -> list[fmpq]:
    """Return the coefficients of B_n(V), for V = max(t, 1 − t)."""
    return [fmpq(max(k, n - k), n) for k in range(n + 1)]


def mixed_signs(m: int) -> list[fmpq]:
    """Return m + 1 numbers with no symmetry, no zero and both signs."""
    return [fmpq((k * k + 3) * (-1) ** (k % 3), 2 * k + 7) for k in range(m + 1)]
