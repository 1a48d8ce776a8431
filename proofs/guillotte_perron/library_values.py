"""Tests of polypick's formulas and bounds: each must equal its definition, not merely be valid."""

from fractions import Fraction
from typing import Any

from flint import fmpq

from polypick.algebra import bernstein
from polypick.decide import bounds as approximation
from polypick.decide import spaces, spectral
from polypick.models import pickands as models
from polypick.models import piecewise
from polypick.proofs.claims import require
from polypick.proving import ranges

from . import library, reference
from .library import HIGH_DEGREES, library_test, require_equal
from .reference import fraction, fractions, from_coefficients, mixed_signs

_HALF = fmpq(1, 2)
_FROM_ONE = (1, *HIGH_DEGREES)


@library_test(bernstein, "Bernstein", (0, *_FROM_ONE))
def basis_calculus(Bernstein: Any, degree: int) -> None:
    c = mixed_signs(degree)
    p, x, other = from_coefficients(c), fmpq(2, 7), mixed_signs(3)
    # A polynomial may be held in either basis, and each has its own code.
    for P in (Bernstein(fractions(c)), Bernstein.from_power(fractions(p.coeffs()), degree)):
        for what, found, right, size in (
            ("P′", P.derivative(), p.derivative(), degree - 1),
            ("P″", P.derivative(2), p.derivative().derivative(), degree - 2),
            ("the primitive", P.antiderivative(), p.integral(), degree + 1),
            (
                "a product",
                P * Bernstein(fractions(other)),
                p * from_coefficients(other),
                degree + 3,
            ),
        ):
            right_list = fractions(reference.coefficients(right, max(size, 0)))
            require_equal(what, found.coefficients, right_list)
        require_equal("P(2/7)", P(fraction(x)), fraction(p(x)))
        tail = p.integral()(1) - p.integral()(x)
        require_equal("the integral from 2/7", P.integral(fraction(x)), fraction(tail))


@library_test(bernstein, "Bernstein", (0, *_FROM_ONE))
def elevation(Bernstein: Any, degree: int) -> None:
    c = mixed_signs(degree)
    for higher in (degree + 1, degree + 7):
        right = fractions(reference.coefficients(from_coefficients(c), higher))
        require_equal(
            f"P in degree {higher}", Bernstein(fractions(c)).elevate(higher).coefficients, right
        )


@library_test(spectral, "pickands_from_h", HIGH_DEGREES)
def A_from_h(pickands_from_h: Any, degree: int) -> None:
    c = mixed_signs(degree - 2)
    right = reference.coefficients(reference.pickands(from_coefficients(c)), degree)
    found = pickands_from_h(bernstein.Bernstein(fractions(c)))
    require_equal("A", found.coefficients, fractions(right))


@library_test(spectral, "SpectralMeasure", HIGH_DEGREES)
def spectral_measure(SpectralMeasure: Any, degree: int) -> None:
    A = reference.pickands(from_coefficients(mixed_signs(degree - 2)))
    H, slope = SpectralMeasure.of(library.bernstein(A)), A.derivative()
    require_equal("the atoms", (H.atom_at_0, H.atom_at_1), fractions((1 + slope(0), 1 - slope(1))))
    for w in (fmpq(0), fmpq(5, 7), fmpq(1)):
        require_equal(f"H[0, {w}]", H.cdf(fraction(w)), 2 if w == 1 else fraction(1 + slope(w)))
    require_equal("its Pickands function", H.to_pickands().power, fractions(A.coeffs()))


def _h_of(theta: list[fmpq]) -> tuple[Fraction, ...]:
    return fractions(reference.coefficients(reference.lukacs_form(theta), len(theta) - 1))


@library_test(spaces, "h_from_theta", HIGH_DEGREES)
def h_of_theta(h_from_theta: Any, degree: int) -> None:
    theta = mixed_signs(degree - 2)
    require_equal("h", h_from_theta(fractions(theta)).coefficients, _h_of(theta))


