"""Random polynomials with exact coefficients, made from short lists of small rationals.

A recipe keeps its shape when its numbers are simplified, so a draw on the boundary of a model can
be shrunk without leaving that boundary.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import chain, islice, repeat
from random import Random

from polypick.algebra.bernstein import Bernstein
from polypick.decide.spaces import h_from_theta
from polypick.decide.spectral import SpectralMeasure, pickands_from_h

Numbers = Sequence[Fraction]
Polynomials = tuple[Bernstein, ...]


@dataclass(frozen=True)
class Draw:
    """A polynomial, as some numbers and the recipe that makes it from them."""

    recipe: Callable[[Numbers], Bernstein]
    numbers: tuple[Fraction, ...]

    @property
    def polynomial(self) -> Bernstein:
        """The polynomial."""
        return self.recipe(self.numbers)


def untied(*polynomials: Bernstein) -> Polynomials:
    return polynomials


@dataclass(frozen=True)
class Case:
    """The arguments of a conjecture: a draw for each, and what ties them to each other."""

    draws: tuple[Draw, ...]
    tie: Callable[..., Polynomials] = untied

    @property
    def polynomials(self) -> Polynomials:
        """The arguments."""
        return self.tie(*(draw.polynomial for draw in self.draws))


def draw_submodel(degree: int, random: Random) -> Draw:
    """Return a member of the polytope; many lie on its faces, and some at its vertices."""
    recipe = partial(_member, _nonnegative_coefficients, random.random() < 0.25)
    return Draw(recipe, (_steepness(random), *_numbers(degree - 1, random)))


def draw_full(degree: int, random: Random) -> Draw:
    """Return a member of the full model; for many, h touches zero inside or an atom vanishes."""
    if random.random() < 0.2:
        return draw_submodel(degree, random)
    balanced, steepness = random.random() < 0.25, _steepness(random)
    zeros = random.randint(0, (degree - 2) // 2) if random.random() < 0.6 else 0
    places = [_inside(random) for _ in range(zeros)]
    theta = _numbers(degree - 1 - 2 * zeros, random)
    shape = partial(_sum_of_squares, zeros)
    return Draw(partial(_member, shape, balanced), (steepness, *places, *theta))


def draw_any(degree: int, random: Random) -> Draw:
    """Return any polynomial; most have A(0) = A(1) = 1, as conjectures about A tend to assume."""
    choice = random.random()
    if choice < 0.15:
        return draw_full(degree, random)
    if choice < 0.25:
        return Draw(Bernstein, _numbers(degree + 1, random))
    if choice < 0.35:
        return Draw(Bernstein.from_power, _numbers(degree + 1, random))
    size = Fraction(1, random.choice([1, 1, 4, 16]))
    numbers = tuple(size * x for x in _numbers(degree - 1, random))
    return Draw(random.choice([from_h_coefficients, from_high_powers]), numbers)


def of_coefficients(h: Numbers) -> Draw:
    """Return the steepest member whose h has a multiple of these Bernstein coefficients."""
    top = max(h) or 1
    recipe = partial(_member, _nonnegative_coefficients, False)
    return Draw(recipe, (Fraction(1), *(x / top for x in h)))


def of_squares(squares: Sequence[tuple[Fraction, Bernstein, Numbers]]) -> Draw:
    """Return the steepest member whose h is a multiple of Σ x · factor · P², for these three."""
    shape = partial(_weighted_squares, tuple((factor, len(P)) for _, factor, P in squares))
    numbers = (number for x, _, P in squares for number in (x, *P))
    return Draw(partial(_member, shape, False), (Fraction(1), *numbers))


def from_h_coefficients(numbers: Numbers) -> Bernstein:
    """Return the A with A(0) = A(1) = 1 whose A″ has these Bernstein coefficients."""
    return pickands_from_h(Bernstein(numbers))


def from_high_powers(numbers: Numbers) -> Bernstein:
    """Return the A with A(0) = A(1) = 1 and these coefficients of t², t³, …."""
    return Bernstein.from_power([1, -sum(numbers), *numbers], len(numbers) + 1)


def _numbers(count: int, random: Random) -> tuple[Fraction, ...]:
    height, density = random.choice([2, 4, 12, 60]), random.choice([0.4, 0.8, 1])
    return tuple(
        Fraction(random.randint(-height, height) * (random.random() < density), denominator)
        for denominator in random.choices(range(1, height + 1), k=count)
    )


def _inside(random: Random) -> Fraction:
    denominator = random.randint(2, random.choice([4, 12, 100]))
    return Fraction(random.randint(1, denominator - 1), denominator)


def _steepness(random: Random) -> Fraction:
    return Fraction(1) if random.random() < 0.5 else _inside(random)


def _nonnegative_coefficients(numbers: Numbers) -> tuple[Bernstein, Bernstein]:
    return Bernstein([1]), Bernstein(map(abs, numbers))


def _sum_of_squares(zeros: int, numbers: Numbers) -> tuple[Bernstein, Bernstein]:
    root = Bernstein([1])
    for place in numbers[:zeros]:
        root *= Bernstein.from_power([-place, 1])
    return root * root, h_from_theta(numbers[zeros:] or [1])


def _weighted_squares(
    layout: Sequence[tuple[Bernstein, int]], numbers: Numbers
) -> tuple[Bernstein, Bernstein]:
    # Shrinking may have dropped some numbers.
    h, left = Bernstein([0]), chain(numbers, repeat(Fraction(0)))
    for factor, size in layout:
        x, P = abs(next(left)), Bernstein(islice(left, size))
        h += factor * P * P * x
    return Bernstein([1]), h


def _member(
    shape: Callable[[Numbers], tuple[Bernstein, Bernstein]], balanced: bool, numbers: Numbers
) -> Bernstein:
    """Return the A whose h is a multiple of square × rest, with its steeper end slope given."""
    square, rest = shape(numbers[1:])
    h = square * rest
    if balanced and (tilt := _tilt(h)):
        units = [1] + [0] * rest.degree
        counterweight = square * Bernstein(units if tilt > 0 else units[::-1])
        if tilt * _tilt(counterweight) < 0:
            h -= counterweight * (tilt / _tilt(counterweight))
    measure = SpectralMeasure(h)
    steepest = 1 - min(measure.atom_at_0, measure.atom_at_1)
    return pickands_from_h(h * (min(abs(numbers[0]), Fraction(1)) / steepest) if steepest else h)


def _tilt(h: Bernstein) -> Fraction:
    """Return A′(1) + A′(0)."""
    return (h * Bernstein([-1, 1])).integral()
