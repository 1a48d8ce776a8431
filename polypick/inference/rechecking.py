"""The public `recheck`, which can read a formula or data for the checker to compare with."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from polypick.certificates.certificate import Certificate
from polypick.certificates.checker import RecheckResult, read_and_recheck
from polypick.errors import InputError
from polypick.storage import FilePath


def recheck(
    certificate: FilePath | dict[str, Any] | Certificate, *, formula: Any = None, data: Any = None
) -> RecheckResult:
    """Return the statement that a certificate proves, or the step at which it fails.

    Give a file's path, its JSON object or a `Certificate`. With `formula`, the certificate must
    also be about that polynomial, and with `data`, two columns as `fit` takes them, about that
    sample. A file that cannot be read, a newer version and a size past the
    limits raise `InputError`, since they say nothing about the proof.

    >>> print(recheck({"format": "polypick-certificate", "version": 1, "kind": "lorentz"}))
    Invalid certificate, at step format: the key "polynomial" is missing.
    """
    source = certificate.document if isinstance(certificate, Certificate) else certificate
    return matched(*read_and_recheck(source, expected_coefficients(formula)), data)


def matched(document: Any, result: RecheckResult, data: Any) -> RecheckResult:
    """Return the checker's verdict, unless a valid certificate is about other data than these."""
    if data is None or not result.valid:
        return result
    if "data" not in document:
        raise InputError("this certificate is about a polynomial, and has no data to compare")
    from polypick.inference.global_bound.proof import data_block
    from polypick.inference.margins import as_sample

    stated, given = document["data"], data_block(as_sample(data, document["data"]["margins"]))
    if sorted(stated["rows"]) != sorted(given["rows"]):
        return RecheckResult(None, "data", "the certificate is about other data")
    return RecheckResult(f"{result.statement} Those rows are the given data's.")


def expected_coefficients(formula: Any) -> tuple[Fraction, ...] | None:
    """Return the formula's coefficients of 1, t, t², …; without one, no search code is loaded."""
    if formula is None:
        return None
    from polypick.exact.certify import rational_polynomial

    return rational_polynomial(formula).power
