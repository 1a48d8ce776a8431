"""The public `recheck`, which can read a formula or data for the checker to compare with."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from polypick.certificates.certificate import Certificate
from polypick.certificates.check.checker import RecheckResult, read_and_recheck
from polypick.certificates.check.fields import Field, Rejected, text
from polypick.certificates.check.region import RegionClaim
from polypick.certificates.check.region import parse as parse_region
from polypick.certificates.check.simplex_forms import parse_size
from polypick.certificates.check.terms import Term, parse_term, substituted, variables
from polypick.errors import InputError
from polypick.storage import FilePath


def recheck(
    certificate: FilePath | dict[str, Any] | Certificate, *, formula: Any = None, data: Any = None
) -> RecheckResult:
    """Return the statement that a certificate proves, or the step at which it fails.

    The checker runs no search. It works on exact numbers and on balls,
    so no rounding error can make a false claim pass.

    Parameters
    ----------
    certificate : str, path, dict or Certificate
        A file's path, its JSON object, or the certificate itself.
    formula : str, polynomial or model, optional
        A function, as `check` takes it, that the certificate must be about. A closed form may
        differ from the certificate's by the laws of arithmetic, but by no other identity.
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
        say nothing about the proof; or if `formula` or `data` is given and the certificate has
        none.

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
    return matched(*read_and_recheck(source, about(formula)), data)


def matched(document: dict[str, Any], result: RecheckResult, data: Any) -> RecheckResult:
    """Return the checker's verdict, unless a valid certificate is about other data than these."""
    if data is None or not result.valid:
        return result
    if "data" not in document:
        raise InputError("this certificate is not about a fit, and has no data to compare")
    from polypick.data.observations import as_observations
    from polypick.fitting.global_bound.proof import data_block

    stated = document["data"]
    given = data_block(as_observations(data, stated["margins"], least_rows=1))
    if sorted(stated["rows"]) != sorted(given["rows"]):
        return RecheckResult(None, "data", "the certificate is about other data")
    return RecheckResult(f"{result.statement} Those rows are the given data's.")


def about(formula: Any, bernstein: bool = False) -> Callable[[dict[str, Any]], bool] | None:
    """Return the test of whether a certificate is about the formula.

    Without a formula, no search code is loaded.
    """
    if formula is None:
        return None
    from polypick.algebra.simplex import SimplexPolynomial
    from polypick.decide.certify import rational_polynomial
    from polypick.decide.simplex.result import polynomial_block
    from polypick.formulas import written_source
    from polypick.formulas.simplex import from_coefficients, highest_index, in_any_dimension

    def stated(polynomial: object, any_name: bool) -> object:
        # A polynomial in t is a list, and one on the simplex an object, in every kind.
        is_simplex = isinstance(polynomial, dict)
        dim = parse_size(Field(polynomial, "polynomial"))[0] if is_simplex else 2
        if bernstein:
            p = from_coefficients(formula, dim)
        elif any_name and written_source(formula) is not None and not highest_index(formula):
            p = rational_polynomial(formula)
        else:
            p = in_any_dimension(formula, dim if 0 < highest_index(formula) < dim else None)
        if isinstance(p, SimplexPolynomial):
            return polynomial_block(p.reduce())
        p = rational_polynomial(p)
        if is_simplex and p.degree == 0:
            return polynomial_block(SimplexPolynomial(dim, 0, p.power))
        return [text(a) for a in p.power]

    def is_about(document: dict[str, Any]) -> bool:
        if document["kind"] in ("statement", "range"):
            raise InputError(
                f"this certificate proves a {document['kind']} over a whole model, and has no "
                "formula to compare; recheck it without one, and read what it proves"
            )
        if (
            document["kind"] == "region"
            and (claim := parse_region(Field(document, "format"))).is_exact
        ):
            return _has_region(claim, formula, bernstein)
        if document["kind"] == "lorentz-steps":
            return _has_steps(document, formula, bernstein)
        if "formula" in document:
            own = parse_term(Field(document["formula"], "formula"))
            return _is_same(own, from_coefficients(formula) if bernstein else formula)
        any_name = document["kind"] in ("lorentz", "lukacs", "nonnegative")
        return bool(document.get("polynomial") == stated(document.get("polynomial"), any_name))

    return is_about


def _has_region(claim: RegionClaim, formula: Any, bernstein: bool) -> bool:
    """Return whether a formula is the claim's, with no divisor that would change its region."""
    from polypick.decide.closed_forms.sameness import is_same
    from polypick.decide.regions.family import split_coefficients
    from polypick.decide.regions.question import read_source

    A = read_source(split_coefficients(formula) if bernstein else formula, claim.names)[2]
    if A == claim.A or not is_same(A, claim.A):
        return A == claim.A
    # A claim that is false as it stands is rejected at its own step.
    claim.check()
    with suppress(Rejected):
        return bool(replace(claim, A=A).check())
    return False


def _has_steps(document: dict[str, Any], formula: Any, bernstein: bool) -> bool:
    """Return whether a formula is that of a step function, with the same divisors."""
    from polypick.certificates.check.lorentz_steps import parse
    from polypick.decide.closed_forms.sameness import is_same
    from polypick.decide.regions.family import split_coefficients
    from polypick.decide.regions.question import read_in_any_variable

    own = parse(Field(document, "format")).question
    source = split_coefficients(formula) if bernstein else formula
    f, variable, param, _ = read_in_any_variable(source, own.param)
    return is_same(
        substituted(f, {variable: "t", param: "b"}),
        substituted(own.f, {own.span.variable: "t", param: "b"}),
    )


def _is_same(own: Term, formula: object) -> bool:
    """Return whether a formula is written as the term is, up to the laws of arithmetic."""
    from polypick.algebra.algebraic import sign
    from polypick.decide.closed_forms.rational import is_polynomial
    from polypick.decide.closed_forms.sameness import has_value, is_same
    from polypick.formulas import as_polynomial
    from polypick.formulas.simplex import in_any_dimension
    from polypick.formulas.term_sympy import term_to_sympy
    from polypick.formulas.terms import read_closed_form
    from polypick.models.stated import named_model, stated

    if variables(own) <= {"t"} and is_polynomial(own) and has_value(own):
        with suppress(InputError):
            difference = in_any_dimension(formula, 2) - as_polynomial(term_to_sympy(own))
            return not any(map(sign, difference.coefficients))
    if named_model(formula) is not None:
        return is_same(own, stated(formula).A)
    return is_same(own, read_closed_form(formula, sorted(variables(own) - {"t"})))
