"""The kind that gives the Lorentz degree of a polynomial h, or says why it has none."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from polypick.certificates.check.blocks import Elevation, Witness, Zero
from polypick.certificates.check.fields import Field, text
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.check.sign import Subject


@dataclass(frozen=True, eq=False)
class Lorentz:
    """h has the elevation's degree, or a zero inside (0, 1), or a negative value."""

    subject: Subject
    block: Elevation | Zero | Witness
    on: tuple[Fraction, ...] = ()

    @property
    def h(self) -> Polynomial:
        """The subject, with its interval rescaled to [0, 1]."""
        return self.subject.h.rescaled(*self.on) if self.on else self.subject.h

    def check(self) -> str:
        subject, block, h = str(self.subject), self.block, self.h
        if self.on:
            subject += f", with [{', '.join(map(text, self.on))}] rescaled to [0, 1],"
        if isinstance(block, Elevation):
            block.check(h)
            return f"{subject} has Lorentz degree {text(block.degree)}."
        if isinstance(block, Zero):
            return f"{subject} has no Lorentz degree: it has a zero {block.check(h)}."
        return f"{subject} has no Lorentz degree: {block.check_negative('h', h)}."


def parse(document: Field) -> Lorentz:
    """Return the proof in a certificate of kind ``lorentz``."""
    polynomial, claim, proof = document.body("polynomial", "claim", "proof")
    verdict = claim.peek("verdict").choice("degree", "negative", "zero")
    keys = [] if claim.peek("on").value is None else ["on"]
    on = claim.peek("on").numbers() if keys else ()
    claim.require(not keys or (len(on) == 2 and on[0] < on[1]), "two rising ends are expected")
    if verdict == "degree":
        subject, degree = (
            Subject.parse(polynomial, claim, "degree", *keys),
            claim.peek("degree").whole(),
        )
        return Lorentz(subject, Elevation.parse(proof.keys("elevation")[0], degree), on)
    subject = Subject.parse(polynomial, claim, *keys)
    if verdict == "zero":
        return Lorentz(subject, Zero.parse(proof.keys("zero")[0]), on)
    return Lorentz(subject, Witness.parse(proof.keys("witness")[0], "negative"), on)
