"""The kind that says whether a polynomial is a Pickands function, and which submodels hold it."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from polypick.certificates.check.blocks import Elevation, Nonnegative, Witness, Zero
from polypick.certificates.check.fields import Field, require, text
from polypick.certificates.check.polynomial import Polynomial


@dataclass(frozen=True, eq=False)
class NotPickands:
    """A has a wrong value or slope at an end, or is not convex."""

    A: Polynomial
    witness: Witness

    def check(self) -> str:
        A, witness, t, value = self.A, self.witness, self.witness.t, self.witness.value
        if witness.condition == "endpoint":
            failure = witness.check("A", A, t in (0, 1) and value != 1, "≠ 1")
        elif witness.condition == "slope":
            steep = (value < -1, "< -1") if t == 0 else (t == 1 and value > 1, "> 1")
            failure = witness.check("A′", A.derivative(), *steep)
        else:
            failure = witness.check_negative("A″", A.derivative(2))
        return f"A(t) = {A} is not a Pickands function: {failure}."


@dataclass(frozen=True, eq=False)
class InGap:
    """A is a Pickands function, and A″ has a zero inside (0, 1)."""

    A: Polynomial
    convex: Nonnegative
    zero: Zero

    def check(self) -> str:
        place = self.zero.check(check_pickands(self.A, self.convex))
        return (
            f"A(t) = {self.A} is a Pickands function, and is in no submodel: A″ has a zero {place}."
        )


@dataclass(frozen=True, eq=False)
class InSubmodel:
    """A is a Pickands function, and `degree` is the least of a submodel that holds it."""

    A: Polynomial
    degree: int
    convex: Nonnegative
    elevation: Elevation

    def check(self) -> str:
        h = check_pickands(self.A, self.convex)
        require(not h.is_zero or self.degree == 1, "claim.degree", "A = 1 has submodel degree 1")
        self.elevation.check(h)
        least = f"its least submodel degree is {text(self.degree)}"
        return f"A(t) = {self.A} is a Pickands function, and {least}."


Membership = NotPickands | InGap | InSubmodel


def parse(document: Field) -> Membership:
    """Return the proof in a certificate of kind ``pickands``."""
    polynomial, claim, proof = document.body("polynomial", "claim", "proof")
    verdict = claim.peek("verdict").choice("no", "submodel", "gap")
    A = Polynomial.parse(polynomial)
    if verdict == "submodel":
        degree = claim.keys("verdict", "degree")[1].whole()
        convex, elevation = proof.keys("nonnegative", "elevation")
        # The second differences of A's coefficients at degree k have the signs of A″'s at k − 2.
        of_h = degree - 2 if A.degree >= 2 else 0
        return InSubmodel(A, degree, Nonnegative.parse(convex), Elevation.parse(elevation, of_h))
    claim.keys("verdict")
    if verdict == "gap":
        convex, zero = proof.keys("nonnegative", "zero")
        return InGap(A, Nonnegative.parse(convex), Zero.parse(zero))
    [witness] = proof.keys("witness")
    return NotPickands(A, Witness.parse(witness, "endpoint", "slope", "convexity"))


def check_pickands(A: Polynomial, convex: Nonnegative) -> Polynomial:
    """Return A″, once A is shown to be a Pickands function."""
    start, end, slope, h = Fraction(0), Fraction(1), A.derivative(), A.derivative(2)
    require(A(start) == 1 == A(end), "endpoints", "A(0) = A(1) = 1 does not hold")
    require(slope(start) >= -1 and slope(end) <= 1, "slopes", "A′(0) < -1 or A′(1) > 1")
    convex.check(h)
    return h
