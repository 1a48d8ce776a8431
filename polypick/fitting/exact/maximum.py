"""The choice among the candidates, in ball arithmetic, and a rational model next to the best."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import ceil, log2

from flint import arb

from polypick import limits, progress
from polypick.algebra.algebraic import Real, to_arb
from polypick.algebra.enclosure import Enclosure, outwards
from polypick.data.observations import Observations
from polypick.errors import UndecidedError
from polypick.fitting.exact.faces import Candidate, candidates, is_symmetric, slacks
from polypick.fitting.exact.result import ExactMaximum
from polypick.fitting.exact.score import Rows, estimated_digits
from polypick.fitting.precise.balls import BallLikelihood
from polypick.models.pickands import PolynomialPickands
from polypick.precision import ball_bits

DEFAULT_DIGITS = 30
_BITS = [64 << k for k in range(8)]


def solve(observations: Observations, degree: int, digits: int | None) -> ExactMaximum:
    """Return the global maximiser of the likelihood of unit Fréchet rows, at degree 2 or 3."""
    limits.require_within("the number of rows of an exact fit", observations.n, limits.EXACT_ROWS)
    rows, digits = Counter(observations.exact_rows()), digits or DEFAULT_DIGITS
    limits.require_within(
        "an exact fit needs fewer distinct rows, or fewer decimals in them: the estimated number "
        "of digits in its polynomial",
        estimated_digits(rows, degree),
        limits.EXACT_DIGITS,
    )
    limits.require_within(
        "the digits times the degree that an exact maximiser can have",
        digits * 2 * len(rows) ** (degree - 1),
        limits.EXACT_DIGITS_TIMES_DEGREE,
    )
    found, count = candidates(rows, degree)
    # A symmetric sample cannot tell h from its mirror image, so one of the two stands for both.
    mirrored = degree == 3 and is_symmetric(rows)
    best = _best(rows, degree, [c for c in found if not mirrored or c.h[0] >= c.h[1]])
    pickands, enclosure = _rounded(rows, degree, best, max(digits, DEFAULT_DIGITS))
    return ExactMaximum(
        h=best.h,
        critical_points=count,
        active=best.face.constraints,
        unique=not mirrored or best.h[0] == best.h[1],
        digits=digits,
        loglik_enclosure=enclosure,
        pickands=pickands,
        sample=tuple(sorted(rows.items())),
    )


def _best(rows: Rows, degree: int, alive: list[Candidate]) -> Candidate:
    """Return the one candidate that is left when all that cannot be a maximiser are struck out."""
    for bits in _BITS:
        with ball_bits(bits):
            likelihood = BallLikelihood(rows, "frechet", degree)
            values, reached = {}, []
            for candidate in progress.counted(alive, f"candidates at {bits:,} bits"):
                h = _balls(candidate.h)
                room = slacks(h).values()
                in_plane = len(candidate.place) == 2
                if in_plane and (any(x < 0 for x in room) or _has_slope(likelihood, h)):
                    continue
                values[candidate] = likelihood.value(_masses(h))
                if not in_plane or all(x > 0 for x in room):
                    reached.append(values[candidate])
        alive = []
        for candidate, value in values.items():
            # A critical point on the boundary was found twice, and is kept on its lowest face.
            if not any(value < x for x in reached) and all(candidate.h != c.h for c in alive):
                alive.append(candidate)
        if len(alive) == 1:
            return alive[0]
    places = " and ".join(f"({', '.join(f'{float(x):.6g}' for x in c.h)})" for c in alive[:2])
    raise UndecidedError(
        f"{_BITS[-1]:,} bits do not tell which of h = {places} is more likely, and they are not "
        "mirror images in a symmetric sample; use --global for the value of the maximum"
    )


def _has_slope(likelihood: BallLikelihood, h: Sequence[arb]) -> bool:
    gradient, _ = likelihood.derivatives(_masses(h))
    return any(slope > 0 or slope < 0 for slope in gradient.entries())


def _rounded(
    rows: Rows, degree: int, best: Candidate, digits: int
) -> tuple[PolynomialPickands, Enclosure]:
    """Return a rational model on the maximiser's face, and an enclosure of both their values."""
    extra = 3
    while True:
        scale = 10 ** (digits + extra)
        with ball_bits(ceil((digits + 2 * extra) * log2(10)) + 64):
            place = _balls(best.place)
            near = best.face.at(
                [
                    x if isinstance(x, Fraction) else _nearest(ball, scale)
                    for x, ball in zip(best.place, place, strict=True)
                ]
            )
            likelihood = BallLikelihood(rows, "frechet", degree)
            top, own = (likelihood.value(_masses(_balls(h))) for h in (best.face.at(place), near))
            ball = top.union(own)
        if ball.is_finite() and min(slacks(near).values()) >= 0:
            enclosure = outwards(ball, scale)
            if enclosure.width * 10**digits < 1:
                return PolynomialPickands.from_h(list(near)), enclosure
        extra *= 2


def _nearest(ball: arb, scale: int) -> Fraction:
    return Fraction(round(Enclosure.from_arb(ball).midpoint * scale), scale)


def _balls(numbers: Sequence["Real | arb | int"]) -> list[arb]:
    return [x if isinstance(x, arb) else to_arb(x) for x in numbers]


def _masses(h: Sequence[arb]) -> list[arb]:
    return [c / len(h) for c in h]
