"""The kind that says whether a polynomial h is nonnegative on [0, 1]."""

from __future__ import annotations

from dataclasses import dataclass

from polypick.certificates.check.blocks import Nonnegative, Span, Witness
from polypick.certificates.check.fields import Field
from polypick.certificates.check.polynomial import Polynomial


@dataclass(frozen=True, eq=False)
class Subject:
    """The h that a claim is about: the stated polynomial, or its second derivative."""

    stated: Polynomial
    second_derivative: bool
    span: Span

    @classmethod
    def parse(
        cls, polynomial: Field, claim: Field, *other_keys: str, anywhere: bool = False
    ) -> Subject:
        """Read the subject. Only a claim that may hold `anywhere` can name an interval."""
        stated = Polynomial.parse(polynomial)
        span, keys = Span.parse(claim, "variable", *["on"] * anywhere)
        flag = claim.keys("verdict", "second_derivative", *other_keys, *keys)[1].flag()
        return cls(stated, flag, span)

    @property
    def h(self) -> Polynomial:
        return self.stated.derivative(2) if self.second_derivative else self.stated

    def __str__(self) -> str:
        x = self.span.variable
        opening = "The second derivative h of" if self.second_derivative else f"h({x}) ="
        return f"{opening} {self.stated.written(x)}"


@dataclass(frozen=True, eq=False)
class Sign:
    """h ≥ 0 on [0, 1], or it has a negative value there."""

    subject: Subject
    block: Nonnegative | Witness

    def check(self) -> str:
        if isinstance(self.block, Witness):
            place = self.block.check_negative("h", self.subject.h)
            return f"{self.subject} is negative somewhere on [0, 1]: {place}."
        self.block.check(self.subject.h)
        return f"{self.subject} is nonnegative on [0, 1]."


def parse(document: Field) -> Sign:
    """Return the proof in a certificate of kind ``nonnegative``."""
    polynomial, claim, proof = document.body("polynomial", "claim", "proof")
    verdict = claim.peek("verdict").choice("yes", "no")
    subject = Subject.parse(polynomial, claim)
    if verdict == "no":
        return Sign(subject, Witness.parse(proof.keys("witness")[0], "negative"))
    return Sign(subject, Nonnegative.parse(proof.keys("nonnegative")[0]))
