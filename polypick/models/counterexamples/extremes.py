"""Rational members at which a functional, or a sum or difference of two, is greatest or least.

They come from the climb that `functional_range` makes, without its proofs.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import combinations, islice
from math import inf

from flint import fmpq_poly

from polypick.algebra.bernstein import Bernstein
from polypick.certificates.check.statements.cones import Model
from polypick.certificates.check.statements.linear import Constraint, Member
from polypick.certificates.check.statements.numbers import fraction
from polypick.decide.closed_forms.points import Clock
from polypick.decide.spaces import polytope
from polypick.decide.statements import linear
from polypick.decide.statements.oracle import rounded
from polypick.decide.statements.reading import Reader
from polypick.decide.statements.values import polynomial_of
from polypick.limits import RANGE_FULL_DEGREE
from polypick.models.counterexamples.draws import Draw, of_coefficients, of_squares
from polypick.progress import counted

_PAIRED = "tau1", "tau2", "A(1/2)", "A(1/4)", "A(3/4)", "A(1/3)", "A(2/3)", "A'(0)", "A'(1)"
_ALONE = *_PAIRED, *(f"A({k}/10)" for k in range(1, 10)), "A'(1/2)", "h(0)", "h(1/2)", "h(1)"
# Past these degrees the extremes would take far longer than the random draws.
_VERTEX_DEGREE, _PAIRED_DEGREE = 60, 30
_BITS, _MOST_STEPS = 60, 60
_UNIT = Fraction(1, 10**10)


@lru_cache(maxsize=16)
def extreme_draws(model: str, degree: int, combined: bool) -> tuple[Draw, ...]:
    """Return the extremes of each functional alone, or those of their combinations."""
    if model == "submodel" and combined and degree <= _VERTEX_DEGREE:
        return tuple(map(of_coefficients, polytope(degree).vertices))
    if model == "full" and degree > (top := _PAIRED_DEGREE if combined else RANGE_FULL_DEGREE):
        return extreme_draws("full", top, combined) + extreme_draws("submodel", degree, combined)
    goals = [f"{sign}{x}" for x in _ALONE for sign in "+-"]
    if combined:
        goals = [f"{a}{x} {b} {y}" for x, y in combinations(_PAIRED, 2) for a in "+-" for b in "+-"]
    reader = Reader(model, degree)
    terms = list(map(reader.expression, goals))
    subject = reader.subject(None)
    found: dict[Bernstein, Draw] = {}
    for term in counted(terms, "extreme members"):
        search = linear.within(subject, [], Clock(inf))
        assert search is not None
        goal = subject.setting.row(Constraint(term), search.known.radicals)
        for peak in islice(search.climb(goal), _MOST_STEPS):
            if peak.bits >= _BITS:
                break
        draw = _as_draw(subject.setting.model, search.programme.member)
        found.setdefault(draw.polynomial, draw)
    return tuple(found.values())


def _as_draw(model: Model, member: Member) -> Draw:
    """Return a recipe whose numbers can be rounded without leaving the model's boundary."""
    if model.name == "submodel" or not member:
        return of_coefficients(polynomial_of(model, member).derivative(2).coefficients)
    squares = []
    for x, ray in member:
        weight, P = ray.shape
        root = Bernstein.from_flint(fmpq_poly([rounded(c, 512) for c in P]))
        top = max(root.coefficients, key=abs)
        numbers = [_snapped(c / top) for c in root.coefficients]
        factor = Bernstein.from_flint(fmpq_poly(model.weights[weight]))
        squares.append((fraction(rounded(x, 512)) * top**2, factor, numbers))
    most = max(x for x, _, _ in squares)
    return of_squares([(_snapped(x / most), factor, P) for x, factor, P in squares])


def _snapped(x: Fraction) -> Fraction:
    """Return the short fraction that x seems to be, so that a rational extreme is met exactly."""
    short = x.limit_denominator(1000)
    return short if abs(x - short) < 100 * _UNIT else round(x / _UNIT) * _UNIT
