"""Searching for an exact counterexample to a conjecture."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

from polypick import limits
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import whole_number
from polypick.decide.membership import in_submodel
from polypick.decide.witness import violation
from polypick.errors import InputError
from polypick.formulas import format_polynomial
from polypick.models.counterexamples.draws import draw_any, draw_full, draw_submodel
from polypick.models.counterexamples.shrinking import shrink
from polypick.models.pickands import PolynomialPickands
from polypick.models.sampling import random_generator
from polypick.results import Result

_DRAWS = {"submodel": draw_submodel, "full": draw_full, "polynomials": draw_any}


@dataclass(frozen=True, repr=False)
class Search(Result):
    """The outcome of `find_counterexample`. A counterexample is exact; finding none proves nothing.

    The result is true either way; test `found`.

    Attributes
    ----------
    counterexample : PolynomialPickands, Bernstein or None
        A polynomial for which the conjecture is false, if one was found.
    tested : int
        The number of distinct draws that met the assumption.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.find_counterexample(lambda A: A.tau1() <= 1, draws=10).found
    False
    """

    counterexample: PolynomialPickands | Bernstein | None
    tested: int

    @property
    def found(self) -> bool:
        """Whether the conjecture was refuted."""
        return self.counterexample is not None

    @property
    def formula(self) -> str | None:
        """The counterexample as text that the other commands read."""
        found = self.counterexample
        if found is None:
            return None
        return format_polynomial(found if isinstance(found, Bernstein) else found.polynomial)

    def to_dict(self) -> dict[str, Any]:
        return {"found": self.found, "counterexample": self.formula, "tested": self.tested}

    def _headline(self) -> str:
        if self.found:
            return f"Refuted by A(t) = {self.formula}."
        return f"No counterexample among {self.tested:,} exact examples; that is no proof."

    def __repr__(self) -> str:
        return f"Search(counterexample={self.formula!r}, tested={self.tested})"


def find_counterexample(
    conjecture: Callable[[Any], object],
    *,
    model: str = "full",
    degree: int = 6,
    assume: Callable[[Any], object] | None = None,
    draws: int = 2_000,
    rng: object = 0,
) -> Search:
    """Return a polynomial with small rational coefficients for which a conjecture is false, if any.

    The search draws exact polynomials at random, many of them on the boundary of the model, and
    simplifies the first that fails. Finding none proves nothing.

    Parameters
    ----------
    conjecture : callable
        Takes a polynomial, in the basis of its true degree, and returns True or False.
    model : {"full", "submodel", "polynomials"}
        What is drawn: `PolynomialPickands` members of one of the two models, or any `Bernstein`
        polynomials.
    degree : int
        The degree of the model, or the highest degree of the polynomials; from 2 up.
    assume : callable, optional
        A hypothesis, called as the conjecture is. Polynomials for which it is false are passed
        over.
    draws : int
        The most polynomials to draw.
    rng : int, numpy.random.Generator or None
        The seed. The default makes the search repeatable.

    Returns
    -------
    Search
        The counterexample if one was found, and how many polynomials were tested.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.find_counterexample(lambda A: A.tau1() < 0.5, degree=2).formula
    '1 - t + t^2'
    """
    if not callable(conjecture) or not (assume is None or callable(assume)):
        raise InputError("the conjecture and the assumption must be functions of one polynomial")
    if not isinstance(model, str) or model not in _DRAWS:
        raise InputError(f"model must be one of {', '.join(_DRAWS)}, not {model!r:.40}")
    limits.require_within("the degree", whole_number(degree, "the degree", 2), limits.FIT_DEGREE)
    count = whole_number(draws, "draws", 1)
    random = Random(int(random_generator(rng).integers(2**63)))

    def dress(A: Bernstein) -> PolynomialPickands | Bernstein:
        return A.reduce() if model == "polynomials" else PolynomialPickands(A.reduce())

    def verdict(A: Bernstein) -> bool | None:
        if model != "polynomials" and not (
            in_submodel(A, degree) if model == "submodel" else violation(A) is None
        ):
            return None
        subject = dress(A)
        return _ask(conjecture, subject, A) if assume is None or _ask(assume, subject, A) else None

    verdicts: dict[Bernstein, bool | None] = {}
    for index in range(count):
        # Low degrees come first, since their counterexamples are the most instructive.
        ceiling = min(2 + 2 * index * degree // count, degree)
        draw = _DRAWS[model](max(random.randint(2, ceiling), random.randint(2, ceiling)), random)
        if (A := draw.polynomial) not in verdicts:
            verdicts[A] = verdict(A)
            if verdicts[A] is False:
                small = shrink(draw, lambda B: verdict(B) is False)
                return Search(dress(small), sum(v is not None for v in verdicts.values()))
    return Search(None, sum(v is not None for v in verdicts.values()))


def _ask(
    predicate: Callable[[Any], object], subject: PolynomialPickands | Bernstein, A: Bernstein
) -> bool:
    try:
        answer = predicate(subject)
    except Exception as error:
        error.add_note(f"raised for A(t) = {format_polynomial(A)}")
        raise
    if answer is None:
        raise InputError("the predicate returned None; it must return True or False")
    return bool(answer)
