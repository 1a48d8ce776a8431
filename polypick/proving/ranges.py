"""The public `functional_range`."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import fmpq

from polypick import limits
from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.enclosure import Enclosure, checked_digits
from polypick.algebra.numbers import exact, to_text
from polypick.caching import cached_property
from polypick.certificates.certificate import Certificate
from polypick.certificates.check.fields import Field
from polypick.certificates.check.statements.numbers import fraction
from polypick.certificates.check.statements.proof import Numbers, Subject, read_member
from polypick.certificates.check.terms import TRUE, Term, term_json
from polypick.decide.closed_forms.points import Clock
from polypick.decide.spaces import Vector
from polypick.decide.statements import documents
from polypick.decide.statements.extremes import Extreme, greatest
from polypick.decide.statements.linear import Stuck
from polypick.decide.statements.oracle import rounded
from polypick.decide.statements.reading import Reader
from polypick.decide.statements.values import polynomial_of
from polypick.decide.witness import value_to_json
from polypick.errors import InputError, UndecidedError
from polypick.proving.examples import described, shown
from polypick.results import Result

if TYPE_CHECKING:
    from polypick.models.pickands import PolynomialPickands
    from polypick.models.piecewise import PiecewiseLinearPickands


@dataclass(frozen=True, repr=False)
class FunctionalRange(Result):
    """The least and the greatest value of an expression over a model, from `functional_range`.

    An end that no member attains is the limit of the members' values.

    Attributes
    ----------
    functional : str
        The expression as it was read, or ``"A"`` with `at`.
    at : Fraction or None
        For ``"A"``, the point t.
    degree : int or None
        The degree of A, unless the model is ``"all"``.
    model : {"submodel", "full", "all"}
        The model.
    low, high : Fraction or Enclosure
        The ends. Over the full model an end away from independence is always an enclosure.
    polynomial : Bernstein or None
        A member of a polynomial model whose value is in `high`, or in `low` if independence gives
        the high end.
    vertex : tuple of Fraction, or None
        For the submodel, the Bernstein coefficients of that member's A″.
    multipliers : pair of Fraction, or None
        For the full model, the Lagrange multipliers of the two end slopes at that end. Their sum
        bounds τ₁, τ₂ or 1 − A(t).
    given : str or None
        The hypotheses, as they were read.
    exact_low, exact_high : Fraction, AlgebraicNumber or None
        The ends, where their exact values are proved.
    attained_low, attained_high : bool or None
        Whether a member reaches that end; None if it is not known.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.functional_range("A", 4, at="1/2")
    >>> result.low, result.polynomial
    (Fraction(11, 16), Bernstein([1, '3/4', '1/2', '3/4', 1]))
    """

    functional: str
    at: Fraction | None
    degree: int | None
    model: str
    low: Fraction | Enclosure
    high: Fraction | Enclosure
    polynomial: Bernstein | None
    vertex: Vector | None = None
    multipliers: tuple[Fraction, Fraction] | None = None
    given: str | None = None
    exact_low: Fraction | AlgebraicNumber | None = None
    exact_high: Fraction | AlgebraicNumber | None = None
    attained_low: bool | None = None
    attained_high: bool | None = None
    _certificate: Certificate | None = field(default=None, compare=False)
    _digits: int = field(default=0, compare=False)

    @property
    def attained(self) -> bool | None:
        """Whether members reach both ends; None if it is not known."""
        both = self.attained_low, self.attained_high
        return False if False in both else None if None in both else True

    @cached_property
    def function_low(self) -> PolynomialPickands | PiecewiseLinearPickands:
        """A member that attains `exact_low`, or else one whose value is near the low end."""
        return self._function("least")

    @cached_property
    def function_high(self) -> PolynomialPickands | PiecewiseLinearPickands:
        """A member that attains `exact_high`, or else one whose value is near the high end."""
        return self._function("greatest")

    def _function(self, way: str) -> PolynomialPickands | PiecewiseLinearPickands:
        from polypick.models.measures import function_of

        document = self.certificate().document
        subject = Subject.parse(Field(document["subject"], "subject"))
        member, _ = read_member(subject, Field(document["proof"][way]["member"], way))
        return function_of(subject.setting.model, member)

    def certificate(self) -> Certificate:
        """Return a proof of both ends, which `recheck` confirms without the search."""
        if self._certificate is None:
            raise InputError("only a range from functional_range has a certificate")
        return self._certificate

    def to_dict(self) -> dict[str, Any]:
        from polypick.models.files.saving import model_entries

        keys: dict[str, Any] = {
            "functional": self.functional,
            "at": None if self.at is None else to_text(self.at),
            "degree": self.degree,
            "model": self.model,
            "given": self.given,
            "bernstein": self.polynomial and list(map(to_text, self.polynomial.coefficients)),
            "vertex": self.vertex and list(map(to_text, self.vertex)),
            "multipliers": self.multipliers and list(map(to_text, self.multipliers)),
            "attained": self.attained,
        }
        for side, end in zip(("low", "high"), self._ends(), strict=True):
            keys[side] = value_to_json(end.bounds)
            keys[f"exact_{side}"] = None if end.exact is None else value_to_json(end.exact)
            keys[f"attained_{side}"] = end.attained
            keys[f"function_{side}"] = end.function and model_entries(end.function)
        return keys

    def _ends(self) -> tuple[_End, _End]:
        proved = self._certificate is not None
        return (
            _End(
                self.low, self.exact_low, self.attained_low, self.function_low if proved else None
            ),
            _End(
                self.high,
                self.exact_high,
                self.attained_high,
                self.function_high if proved else None,
            ),
        )

    def _name(self) -> str:
        return self.functional if self.at is None else f"A({to_text(self.at)})"

    def _headline(self) -> str:
        model = (
            f"the {'full model' if self.model == 'full' else 'submodel'} of degree {self.degree}"
        )
        over = "all Pickands functions" if self.model == "all" else model
        over += f" with {self.given}" * bool(self.given)
        return f"Range of {self._name()} over {over} (proved)."

    def _rows(self) -> list[tuple[str, str]]:
        rows = []
        for name, end in zip(("least", "greatest"), self._ends(), strict=True):
            value = shown(end.bounds if end.exact is None else end.exact)
            value += ", as a limit that is not attained" * (end.attained is False)
            if isinstance(end.bounds, Enclosure) and end.bounds.width * 10**self._digits > 1:
                value += "; no narrower bounds were proved"
            rows.append((name, value))
            if end.function is not None:
                is_there = end.attained and end.exact is not None
                rows.append(("  at" if is_there else "  near", described(end.function)))
        return rows

    def __repr__(self) -> str:
        low = self.low if self.exact_low is None else self.exact_low
        high = self.high if self.exact_high is None else self.exact_high
        return f"FunctionalRange({self._name()} from {to_text(low)} to {to_text(high)})"


class _End(NamedTuple):
    bounds: Fraction | Enclosure
    exact: Fraction | AlgebraicNumber | None
    attained: bool | None
    function: PolynomialPickands | PiecewiseLinearPickands | None


def functional_range(
    functional: str,
    degree: int | None = None,
    model: str = "submodel",
    *,
    at: object = None,
    digits: int = 15,
    given: str | None = None,
    seconds: float = limits.STATEMENT_SECONDS,
) -> FunctionalRange:
    """Return the range of an expression in functionals of A over a model, with its proof.

    Each end is enclosed between the value of a member and a proved bound, and is given exactly
    where that can be proved.

    Parameters
    ----------
    functional : str
        A polynomial in the functionals of `prove`, such as ``"tau2 - tau1"``; or ``"A"`` with `at`.
    degree : int, optional
        The degree of A, from 2 up, for the submodel and the full model.
    model : {"submodel", "full", "all"}
        The polytope, all polynomial Pickands functions of at most this degree, or all functions.
    at : number or str, optional
        A rational point of [0, 1]. It is needed for ``"A"``, and refused otherwise.
    digits : int
        A linear expression's enclosures are no wider than 10^−digits. Another's may stay wider,
        and the printed result then says so.
    given : str, optional
        Linear hypotheses on the functionals, such as ``"tau1 = 1/2"``.
    seconds : float
        The CPU time for exact values and for an expression that is not linear.

    Returns
    -------
    FunctionalRange
        Both ends, with members that attain them, or nearly so.

    Raises
    ------
    UndecidedError
        If no bounds could be proved.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.functional_range("tau1", 4)
    FunctionalRange(tau1 from 0 to 5/8)
    >>> pp.functional_range("tau2", 6, "full").exact_high.to_sympy()
    2*sqrt(30)/35 + 4/7
    >>> pp.functional_range("tau2 - tau1", model="all").high
    Fraction(1, 4)
    """
    reader, digits = Reader(model, degree), checked_digits(digits)
    if (at is None) == (functional == "A"):
        raise InputError("give a point with --at (at= in Python) for A, and for nothing else")
    expression = reader.expression(functional) if at is None else reader.name(reader.at("A", at))
    subject, t = reader.subject(given), None if at is None else exact(at)
    if model == "full" and t not in (0, 1):
        limits.require_within("the number of digits", digits, limits.RANGE_FULL_DIGITS)
        size = (subject.degree or 0) ** 2 * digits
        limits.require_within("the squared degree times the digits", size, limits.RANGE_SEARCH_SIZE)
    clock, digits = Clock(limits.checked_seconds(seconds)), min(digits, limits.RANGE_FULL_DIGITS)
    try:
        low = greatest(subject, ("-", expression), digits, clock.share(1 / 2))
        high = greatest(subject, expression, digits, clock)
    except Stuck as stuck:
        raise UndecidedError(f"the range is undecided: {stuck.reason}") from None
    far = high if high.near.member.member else low
    A = None if model == "all" else polynomial_of(subject.setting.model, far.near.member.member)
    ends = [
        _bounds(end, model == "full" and (end is far or bool(end.near.member.member)))
        for end in (low, high)
    ]
    return FunctionalRange(
        functional if t is not None else subject.text(expression),
        t,
        subject.degree,
        model,
        Enclosure(-ends[0].high, -ends[0].low) if isinstance(ends[0], Enclosure) else -ends[0],
        ends[1],
        A,
        A.derivative(2).coefficients if A is not None and model == "submodel" else None,
        _multipliers(far) if model == "full" else None,
        None if subject.given == TRUE else subject.text(subject.given),
        None if low.exact is None else -low.exact,
        high.exact,
        low.attained,
        high.attained,
        _certificate(subject, expression, low, high),
        digits,
    )


def _bounds(end: Extreme, must_enclose: bool) -> Fraction | Enclosure:
    return end.exact if isinstance(end.exact, Fraction) and not must_enclose else end.enclosure


def _multipliers(end: Extreme) -> tuple[Fraction, Fraction] | None:
    match end.near.cases:
        case [{"route": "linear", "field": block, "steps": [*_, step]}]:
            found = map(
                Numbers.parse(Field(block, "")).read, Field(step["multipliers"][:2], "").items()
            )
            # Greater multipliers of these two rows prove a bound too.
            first, second = (
                x if isinstance(x, fmpq) else rounded(x, 64) + fmpq(1, 2**64) for x in found
            )
            return fraction(first), fraction(second)
    return None


def _certificate(subject: Subject, expression: Term, low: Extreme, high: Extreme) -> Certificate:
    claim: documents.Block = {"expression": term_json(expression)}
    proof: documents.Block = {}
    for way, end in ("least", low), ("greatest", high):
        bound = end.sharp or end.near
        ends = [x if end is high else _negated(x) for x in (bound.outer, bound.inner)]
        claim[way] = dict(zip(("outer", "inner"), map(term_json, ends), strict=True))
        member = documents.member_block(bound.member)
        proof[way] = {"cases": bound.cases, "member": member, "limit": bound.limit}
    return documents.certificate("range", subject, claim, proof)


def _negated(x: Term) -> Term:
    return -x if isinstance(x, Fraction) else ("-", x)
