"""The expected Fisher information of one observation with known margins.

With s = −log uv, r = 1 − t, p = ab and w = trh, the pair (s, t) has density exp(−sA)(ps + w), and
the score in a direction δ is −s δA + (s δp + δw)/(ps + w). The integral over s needs only

    ∫ sᵏ exp(−sA)/(ps + w) ds = k! exp(z) Eₖ₊₁(z)/(pAᵏ),   z = Aw/p.

For k = 0 this is about −log(z)/p near z = 0: integrable at an isolated zero of h, and infinite if
h = 0. If an atom vanishes, so does p at that end, while δp does not, and ∫ δp²/p dt diverges.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from polypick import limits
from polypick.algebra.algebraic import rational_bounds, sign
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact, whole_number
from polypick.algebra.roots import rational_polynomial_roots
from polypick.arrays import Array
from polypick.decide.lukacs.fejer_riesz import theta_enclosures
from polypick.decide.spaces import h_from_theta
from polypick.errors import InputError, UndecidedError
from polypick.fitting.theory.divergence import ModelLike
from polypick.models import density, hooks
from polypick.models.pickands import PolynomialPickands
from polypick.models.reading import as_model
from polypick.numerics.arithmetic import FLOATS, Arithmetic, multiprecision
from polypick.numerics.calculus import tanh_sinh_levels
from polypick.precision import mp_digits
from polypick.results import Result

_FLOAT_DIGITS = 12
_GUARD_DIGITS = 15
# Closer than this to infinite information, the integrand is beyond the reach of floats.
_FLOAT_DEPTH = 20
_MOST_DIGITS = 200
_MOST_WORK = 200_000
_EXTRA_LEVELS = 6
_LARGEST_SHOWN = 8


@dataclass(frozen=True, eq=False)
class FisherInformation(Result):
    """An information matrix, which is numerical, and whether it is finite, which is exact.

    Attributes
    ----------
    degree : int
        The degree of A.
    parameters : {"c", "theta"}
        The parameters that the matrix is in.
    matrix : ndarray or None
        Floats, or mpmath numbers if digits were asked for; None if an entry is infinite.
    reason : str or None
        Why the information is infinite or zero, if it is.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.fisher_information("1 - t + t^2")
    >>> result.finite, result.reason
    (False, 'the spectral measure has no atom at 0 or 1')
    """

    degree: int
    parameters: str
    matrix: Array | None = field(repr=False)
    reason: str | None = None

    @property
    def finite(self) -> bool:
        """Whether every entry is finite."""
        return self.matrix is not None

    def to_dict(self) -> dict[str, Any]:
        return {
            "degree": self.degree,
            "m": self.degree - 2,
            "parameters": self.parameters,
            "finite": self.finite,
            "reason": self.reason,
            "matrix": None if self.matrix is None else self.matrix.astype(float).tolist(),
        }

    def _headline(self) -> str:
        subject = f"The Fisher information in {self.parameters} at degree {self.degree}"
        if self.reason:
            return f"{subject} is {'zero' if self.finite else 'infinite'}: {self.reason}."
        return f"{subject} is finite; its entries are numerical."

    def _table(self) -> list[list[str]]:
        if self.matrix is None or len(self.matrix) > _LARGEST_SHOWN:
            return []
        header = [f"{self.parameters}{k}" for k in range(len(self.matrix))]
        return [header, *([f"{float(x):.6g}" for x in row] for row in self.matrix)]


def fisher_information(
    A: ModelLike, degree: int | None = None, parameters: str = "c", *, digits: int | None = None
) -> FisherInformation:
    """Return the expected information of one observation from a polynomial A, margins known.

    Entry (i, j) is accurate to about 10⁻¹² √(Iᵢᵢ Iⱼⱼ), or to ``digits`` on that scale. Whether it
    is finite is decided exactly: in c it is infinite at independence and when an atom of the
    spectral measure vanishes, and only then.

    Parameters
    ----------
    A : PolynomialPickands, str or Bernstein
        The model.
    degree : int, optional
        The degree of A that the parameters belong to. By default, the one that A is given in.
    parameters : {"c", "theta"}
        The Bernstein coefficients of h = A″, or the canonical θ of ``lukacs``.
    digits : int, optional
        The number of digits, if mpmath numbers are wanted.

    Returns
    -------
    FisherInformation
        The matrix, or the reason that it is infinite.

    Raises
    ------
    UndecidedError
        If the integral does not settle in this precision.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.fisher_information("1 - t/2 + t^2/2").matrix.round(6)
    array([[0.112959]])
    """
    check_parameters(parameters)
    model = _at_degree(A, degree)
    degree = model.degree
    if digits is not None:
        digits = whole_number(digits, "digits", 1)
    measure = model.spectral_measure
    atoms = measure.atom_at_0, measure.atom_at_1
    if sign(model.tau1()) == 0:
        if parameters == "theta":
            zeros = np.zeros((degree - 1, degree - 1))
            reason = "at independence theta = 0, where h does not move; in c it is infinite"
            return FisherInformation(degree, parameters, zeros, reason)
        return FisherInformation(
            degree, parameters, None, "at independence the variance of the score diverges"
        )
    if ends := [str(end) for end, atom in enumerate(atoms) if sign(atom) == 0]:
        reason = f"the spectral measure has no atom at {' or '.join(ends)}"
        return FisherInformation(degree, parameters, None, reason)
    depth = max(map(_leading_zeros, (*atoms, model.tau1())))
    if digits is None and depth <= _FLOAT_DEPTH:
        matrix = _integral(model, parameters, FLOATS, _FLOAT_DIGITS)
    else:
        wanted = digits or _FLOAT_DIGITS
        total = wanted + depth * (depth > _FLOAT_DEPTH)
        what = "the number of digits, with those that a tiny atom or a tiny h needs,"
        limits.require_within(what, total, _MOST_DIGITS)
        limits.require_within("digits × degree²", total * degree**2, _MOST_WORK)
        with mp_digits(total + _GUARD_DIGITS):
            matrix = _integral(model, parameters, multiprecision(), wanted + 1)
    return FisherInformation(degree, parameters, matrix if digits else matrix.astype(float))


def check_parameters(parameters: str) -> None:
    """Refuse an unknown choice of parameters."""
    if not isinstance(parameters, str) or parameters not in ("c", "theta"):
        raise InputError(f"parameters must be 'c' or 'theta', not {parameters!r:.40}")


def _at_degree(A: ModelLike, degree: int | None) -> PolynomialPickands:
    if not isinstance(A := as_model(A), PolynomialPickands):
        raise InputError(
            f"the information is that of a polynomial model, and a {type(A).__name__} is not one; "
            "kl_projection gives the nearest polynomial"
        )
    polynomial = A.polynomial
    if degree is None:
        degree = max(polynomial.degree, 2)
    degree = whole_number(degree, "the degree", max(polynomial.true_degree, 2))
    limits.require_within("the degree", degree, limits.FIT_DEGREE)
    return PolynomialPickands(polynomial.reduce().elevate(degree))


def _leading_zeros(value: Exact) -> int:
    near = rational_bounds(value, 20)[1]
    return (near.denominator.bit_length() - near.numerator.bit_length()) * 3 // 10


def _integral(A: PolynomialPickands, parameters: str, xp: Arithmetic, digits: int) -> Array:
    """Return the matrix by the tanh-sinh rule, halving its step until two results agree."""
    cuts = xp.array([0, *_turning_points(A.h, xp.bits), 1])
    steps = _theta_steps(A.h, xp) if parameters == "theta" else None
    tolerance = xp.number(Fraction(1, 10**digits))
    total: Array = np.zeros((A.degree - 1,) * 2, dtype=int)
    for level, t, r, weights in tanh_sinh_levels(cuts, xp, _EXTRA_LEVELS):
        with np.errstate(all="ignore"):
            added = _weighted_sum(A, steps, t, r, weights, xp)
        previous, total = total, total / 2 + added
        scale = abs(total.diagonal()) ** 0.5
        if level > 3 and (abs(total - previous) <= np.outer(scale, scale) * tolerance).all():
            return (total + total.T) / 2
    raise UndecidedError("the information did not settle in this precision; ask for more digits")


def _weighted_sum(
    model: PolynomialPickands,
    steps: Array | None,
    t: Array,
    r: Array,
    weights: Array,
    xp: Arithmetic,
) -> Array:
    w = t * r * hooks.curvature(model, t, r, xp)
    # A node that rounds onto a zero of h is so near a cut that it has no weight.
    t, r, w, weights = (values[w > 0] for values in (t, r, w, weights))
    A = hooks.value(model, t, r, xp)
    a, b = xp.exp(hooks.log_a(model, t, r, xp)), xp.exp(hooks.log_b(model, t, r, xp))
    da, db, dw = (
        np.array(part) if steps is None else steps @ np.array(part)
        for part in density.directions(model.degree, t, r)
    )
    p, dA, dp = a * b, r * da + t * db, density.rise(a, b, -da, -db, 0)
    first, second, third = _scaled_integrals(A * w / p, xp)
    j0, j1, j2 = first / p, second / (p * A), 2 * third / (p * A**2)
    with_A = dA * (6 * p / A**4 + 2 * w / A**3) - dp * (2 / A**3) - dw / A**2
    with_p = dp * j2 + dw * j1 - dA * (2 / A**3)
    with_w = dp * j1 + dw * j0 - dA / A**2
    return (dA * weights) @ with_A.T + (dp * weights) @ with_p.T + (dw * weights) @ with_w.T


def _scaled_integrals(z: Array, xp: Arithmetic) -> list[Array]:
    """Return exp(z) Eₙ(z) for n = 1, 2 and 3."""
    if xp is FLOATS:
        from scipy.special import expn, roots_laguerre

        # Where exp(z) could overflow, ∫ exp(−x) (1 + x/z)⁻ⁿ dx/z is nearly that of a polynomial.
        x, weights = roots_laguerre(12)
        ratio = 1 + x / z[:, None]
        return [
            np.where(z < 50, np.exp(z) * expn(n, z), ratio**-n @ weights / z) for n in (1, 2, 3)
        ]
    from mpmath import mp

    first = xp.exp(z) * np.frompyfunc(mp.e1, 1, 1)(z)
    second = 1 - z * first
    return [first, second, (1 - z * second) / 2]


def _turning_points(h: Bernstein, bits: int) -> list[Fraction]:
    """Return the zeros of h′ in (0, 1), among which are those of h, where the integrand peaks."""
    if not h.is_rational:
        h = Bernstein(rational_bounds(c, 8 * bits)[0] for c in h.coefficients)
    if h.true_degree < 2:
        return []
    roots = rational_polynomial_roots(h.derivative().to_flint())
    points = (root.refine(Fraction(1, 2 ** (bits + 4))).low for root in roots)
    return sorted(point for point in points if 0 < point < 1)


def _theta_steps(h: Bernstein, xp: Arithmetic) -> Array:
    """Return ∂c/∂θᵢ in row i. Central differences are exact, as c is quadratic in θ."""
    theta = np.array([value.low for value in theta_enclosures(h, xp.bits // 3 + 5)])
    units = np.eye(len(theta), dtype=int).astype(object)
    rises = (h_from_theta(list(theta + e)) - h_from_theta(list(theta - e)) for e in units)
    return np.array([xp.array(rise.coefficients) / 2 for rise in rises])
