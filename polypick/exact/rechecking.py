"""The public `recheck`, which can read a formula for the checker to compare with."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from polypick.certificates.certificate import Certificate
from polypick.certificates.checker import RecheckResult, read_and_recheck
from polypick.storage import FilePath


def recheck(
    certificate: FilePath | dict[str, Any] | Certificate, *, formula: Any = None
) -> RecheckResult:
    """Return the statement that a certificate proves, or the step at which it fails.

    Give a file's path, its JSON object or a `Certificate`. With `formula`, the certificate must
    also be about that polynomial. A file that cannot be read, a newer version and a size past the
    limits raise `InputError`, since they say nothing about the proof.

    >>> print(recheck({"format": "polypick-certificate", "version": 1, "kind": "lorentz"}))
    Invalid certificate, at step format: the key "polynomial" is missing.
    """
    source = certificate.document if isinstance(certificate, Certificate) else certificate
    return read_and_recheck(source, expected_coefficients(formula))[1]


def expected_coefficients(formula: Any) -> tuple[Fraction, ...] | None:
    """Return the formula's coefficients of 1, t, t², …; without one, no search code is loaded."""
    if formula is None:
        return None
    from polypick.exact.certify import rational_polynomial

    return rational_polynomial(formula).power
