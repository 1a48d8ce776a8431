"""The public `recheck`, which can read a formula or data for the checker to compare with."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from polypick.certificates.certificate import Certificate
from polypick.certificates.check.checker import RecheckResult, read_and_recheck
from polypick.certificates.check.fields import text
from polypick.certificates.check.simplex_forms import read_size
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
    return matched(*read_and_recheck(source, expected_polynomial(formula)), data)


def matched(document: Any, result: RecheckResult, data: Any) -> RecheckResult:
    """Return the checker's verdict, unless a valid certificate is about other data than these."""
    if data is None or not result.valid:
        return result
    if "data" not in document:
        raise InputError("this certificate is about a polynomial, and has no data to compare")
    from polypick.data.observations import as_observations
    from polypick.fitting.global_bound.proof import data_block

    stated, given = document["data"], data_block(as_observations(data, document["data"]["margins"]))
    if sorted(stated["rows"]) != sorted(given["rows"]):
        return RecheckResult(None, "data", "the certificate is about other data")
    return RecheckResult(f"{result.statement} Those rows are the given data's.")


def expected_polynomial(formula: Any, bernstein: bool = False) -> Callable[[Any], Any] | None:
    """Return the function that states the formula as a given certificate would have to.

    Without a formula, no search code is loaded.
    """
    if formula is None:
        return None
    from polypick.algebra.simplex import SimplexPolynomial
    from polypick.decide.certify import rational_polynomial
    from polypick.decide.simplex.result import polynomial_block
    from polypick.formulas.simplex import from_coefficients, highest_index, in_any_dimension

    def stated(document: Any) -> Any:
        is_simplex = document["kind"] == "simplex"
        dim = read_size(document.get("polynomial"), "polynomial")[0] if is_simplex else 2
        if bernstein:
            p = from_coefficients(formula, dim)
        else:
            p = in_any_dimension(formula, dim if 0 < highest_index(formula) < dim else None)
        if isinstance(p, SimplexPolynomial):
            return polynomial_block(p.reduce())
        p = rational_polynomial(p)
        if is_simplex and p.degree == 0:
            return polynomial_block(SimplexPolynomial(dim, 0, p.power))
        return [text(a) for a in p.power]

    return stated
