"""The kind that writes a polynomial h as a weighted sum of two squares."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import zip_longest

from polypick.certificates.check.fields import Field, require
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.check.sign import Subject


@dataclass(frozen=True, eq=False)
class Lukacs:
    """h = tP² + (1 − t)Q² if `odd`, and otherwise h = P² + t(1 − t)Q²."""

    subject: Subject
    odd: bool
    P: Polynomial
    Q: Polynomial

    def check(self) -> str:
        weights = ((0, 1), (1, -1)) if self.odd else ((1,), (0, 1, -1))
        first, second = (
            p.times(p).times(Polynomial(weight)).coefficients
            for p, weight in zip((self.P, self.Q), weights, strict=True)
        )
        columns = zip_longest(first, second, self.subject.h.coefficients, fillvalue=0)
        x = self.subject.span.variable
        sum_ = form(self.odd, x)
        require(all(a + b == c for a, b, c in columns), "proof", f"h is not {sum_}")
        return (
            f"{self.subject} equals {sum_}, with P = {self.P.written(x)} and "
            f"Q = {self.Q.written(x)}. So it is nonnegative on [0, 1]."
        )


def form(odd: bool, x: str) -> str:
    """Return the sum of squares, in the variable x."""
    return f"{x} P^2 + (1 - {x}) Q^2" if odd else f"P^2 + {x}(1 - {x}) Q^2"


def parse(document: Field) -> Lukacs:
    """Return the proof in a certificate of kind ``lukacs``."""
    polynomial, claim, proof = document.body("polynomial", "claim", "proof")
    odd = claim.peek("verdict").choice("even", "odd") == "odd"
    P, Q = map(Polynomial.parse, proof.keys("P", "Q"))
    return Lukacs(Subject.parse(polynomial, claim), odd, P, Q)
