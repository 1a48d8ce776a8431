"""What the LaTeX and Coq exports share."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from polypick.certificates.check.checker import read_and_recheck
from polypick.certificates.check.fields import number
from polypick.certificates.check.polynomial import Polynomial
from polypick.errors import InputError


def require_exportable(document: dict[str, Any], language: str, *kinds: str) -> None:
    """Refuse a certificate that fails the checker, or is of none of these kinds."""
    _, result = read_and_recheck(document)
    if not result.valid:
        raise InputError(f"the certificate fails at step {result.step}: {result.reason}")
    if document["kind"] not in kinds:
        raise InputError(
            f"a certificate of kind {document['kind']} has no {language} export; "
            f"one of kind {' or '.join(kinds)} would work"
        )


def rational(block: dict[str, Any], key: str) -> Fraction:
    """Return a number of a checked certificate."""
    return number(block[key], key)


def polynomial(block: dict[str, Any], key: str) -> Polynomial:
    """Return a polynomial of a checked certificate."""
    return Polynomial.read(block[key], key)


def interval_ends(nonnegative: dict[str, Any]) -> list[Fraction]:
    """Return 0, the cuts of a checked `nonnegative` block, and 1."""
    return [Fraction(0), *(number(cut, "cuts") for cut in nonnegative["cuts"]), Fraction(1)]


def coefficients(p: Polynomial) -> list[Fraction]:
    """Return the coefficients of 1, t, t², …."""
    return [Fraction(a, p.denominator) for a in p.numerators]


def written_sum(p: Polynomial, term: Callable[[Fraction, int], str], gap: str = " ") -> str:
    """Return p as a sum. `term` writes a positive coefficient times a power of t."""
    pieces: list[str] = []
    for power, a in enumerate(coefficients(p)):
        if a:
            sign = "- " if a < 0 else "+ " if pieces else ""
            pieces.append(sign + term(abs(a), power))
    return gap.join(pieces) or "0"
