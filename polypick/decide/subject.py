"""The polynomial that a question about signs is asked of: as typed, or its second derivative."""

from __future__ import annotations

import warnings
from typing import NamedTuple

from polypick.algebra.bernstein import Bernstein
from polypick.decide.positivity import reduced
from polypick.decide.witness import violation
from polypick.errors import PolypickWarning
from polypick.formulas import as_polynomial, as_read, written_source


class Subject(NamedTuple):
    """A polynomial at its true degree, whether its second derivative is meant, and its text."""

    typed: Bernstein
    of_pickands: bool = False
    source: object = None

    @classmethod
    def read(cls, polynomial: object, of_pickands: bool) -> Subject:
        """Return the subject that a user's polynomial gives."""
        return cls(
            reduced(as_polynomial(polynomial)), bool(of_pickands), written_source(polynomial)
        )

    @property
    def formula(self) -> str:
        """The formula as it was read."""
        return as_read(self.typed if self.source is None else self.source)

    @property
    def h(self) -> Bernstein:
        """The polynomial that is meant."""
        return self.typed.derivative(2) if self.of_pickands else self.typed

    def meant(self, answer: str) -> Bernstein:
        """Return h, with a hint if that is a Pickands function, which suggests its derivative."""
        if not self.of_pickands and self.typed.degree > 0 and violation(self.typed) is None:
            warnings.warn(
                f"this is a Pickands function, and the answer is for it as typed; for the {answer} "
                "of its second derivative, add --of-pickands (of_pickands=True in Python)",
                PolypickWarning,
                stacklevel=3,
            )
        return self.h
