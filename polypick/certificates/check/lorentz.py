"""The kind that gives the Lorentz degree of a polynomial h, or says why it has none."""

from __future__ import annotations

from dataclasses import dataclass

from polypick.certificates.check.blocks import Elevation, Witness, Zero
from polypick.certificates.check.fields import Field, text
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.check.sign import Subject


@dataclass(frozen=True, eq=False)
class Lorentz:
    """h has the elevation's degree, or a zero inside its interval, or a negative value there."""

    subject: Subject
    block: Elevation | Zero | Witness

    @property
    def rescaled(self) -> Polynomial:
        """The polynomial that the elevation is about: h, with its interval taken to [0, 1]."""
        h, span = self.subject.h, self.subject.span
        return h if span.is_unit else h.rescaled(span.low, span.high)

    def check(self) -> str:
        subject, block, span = self.subject, self.block, self.subject.span
        where = "" if span.is_unit else f" on [{span.ends}]"
        if isinstance(block, Elevation):
            block.check(self.rescaled)
            return f"{subject} has Lorentz degree {text(block.degree)}{where}."
        if isinstance(block, Zero):
            reason = f"it has a zero {block.check(subject.h, span)}"
        else:
            reason = block.check_negative("h", subject.h, span)
        return f"{subject} has no Lorentz degree{where}: {reason}."


def parse(document: Field) -> Lorentz:
    """Return the proof in a certificate of kind ``lorentz``."""
    polynomial, claim, proof = document.body("polynomial", "claim", "proof")
    verdict = claim.peek("verdict").choice("degree", "negative", "zero")
    subject = Subject.parse(polynomial, claim, *["degree"] * (verdict == "degree"), anywhere=True)
    if verdict == "degree":
        degree = claim.peek("degree").whole()
        return Lorentz(subject, Elevation.parse(proof.keys("elevation")[0], degree))
    if verdict == "zero":
        return Lorentz(subject, Zero.parse(proof.keys("zero")[0]))
    return Lorentz(subject, Witness.parse(proof.keys("witness")[0], "negative"))
