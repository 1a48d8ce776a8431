"""The kinds of certificate about one polynomial. Each check returns the statement it has proved."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from polypick.certificates.check.blocks import (
    check_elevation,
    check_nonnegative,
    check_witness,
    check_zero,
)
from polypick.certificates.check.fields import choice, keys, require, text, whole
from polypick.certificates.check.polynomial import Polynomial


def check_pickands(document: dict[str, Any]) -> str:
    """Return whether A is a Pickands function, and which submodels hold it."""
    A, verdict, claim, proof = _parts(document, "no", "submodel", "gap")
    slope = A.derivative()
    h = slope.derivative()
    if verdict == "no":
        keys(claim, "claim", "verdict")
        [witness] = keys(proof, "proof", "witness")
        functions = {"endpoint": ("A", A), "slope": ("A′", slope), "convexity": ("A″", h)}
        return f"A(t) = {A} is not a Pickands function: {check_witness(witness, functions)}."

    start, end = Fraction(0), Fraction(1)
    require(A(start) == 1 == A(end), "endpoints", "A(0) = A(1) = 1 does not hold")
    require(slope(start) >= -1 and slope(end) <= 1, "slopes", "A′(0) < -1 or A′(1) > 1")
    if verdict == "gap":
        keys(claim, "claim", "verdict")
        convex, zero = keys(proof, "proof", "nonnegative", "zero")
        check_nonnegative(convex, h)
        place = check_zero(zero, h)
        return f"A(t) = {A} is a Pickands function, and is in no submodel: A″ has a zero {place}."

    degree = whole(keys(claim, "claim", "verdict", "degree")[1], "claim.degree")
    convex, elevation = keys(proof, "proof", "nonnegative", "elevation")
    check_nonnegative(convex, h)
    # The second differences of A's coefficients at degree k have the signs of h's at k − 2.
    require(not h.is_zero or degree == 1, "claim.degree", "A = 1 has submodel degree 1")
    check_elevation(elevation, h, 0 if h.is_zero else degree - 2)
    return f"A(t) = {A} is a Pickands function, and its least submodel degree is {text(degree)}."


def check_lorentz(document: dict[str, Any]) -> str:
    """Return the Lorentz degree of h, or why it has none."""
    p, verdict, claim, proof = _parts(document, "degree", "negative", "zero")
    if verdict == "degree":
        h, subject = _subject(p, claim, "degree")
        degree = whole(claim["degree"], "claim.degree")
        [elevation] = keys(proof, "proof", "elevation")
        check_elevation(elevation, h, degree)
        return f"{subject} has Lorentz degree {text(degree)}."
    h, subject = _subject(p, claim)
    if verdict == "zero":
        [zero] = keys(proof, "proof", "zero")
        return f"{subject} has no Lorentz degree: it has a zero {check_zero(zero, h)}."
    return f"{subject} has no Lorentz degree: {_negative_value(proof, h)}."


def check_sign(document: dict[str, Any]) -> str:
    """Return whether h ≥ 0 on [0, 1]."""
    p, verdict, claim, proof = _parts(document, "yes", "no")
    h, subject = _subject(p, claim)
    if verdict == "no":
        return f"{subject} is negative somewhere on [0, 1]: {_negative_value(proof, h)}."
    [nonnegative] = keys(proof, "proof", "nonnegative")
    check_nonnegative(nonnegative, h)
    return f"{subject} is nonnegative on [0, 1]."


def _parts(document: dict[str, Any], *verdicts: str) -> tuple[Polynomial, str, Any, Any]:
    names = "format", "version", "kind", "polynomial", "claim", "proof"
    *_, polynomial, claim, proof = keys(document, "format", *names)
    require(isinstance(claim, dict), "claim", "an object is expected")
    verdict = choice(claim.get("verdict"), "claim.verdict", *verdicts)
    return Polynomial.read(polynomial, "polynomial"), verdict, claim, proof


def _subject(p: Polynomial, claim: Any, *other_keys: str) -> tuple[Polynomial, str]:
    """Return h, and the words for it."""
    second = keys(claim, "claim", "verdict", "second_derivative", *other_keys)[1]
    require(type(second) is bool, "claim.second_derivative", "true or false is expected")
    if second:
        return p.derivative().derivative(), f"The second derivative h of {p}"
    return p, f"h(t) = {p}"


def _negative_value(proof: Any, h: Polynomial) -> str:
    [witness] = keys(proof, "proof", "witness")
    return check_witness(witness, {"negative": ("h", h)})
