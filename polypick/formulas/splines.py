"""Splines as exact piecewise terms in t, from knots and coefficients or from SciPy's objects."""

import warnings
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import Any

from flint import fmpq, fmpq_poly

from polypick import limits
from polypick.algebra.conversions import to_fmpq, to_fraction
from polypick.algebra.numbers import exact
from polypick.certificates.check.terms import TRUE, Term
from polypick.errors import InputError, PolypickWarning
from polypick.formulas.term_polynomials import polynomial_term
from polypick.syntax.budget import magnitude, require_magnitude

_T = fmpq_poly([0, 1])


def spline_term(knots: Sequence[Term], coefficients: Sequence[Term], degree: Term | None) -> Term:
    """Return a B-spline. Given a degree, the knots at the two ends need not be repeated."""
    k = len(knots) - len(coefficients) - 1
    if degree is not None and degree != k:
        if degree != len(coefficients) - len(knots) + 1 or len(coefficients) < len(knots) - 1:
            raise InputError(
                "a spline of degree d with n distinct knots has n + d - 1 coefficients, "
                f"but here are {len(knots)} knots and {len(coefficients)} coefficients"
            )
        k = len(coefficients) - len(knots) + 1
        knots = [knots[0]] * k + [*knots] + [knots[-1]] * k
    if not 0 <= k < len(coefficients):
        raise InputError(
            "a spline of degree d needs d + 1 more knots than coefficients, and at least d + 1 "
            "coefficients; or give the distinct knots, and the degree as a third argument"
        )
    x = _knots(knots, k)
    spans = _spans(x[: len(x) - k], k, k)
    values = [_combination(coefficients[i - k : i + 1], _basis(x, i, k)) for i in spans]
    return _piecewise(values, [x[i + 1] for i in spans])


def scipy_spline(spline: Any, warn: bool) -> Term | None:
    """Return the term of a BSpline, PPoly or BPoly, or None for any other object."""
    kinds = {kind.__name__ for kind in type(spline).__mro__} & {"BSpline", "PPoly", "BPoly"}
    if not kinds:
        return None
    if spline.c.ndim != (1 if "BSpline" in kinds else 2):
        raise InputError(
            "the spline has several values at each point; give one with a single value"
        )
    limits.require_within("the size of a closed form", spline.c.size, limits.CLOSED_FORM_SIZE)
    if "BSpline" in kinds:
        used = spline.c[: len(spline.t) - spline.k - 1]
        return spline_term(_decimals(spline.t), _decimals(used), None)
    k = len(spline.c) - 1
    x = _knots(_decimals(spline.x), k)
    spans = _spans(x, 0, k)
    pieces = []
    for i in spans:
        offset, piece = _T - x[i], fmpq_poly()
        s = offset / (x[i + 1] - x[i])
        for j, c in enumerate(_decimals(spline.c[:, i])):
            basis = (
                offset ** (k - j) if "PPoly" in kinds else comb(k, j) * s**j * (1 - s) ** (k - j)
            )
            piece += to_fmpq(c) * basis
        pieces.append(piece)
    ends = [x[i + 1] for i in spans]
    if warn and any(p(end) != q(end) for (p, q), end in zip(pairwise(pieces), ends, strict=False)):
        message = (
            "the spline's pieces do not meet exactly, as happens when their coefficients are "
            "rounded; the answer is for the pieces as they are, so give a BSpline instead"
        )
        warnings.warn(message, PolypickWarning, stacklevel=3)
    return _piecewise([_term(p) for p in pieces], ends)


def _decimals(array: Any) -> list[Fraction]:
    return [exact(x) for x in array.tolist()]


def _knots(knots: Sequence[Term], degree: int) -> list[fmpq]:
    x = [to_fmpq(knot) for knot in knots if isinstance(knot, Fraction)]
    if len(x) < len(knots) or x != sorted(x):
        raise InputError("the knots of a spline must be rational numbers in rising order")
    limits.require_within("the degree of a spline", degree, limits.SPLINE_DEGREE)
    digits = max(max(magnitude(knot.p), magnitude(knot.q)) for knot in x)
    # A piece's denominator is a product of this many differences of knots.
    require_magnitude(digits * degree * (degree + 1))
    size = len(x) * (degree + 1) ** 2
    limits.require_within("a spline's knots times (degree + 1)²", size, limits.CLOSED_FORM_SIZE)
    return x


def _spans(x: list[fmpq], first: int, degree: int) -> list[int]:
    """Return the index of each interval between knots that overlaps (0, 1)."""
    if x[first] > 0 or x[-1] < 1:
        raise InputError(
            f"this spline of degree {degree} is defined on [{x[first]}, {x[-1]}], which must cover "
            "[0, 1]; a B-spline's first and last knots are repeated degree + 1 times"
        )
    return [i for i in range(first, len(x) - 1) if x[i] < 1 and x[i + 1] > 0 and x[i] != x[i + 1]]


def _basis(x: list[fmpq], i: int, degree: int) -> list[fmpq_poly]:
    """Return the B-splines that do not vanish after knot i, by the recursion of Cox and de Boor."""
    basis = [fmpq_poly([1])]
    for d in range(1, degree + 1):
        raised = [fmpq_poly()]
        for j, b in enumerate(basis, i - d + 1):
            rising = b * (_T - x[j]) / (x[j + d] - x[j])
            raised[-1:] = [raised[-1] + b - rising, rising]
        basis = raised
    return basis


def _combination(coefficients: Sequence[Term], basis: list[fmpq_poly]) -> Term:
    rational, others = fmpq_poly(), []
    for c, b in zip(coefficients, basis, strict=True):
        if isinstance(c, Fraction):
            rational += to_fmpq(c) * b
        else:
            others.append(("*", c, _term(b)))
    return ("+", _term(rational), *others) if others else _term(rational)


def _term(p: fmpq_poly) -> Term:
    return polynomial_term([to_fraction(c) for c in p.coeffs()], "t")


def _piecewise(values: list[Term], ends: list[fmpq]) -> Term:
    conditions = [*(("<", "t", to_fraction(end)) for end in ends[:-1]), TRUE]
    pairs = zip(values, conditions, strict=True)
    return ("piecewise", *(x for pair in pairs for x in pair)) if values[1:] else values[0]
