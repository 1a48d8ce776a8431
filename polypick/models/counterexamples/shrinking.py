"""Simplifying polynomials while they keep some property."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations

from polypick.algebra.bernstein import Bernstein
from polypick.models.counterexamples.draws import (
    Case,
    Draw,
    Polynomials,
    from_h_coefficients,
    from_high_powers,
    untied,
)

_MOST_TRIALS = 5_000
_DENOMINATORS = (1, 2, 3, 4, 6, 10, 30, 100, 1000)


def shrink_case(case: Case, keeps: Callable[[Polynomials], bool]) -> Polynomials:
    """Return simpler arguments with the property: each is shrunk in turn, first under their tie."""
    current = [draw.polynomial for draw in case.draws]

    def keeps_with(place: int, A: Bernstein) -> bool:
        return keeps(case.tie(*current[:place], A, *current[place + 1 :]))

    for place, draw in enumerate(case.draws):
        current[place] = shrink(draw, partial(keeps_with, place))
    found = tuple(A.reduce() for A in case.tie(*current))
    if len(found) == 1 or (found == case.polynomials and case.tie is untied):
        return found
    return shrink_case(Case(tuple(Draw(Bernstein.from_power, A.power) for A in found)), keeps)


def shrink(draw: Draw, keeps: Callable[[Bernstein], bool]) -> Bernstein:
    """Return a polynomial with the property that no small change of its numbers makes simpler.

    The draw's own numbers are simplified first, and then the coefficients in several bases.
    """
    trials = 0
    known: dict[Bernstein, bool] = {}

    def descend(start: Draw) -> Bernstein:
        nonlocal trials
        current, pending = start, _simpler(start)
        while trials < _MOST_TRIALS and (candidate := next(pending, None)):
            polynomial = candidate.polynomial
            if polynomial not in known:
                trials += 1
                known[polynomial] = keeps(polynomial)
            if known[polynomial]:
                current, pending = candidate, _simpler(candidate)
        return current.polynomial

    best = min(draw.polynomial, descend(draw), key=_size)
    while _size(found := min(map(descend, _spellings(best)), key=_size)) < _size(best):
        best = found
    return best.reduce()


def _spellings(A: Bernstein) -> Iterator[Draw]:
    A = A.reduce()
    yield Draw(Bernstein.from_power, A.power)
    yield Draw(Bernstein, A.coefficients)
    if A.degree >= 2 and A(0) == A(1) == 1:
        yield Draw(from_high_powers, A.power[2:])
        yield Draw(from_h_coefficients, A.derivative(2).coefficients)


def _simpler(draw: Draw) -> Iterator[Draw]:
    """Yield draws whose numbers are fewer or of less height, the boldest changes first."""
    numbers = draw.numbers
    options = [numbers[:k] + numbers[k + 1 :] for k in range(len(numbers)) if len(numbers) > 2]
    options += [tuple(x.limit_denominator(q) for x in numbers) for q in _DENOMINATORS]
    options += [tuple(x / abs(unit) for x in numbers) for unit in numbers if unit]
    options += [tuple(x * factor for x in numbers) for factor in (2, Fraction(1, 2))]
    changes = [{k: y} for k, x in enumerate(numbers) for y in _simpler_numbers(x)]
    # Two numbers often have to move together to stay inside a narrow set.
    changes += [
        {i: x, j: y}
        for i, j in combinations(range(min(len(numbers), 8)), 2)
        for x in _simpler_numbers(numbers[i])[:3]
        for y in _simpler_numbers(numbers[j])[:3]
    ]
    options += [tuple(change.get(k, x) for k, x in enumerate(numbers)) for change in changes]
    for option in dict.fromkeys(options):
        if _height(option) < _height(numbers):
            yield Draw(draw.recipe, option)


def _simpler_numbers(x: Fraction) -> list[Fraction]:
    sign = Fraction(1 if x > 0 else -1)
    options = [Fraction(0), sign, sign / 2, *(x.limit_denominator(q) for q in _DENOMINATORS)]
    options += [sign / max(round(1 / abs(x)), 1), Fraction(int(x / 2)), x - sign] if x else []
    return [y for y in dict.fromkeys(options) if _height([y]) < _height([x])]


def _height(numbers: tuple[Fraction, ...] | list[Fraction]) -> int:
    return sum(abs(x.numerator) + x.denominator for x in numbers)


def _size(A: Bernstein) -> tuple[int, int]:
    return A.true_degree, _height(A.power)
