"""Whether a closed form is a Pickands function, by the quickest route that can settle it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf
from time import thread_time

from polypick import limits
from polypick.algebra.enclosure import Enclosure
from polypick.certificates.certificate import Certificate
from polypick.certificates.check.terms import TRUE, Term, variables, written
from polypick.decide.closed_forms import rational
from polypick.decide.closed_forms.result import ClosedFormResult, certificate_of, witness_of
from polypick.decide.witness import Witness
from polypick.errors import InputError, UndecidedError
from polypick.results import Proof


def check(
    A: Term, given: Term = TRUE, seconds: float = limits.SEARCH_SECONDS, formula: str | None = None
) -> ClosedFormResult:
    """Return whether A is a Pickands function whenever its parameters meet the conditions.

    `formula` is the text to show for A.
    """
    names = tuple(sorted((variables(A) - {"t"}) | variables(given)))
    asked = ClosedFormResult(
        formula or written(A), None, None if given == TRUE else written(given), names
    )
    if not names and given == TRUE:
        with suppress(rational.Irregular):
            witness = rational.violation(A)
            certify = partial(certificate_for, A, witness)
            return replace(asked, pickands=witness is None, witness=witness, _certify=certify)
    if not (0 < len(names) <= limits.REGION_PARAMETERS and rational.is_rational(A)):
        return _searched(asked, A, given, seconds)
    # The cells settle every rational family, but the search's proof is one that people can read.
    start = thread_time()
    found = _searched(asked, A, given, seconds / 10)
    if found.pickands is None:
        with suppress(InputError, UndecidedError):
            return _by_cells(found, A, given, max(seconds - (thread_time() - start), seconds / 10))
        return _searched(asked, A, given, seconds)
    return found


def certificate_for(A: Term, witness: Witness | None) -> Certificate:
    """Return the certificate of a verdict on a rational function, whose witness it keeps."""
    from polypick.decide.closed_forms import refutation, search

    try:
        hint = witness.t if witness and witness.condition == "convexity" else None
        step = refutation.negative_at(A, hint) if isinstance(hint, Fraction) else None
        return certificate_of(search.decide(A, TRUE, inf, witness=step))
    except search.Open as left:
        raise InputError(
            f"the verdict stands, but no certificate was found: {left.reason}"
        ) from None


def _searched(
    asked: ClosedFormResult, A: Term, given: Term, seconds: float, at: dict[str, Term] | None = None
) -> ClosedFormResult:
    from polypick.certificates.check.closed_form.proof import Holds
    from polypick.decide.closed_forms.search import Open, decide

    # An exact search ends by itself.
    is_exact = not asked.parameters and rational.is_rational(A, in_pieces=True)
    is_exact = is_exact and rational.degree(A) <= limits.FORMULA_DEGREE
    try:
        claim = decide(A, given, inf if is_exact else seconds, at=at)
    except Open as left:
        interval = Enclosure(*(left.interval or (Fraction(0), Fraction(1))))
        digits = 6 + int(1 / (interval.width or 1)).bit_length() // 3
        return replace(asked, reason=left.sentence, interval=interval.rounded(digits))
    witness = None if isinstance(claim, Holds) else witness_of(claim)
    return _settled(asked, witness, partial(certificate_of, claim))


def _by_cells(asked: ClosedFormResult, A: Term, given: Term, seconds: float) -> ClosedFormResult:
    from polypick.decide.regions.implication import holds_given
    from polypick.formulas.term_polynomials import algebraic_term

    verdict = holds_given(A, given, seconds)
    if verdict.holds is None:
        return replace(asked, reason=verdict.reason)
    if verdict.witness is None:
        return _settled(asked, None, verdict.certificate)
    at = {
        name: x if isinstance(x, Fraction) else algebraic_term(x)
        for name, x in verdict.witness.parameters.items()
    }
    return _searched(asked, A, given, seconds, at)


def _settled(
    asked: ClosedFormResult, witness: Witness | None, certify: Callable[[], Proof]
) -> ClosedFormResult:
    return replace(
        asked,
        pickands=witness is None,
        witness=witness,
        reason=None,
        interval=None,
        _certify=certify,
    )