@library_test(spaces, "h_from_lukacs")
def h_of_squares(h_from_lukacs: Any, degree: int) -> None:
    theta = mixed_signs(degree - 2)
    P, Q = fractions(theta[: degree // 2]), fractions(theta[degree // 2 :])
    require_equal("h", h_from_lukacs(P, Q).coefficients, _h_of(theta))


def _points(degree: int) -> set[fmpq]:
    """Return the ends, the middle, and points at and beside knots, where ⌊mt⌋ jumps."""
    knots = (fmpq(1, degree), fmpq(degree - degree // 3, degree))
    beside = (knot - fmpq(1, 1000) for knot in knots)
    return {fmpq(0), fmpq(2, 7), _HALF, fmpq(8, 11), fmpq(1), *knots, *beside}


def _comonotone_error(degree: int, t: fmpq) -> Fraction:
    law, samples = reference.binomial_law(degree, t), reference.comonotone_samples(degree)
    return fraction(sum(p * V for p, V in zip(law, samples, strict=True)) - max(t, 1 - t))


@library_test(approximation, "approximation_bound", _FROM_ONE)
def bound_is_mean_deviation(bound: Any, degree: int) -> None:
    for t in _points(degree):
        law = enumerate(reference.binomial_law(degree, t))
        deviation = sum((p * abs(fmpq(k, degree) - t) for k, p in law), fmpq(0))
        require_equal(f"the bound at {t}", bound(degree, fraction(t)), fraction(deviation))
    attained = _comonotone_error(degree, _HALF)
    require_equal("the bound at 1/2, which V attains,", bound(degree, Fraction(1, 2)), attained)


@library_test(approximation, "comonotone_bound", _FROM_ONE)
def comonotone_bound_is_sharp(bound: Any, degree: int) -> None:
    for t in _points(degree):
        found, error = bound(degree, fraction(t)), _comonotone_error(degree, t)
        right = min(t, 1 - t) * reference.binomial_law(degree - 1, t)[degree // 2]
        require_equal(f"the bound at {t}", found, fraction(right))
        require(found == error if t == _HALF else found >= error, f"the error at {t} is {error}")


def _measures(c: list[fmpq]) -> tuple[Fraction, ...]:
    """Return τ₁ and τ₂ of the polynomial with these coefficients."""
    A = from_coefficients(c)
    return fractions((2 * (1 - A(_HALF)), 4 * (1 - A.integral()(1))))


@library_test(models, "PolynomialPickands", _FROM_ONE)
def approximations_and_measures(model: Any, degree: int) -> None:
    def f(t: Any) -> Any:
        return max(1 - t, (3 + t) / 4)

    found, samples = model.approximating(f, degree), [f(fmpq(k, degree)) for k in range(degree + 1)]
    require_equal("B(max(1 − t, (3 + t)/4))", found.bernstein, fractions(samples))
    require_equal("its (τ₁, τ₂)", (found.tau1(), found.tau2()), _measures(samples))


@library_test(piecewise, "PiecewiseLinearPickands")
def polygon_measures(model: Any, degree: int) -> None:
    # The polygon is a triangle of this depth, with its tip at 1/degree.
    tip, depth = Fraction(1, degree), Fraction(1, degree + 1)
    found = model([0, tip, 1], [1, 1 - depth, 1])
    require_equal("(τ₁, τ₂)", (found.tau1(), found.tau2()), (depth / (1 - tip), 2 * depth))


@library_test(approximation, "dependence_bounds", _FROM_ONE)
def maxima_attained(dependence_bounds: Any, degree: int) -> None:
    found, right = dependence_bounds(degree), _measures(reference.comonotone_samples(degree))
    require_equal("the largest (τ₁, τ₂)", (found.tau1, found.tau2), right)


@library_test(ranges, "functional_range")
def ranges_attained(functional_range: Any, degree: int) -> None:
    maxima = _measures(reference.comonotone_samples(degree))
    for name, largest in zip(("tau1", "tau2"), maxima, strict=True):
        found = functional_range(name, degree, "submodel")
        require_equal(f"the range of {name}", (found.low, found.high), (0, largest))
