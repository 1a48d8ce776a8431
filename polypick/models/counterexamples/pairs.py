"""Pairs of polynomials. Two independent draws seldom agree in anything, so many pairs are tied."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from random import Random

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact
from polypick.models.counterexamples.draws import Case, Draw, Polynomials, of_coefficients, untied

_HALF = Fraction(1, 2)


def _mirrored(A: Bernstein, _: Bernstein) -> Polynomials:
    return A, Bernstein(A.coefficients[::-1])


def _same(A: Bernstein, _: Bernstein) -> Polynomials:
    return A, A


def _matched(measure: Callable[[Bernstein], Exact], *pair: Bernstein) -> Polynomials:
    """Mix the more dependent of the two with independence, until they agree in the measure."""
    sizes = [measure(1 - A) for A in pair]
    least = min(sizes, key=abs)
    return tuple(1 - (1 - A) * (least / x) if x else A for A, x in zip(pair, sizes, strict=True))


def _ordered(way: int, A: Bernstein, B: Bernstein) -> Polynomials:
    """Return one function above the other: a mixture lies below its share of one part."""
    return ((A + 1) * _HALF, (A + B) * _HALF)[::way]


_TIES = (
    _mirrored,
    _same,
    partial(_matched, lambda p: p(_HALF)),
    partial(_matched, Bernstein.integral),
    partial(_ordered, 1),
    partial(_ordered, -1),
)


def random_pair(first: Draw, second: Draw, random: Random) -> Case:
    """Return the two draws, tied in one of the ways about half of the time."""
    return Case((first, second), random.choice(_TIES) if random.random() < 0.5 else untied)


def extreme_pairs(
    single: Sequence[Draw], combined: Sequence[Draw], count: int, random: Random
) -> Iterator[Case]:
    """Yield all pairs of the first extremes, each extreme's plainest pairs, and `count` more."""
    yield from map(Case, product(single, repeat=2))
    independence = of_coefficients([Fraction(0)])
    for draw in (every := [*single, *combined]):
        yield from (Case((draw, independence), tie) for tie in (untied, _mirrored, _same))
        yield Case((independence, draw))
    for _ in range(count):
        yield random_pair(random.choice(every), random.choice(every), random)
