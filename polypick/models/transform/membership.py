"""What the prover behind `check` settles about A_C, and about a copula made of exponentials."""

from functools import partial

import sympy

from polypick import limits
from polypick.certificates.check.closed_form.proof import Holds
from polypick.certificates.check.terms import TRUE
from polypick.decide.closed_forms import membership, search
from polypick.decide.closed_forms.result import certificate_of, witness_of
from polypick.decide.copulas.curvature import MOST_DEGREE
from polypick.decide.copulas.quotients import rational_rates
from polypick.decide.copulas.rays import Terms
from polypick.errors import InputError
from polypick.formulas.terms import read_closed_form
from polypick.models.transform.verdicts import CopulaVerdict
from polypick.results import Proof, Verdict

MOST_TERMS = 12
_SECONDS = 2.0


def pickands_verdict(A: sympy.Expr, seconds: float = _SECONDS) -> CopulaVerdict:
    """Return whether a closed form is a Pickands function, as far as a short search can tell."""
    try:
        # `membership.check` would give a function in rational pieces all the time that it takes.
        claim = search.decide(read_closed_form(A), TRUE, seconds)
    except (search.Open, InputError) as left:
        return Verdict.undecided(str(left))
    witness = None if isinstance(claim, Holds) else witness_of(claim)
    reason = str(witness or "its closed form is a Pickands function")
    return Verdict(witness is None, "proved", reason, witness, partial(certificate_of, claim))


def certificate(A: sympy.Expr, holds: bool) -> Proof:
    """Return the certificate that A is, or is not, a Pickands function."""
    try:
        claim = search.decide(read_closed_form(A), TRUE, limits.SEARCH_SECONDS)
    except search.Open as left:
        raise InputError(f"the verdict stands, but has no certificate: {left.reason}") from None
    if holds and not isinstance(claim, Holds):
        raise InputError(f"A_C is convex, but C is no copula: {witness_of(claim)}")
    return certificate_of(claim)


def has_extreme_value_form(terms: Terms | None) -> bool:
    """Return whether the formula is one exponential along each ray."""
    return terms is not None and list(terms.values()) == [1]


def extreme_value_verdict(terms: Terms) -> CopulaVerdict:
    """Return whether exp(log(uv) A(t)) is a copula, which it is if A is a Pickands function."""
    (rate,) = terms
    if rational_rates(terms, MOST_DEGREE):
        return membership.check(read_closed_form(rate.expression)).verdict
    return pickands_verdict(rate.expression)


def is_extreme_value_mixture(terms: Terms) -> bool:
    """Return True only if the exponentials are copulas, and their weights those of a mixture."""
    return (
        1 < len(terms) <= MOST_TERMS
        and sum(terms.values()) == 1
        and all(weight.is_positive for weight in terms.values())
        and all(pickands_verdict(x.expression, _SECONDS / len(terms)).holds for x in terms)
    )
