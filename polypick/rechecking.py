"""The public `recheck`, which can read a formula or data for the checker to compare with."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from polypick.certificates.certificate import Certificate
from polypick.certificates.check.checker import RecheckResult, read_and_recheck
from polypick.certificates.check.fields import Field, text
from polypick.certificates.check.simplex_forms import parse_size
from polypick.errors import InputError
from polypick.storage import FilePath


def recheck(
    certificate: FilePath | dict[str, Any] | Certificate, *, formula: Any = None, data: Any = None
) -> RecheckResult:
    """Return the statement that a certificate proves, or the step at which it fails.

    The checker shares no code with the search that wrote the proof. It works on integers and
    fractions, and on balls for a likelihood, so no rounding error can make a false claim pass.

    Parameters
    ----------
    certificate : str, path, dict or Certificate
        A file's path, its JSON object, or the certificate itself.
    formula : str or polynomial, optional
        A polynomial, as `check` takes it, that the certificate must be about.
    data : array_like or table, optional
        Two columns, as `fit` takes them, that a bound on the likelihood must be about. The
        order of the rows does not matter.

    Returns
    -------
    RecheckResult
        True only if the proof holds, and is about the given formula and data.

    Raises
    ------
    InputError
        If the file cannot be read, has a newer version or is past the size limits, since these
        say nothing about the proof; or if `data` is given and the certificate has none.

    Examples
    --------
    >>> import polypick as pp
    >>> certificate = pp.check("1 - t(1-t)/2").certificate()
    >>> pp.recheck(certificate, formula="1 - t/2 + t^2/2").valid
    True
    >>> print(pp.recheck(certificate, formula="1 - t(1-t)/3"))
    Invalid certificate, at step formula: the certificate is about another polynomial.
    """
    source = certificate.document if isinstance(certificate, Certificate) else certificate
    return matched(*read_and_recheck(source, expected_polynomial(formula)), data)


def matched(document: dict[str, Any], result: RecheckResult, data: Any) -> RecheckResult:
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


def expected_polynomial(formula: Any, bernstein: bool = False) -> Callable[[object], object] | None:
    """Return the function that states the formula in the form of a certificate's polynomial.

    Without a formula, no search code is loaded.
    """
    if formula is None:
        return None
    from polypick.algebra.simplex import SimplexPolynomial
    from polypick.decide.certify import rational_polynomial
    from polypick.decide.simplex.result import polynomial_block
    from polypick.formulas.simplex import from_coefficients, highest_index, in_any_dimension

    def stated(polynomial: object) -> object:
        # A polynomial in t is a list, and one on the simplex an object, in every kind.
        is_simplex = isinstance(polynomial, dict)
        dim = parse_size(Field(polynomial, "polynomial"))[0] if is_simplex else 2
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
