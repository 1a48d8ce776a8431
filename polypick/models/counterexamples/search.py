"""Searching for an exact counterexample to a conjecture."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain
from random import Random
from typing import Any

from polypick import limits
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import whole_number
from polypick.decide.membership import in_submodel
from polypick.decide.witness import violation
from polypick.errors import InputError
from polypick.formulas import format_polynomial
from polypick.models.counterexamples.draws import (
    Case,
    Polynomials,
    draw_any,
    draw_full,
    draw_submodel,
)
from polypick.models.counterexamples.extremes import extreme_draws
from polypick.models.counterexamples.pairs import extreme_pairs, random_pair
from polypick.models.counterexamples.shrinking import shrink_case
from polypick.models.pickands import PolynomialPickands
from polypick.models.sampling import random_generator
from polypick.progress import counted
from polypick.results import Result

_DRAWS = {"submodel": draw_submodel, "full": draw_full, "polynomials": draw_any}
Function = PolynomialPickands | Bernstein


@dataclass(frozen=True, repr=False)
class Search(Result):
    """The outcome of `find_counterexample`. A counterexample is exact; finding none proves nothing.

    The result is true either way; test `found`.

    Attributes
    ----------
    counterexample : PolynomialPickands, Bernstein, a pair of them, or None
        A polynomial for which the conjecture is false, if one was found; for a conjecture about
        two functions, the pair.
    tested : int
        The number of distinct polynomials, or pairs, that met the assumption.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.find_counterexample(lambda A: A.tau1() <= 1, draws=10).found
    False
    """

    counterexample: Function | tuple[Function, ...] | None
    tested: int

    @property
    def found(self) -> bool:
        """Whether the conjecture was refuted."""
        return self.counterexample is not None

    @property
    def formula(self) -> str | tuple[str, ...] | None:
        """The counterexample as text that the other commands read; for a pair, both texts."""
        found = self.counterexample
        if isinstance(found, tuple):
            return tuple(map(_text, found))
        return None if found is None else _text(found)

    def to_dict(self) -> dict[str, Any]:
        texts = list(self.formula) if isinstance(self.formula, tuple) else self.formula
        return {"found": self.found, "counterexample": texts, "tested": self.tested}

    def _headline(self) -> str:
        if (found := self.counterexample) is not None:
            return f"Refuted by {_named(found if isinstance(found, tuple) else (found,))}."
        return f"No counterexample among {self.tested:,} exact examples; that is no proof."

    def __repr__(self) -> str:
        return f"Search(counterexample={self.formula!r}, tested={self.tested})"


def find_counterexample(
    conjecture: Callable[..., object],
    *,
    model: str = "full",
    degree: int = 6,
    assume: Callable[..., object] | None = None,
    draws: int = 2_000,
    rng: object = 0,
    extremes: bool = True,
) -> Search:
    """Return a polynomial with small rational coefficients for which a conjecture is false, if any.

    The search draws exact polynomials at random, many of them on the boundary of the model, then
    tries the model's extreme members, and simplifies the first that fails. Finding none proves
    nothing.

    Parameters
    ----------
    conjecture : callable
        Takes a polynomial, in the basis of its true degree, and returns True or False. If it has
        two arguments without defaults, it gets two polynomials.
    model : {"full", "submodel", "polynomials"}
        What is drawn: `PolynomialPickands` members of one of the two models, or any `Bernstein`
        polynomials.
    degree : int
        The degree of the model, or the highest degree of the polynomials; from 2 up.
    assume : callable, optional
        A hypothesis, called as the conjecture is. Polynomials for which it is false are passed
        over. For a conjecture about two functions, one with a single argument is asked of both.
    draws : int
        The most polynomials, or pairs, to draw at random.
    rng : int, numpy.random.Generator or None
        The seed. The default makes the search repeatable.
    extremes : bool
        Whether to go on to rational members at or beside the extremes that `functional_range`
        finds: of τ₁, τ₂, values and slopes of A, values of A″, and some sums and differences of
        these. In a submodel up to degree 60, every vertex is tried.

    Returns
    -------
    Search
        The counterexample if one was found, and how many polynomials were tested.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.find_counterexample(lambda A: A.tau1() < 0.5, degree=2).formula
    '1 - t + t^2'
    >>> def same_order(A, B):
    ...     return (A.tau1() < B.tau1()) == (A.tau2() < B.tau2())
    >>> A, B = pp.find_counterexample(same_order).counterexample
    >>> same_order(A, B)
    False
    """
    arity = _arity(conjecture, "the conjecture")
    assumed = arity if assume is None else _arity(assume, "the assumption")
    if assumed > arity:
        raise InputError("the assumption takes two polynomials, but the conjecture only one")
    if not isinstance(model, str) or model not in _DRAWS:
        raise InputError(f"model must be one of {', '.join(_DRAWS)}, not {model!r:.40}")
    degree = whole_number(degree, "the degree", 2)
    limits.require_within("the degree", degree, limits.FIT_DEGREE)
    count = whole_number(draws, "draws", 1)
    random = Random(int(random_generator(rng).integers(2**63)))

    @lru_cache(maxsize=256)
    def member(A: Bernstein) -> Function | None:
        if model == "polynomials":
            return A.reduce()
        is_inside = in_submodel(A, degree) if model == "submodel" else violation(A) is None
        return PolynomialPickands(A.reduce()) if is_inside else None

    def members(polynomials: Polynomials) -> tuple[Function, ...]:
        return tuple(A for A in map(member, polynomials) if A is not None)

    def verdict(polynomials: Polynomials) -> bool | None:
        if len(functions := members(polynomials)) < arity:
            return None
        groups = [functions] if assumed == arity else [(A,) for A in functions]
        is_met = assume is None or all(_ask(assume, group) for group in groups)
        return _ask(conjecture, functions) if is_met else None

    cases = _random_cases(model, degree, arity, count, random)
    if extremes:
        cases = chain(cases, _extreme_cases(model, degree, arity, count, random))
    verdicts: dict[Polynomials, bool | None] = {}
    found: tuple[Function, ...] = ()
    for case in cases:
        if (polynomials := case.polynomials) not in verdicts:
            verdicts[polynomials] = verdict(polynomials)
            if verdicts[polynomials] is False:
                found = members(shrink_case(case, lambda simpler: verdict(simpler) is False))
                break
    tested = sum(v is not None for v in verdicts.values())
    return Search(found[0] if len(found) == 1 else found or None, tested)


def _random_cases(
    model: str, degree: int, arity: int, count: int, random: Random
) -> Iterator[Case]:
    for index in counted(range(count), "draws"):
        # Low degrees come first, since their counterexamples are the most instructive.
        ceiling = min(2 + 2 * index * degree // count, degree)
        first, *more = (
            _DRAWS[model](max(random.randint(2, ceiling), random.randint(2, ceiling)), random)
            for _ in range(arity)
        )
        yield random_pair(first, more[0], random) if more else Case((first,))


def _extreme_cases(
    model: str, degree: int, arity: int, count: int, random: Random
) -> Iterator[Case]:
    extremes = partial(extreme_draws, "submodel" if model == "submodel" else "full", degree)
    if arity == 2:
        yield from extreme_pairs(extremes(False), extremes(True), count // 4, random)
    else:
        yield from (Case((draw,)) for combined in (False, True) for draw in extremes(combined))


def _arity(predicate: object, what: str) -> int:
    """Return the number of polynomials to pass: that of the arguments without a default."""
    refusal = f"{what} must be a function of one polynomial or of two"
    if not callable(predicate):
        raise InputError(refusal)
    try:
        parameters = inspect.signature(predicate).parameters.values()
    except (TypeError, ValueError):  # Some built-in functions have no signature.
        return 1
    count = sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters)
    if count > 2:
        raise InputError(f"{refusal}, and this one needs {count} arguments")
    return max(count, 1)


def _ask(predicate: Callable[..., object], functions: tuple[Function, ...]) -> bool:
    try:
        answer = predicate(*functions)
    except Exception as error:
        error.add_note(f"raised for {_named(functions)}")
        raise
    if answer is None:
        raise InputError("the predicate returned None; it must return True or False")
    return bool(answer)


def _text(A: Function) -> str:
    return format_polynomial(A if isinstance(A, Bernstein) else A.polynomial)


def _named(functions: tuple[Function, ...]) -> str:
    return " and ".join(f"{name}(t) = {_text(A)}" for name, A in zip("AB", functions, strict=False))
