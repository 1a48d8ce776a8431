"""From a maximum in floats to a proved one, at any precision."""

from math import ceil, log2, prod
from typing import NamedTuple

from flint import arb, arb_poly, fmpq, fmpq_poly

from polypick import limits
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.enclosure import Enclosure, checked_digits, outwards
from polypick.algebra.numbers import to_fmpq, to_fraction
from polypick.data.observations import Observations
from polypick.decide.positivity import negative_point
from polypick.errors import UndecidedError
from polypick.fitting.polynomials.full_model import FullModel
from polypick.fitting.polynomials.maximum import Maximum
from polypick.fitting.precise.balls import BallLikelihood, Rows, counted_rows
from polypick.fitting.precise.constraints import Region, vertex
from polypick.fitting.precise.kkt import State, Stuck, polished, settled
from polypick.fitting.precise.proof import (
    independence_multiplier,
    known_zeros,
    proved_box,
    tight_planes,
)
from polypick.fitting.precise.result import ActiveConstraint, Refinement
from polypick.models.pickands import PolynomialPickands
from polypick.precision import ball_bits

PRECISION_WORK = 200_000_000
# Each attempt has a slack below which a constraint starts as active, and a factor on spare bits.
_ATTEMPTS = ((1e-7, 1), (1e-4, 1), (1e-10, 2), (1e-2, 2))
_SPARE_PLACES = 3
# Each zero that is kept makes the model's fractions longer, and a model file has its limits.
_LONGEST_TOUCHING_BITS = 12_000
# The start's log-likelihood is a float, so it may seem to pass the maximum by this much a row.
_FLOAT_ERROR = 1e-9


class Local(NamedTuple):
    """A refinement, with the balls behind it. Independence in the full model has no box."""

    refinement: Refinement
    likelihood: BallLikelihood
    region: Region
    box: State | None


def refine(sample: Observations, start: Maximum, digits: int) -> Refinement:
    """Return the local maximum next to `start`, proved and enclosed to `digits` decimal places.

    Raises `UndecidedError` if no proof is found.
    """
    return local_maximum(sample, start, digits).refinement


def local_maximum(sample: Observations, start: Maximum, digits: int) -> Local:
    """Return the same, for a proof that builds on it."""
    digits, degree = checked_digits(digits), start.pickands.degree
    require_affordable(sample.n, degree, digits)
    rows = counted_rows(sample)
    region = Region(degree, isinstance(start.space, FullModel))
    reasons = []
    for near, care in _ATTEMPTS:
        spare = care * (192 + 12 * degree)
        try:
            with ball_bits(ceil(digits * log2(10)) + spare):
                return _attempt(rows, sample.margins.name, region, start, digits, near, spare)
        except Stuck as failure:
            reasons.append(str(failure))
    raise UndecidedError(
        f"no local maximum could be proved next to the numerical fit, because {reasons[0]}; "
        "try another degree, or fit without asking for digits"
    )


def require_affordable(n: int, degree: int, digits: int) -> None:
    """Refuse a refinement that would run for more than some minutes."""
    work = (n + 2 * degree) * (degree + 20) ** 2 * (1 + (digits + 4 * degree) / 500) ** 1.6
    what = f"the work of refining {n:,} rows at degree {degree} to {digits:,} digits"
    limits.require_within(f"{what} (lower any of the three)", ceil(work), PRECISION_WORK)


def _attempt(
    rows: Rows, margins: str, region: Region, start: Maximum, digits: int, near: float, spare: int
) -> Local:
    likelihood, n = BallLikelihood(rows, margins, region.degree), rows.total()
    masses = [arb(to_fmpq(c) / region.size).mid() for c in start.pickands.h.coefficients]
    vanishing = region.curved and all(abs(mass) < near for mass in masses)
    if vanishing and (multiplier := independence_multiplier(likelihood, region)) is not None:
        everywhere = ActiveConstraint("h = 0 at every t", _enclosure(multiplier, digits))
        flat = PolynomialPickands.from_h([0] * region.size)
        refinement = Refinement(flat, digits, _enclosure(arb(0), digits), (everywhere,), True)
        return Local(refinement, likelihood, region, None)
    with ball_bits(spare):
        state, bits = settled(likelihood, region, masses, near)
    box = proved_box(likelihood, region, polished(likelihood, region, state, bits))
    maximum = likelihood.value(box.masses)
    if not maximum > start.loglik - _FLOAT_ERROR * n:
        raise Stuck("Newton's method led to a lower maximum")
    # Rounding costs at most the gradient, of order n·degree², times its size.
    member = _member(region, box, digits + _SPARE_PLACES + 2 + len(str(n * region.degree**2)))
    for mass, ball in zip(member, box.masses, strict=True):
        _require_narrow(abs(ball - mass) * region.size, digits)
    loglik = _enclosure(maximum.union(likelihood.value(member)), digits)
    symmetric = all(rows[row[::-1]] == count for row, count in rows.items())
    lopsided = not all(p.overlaps(q) for p, q in zip(box.masses, box.masses[::-1], strict=True))
    pickands = PolynomialPickands.from_h([to_fraction(region.size * mass) for mass in member])
    active = _active(region, box, digits)
    refinement = Refinement(pickands, digits, loglik, active, not (symmetric and lopsided))
    return Local(refinement, likelihood, region, box)


def _member(region: Region, box: State, places: int) -> list[fmpq]:
    """Return feasible masses: rounding up cannot lower h, and shrinking mends the end slopes."""
    if len(box.planes) == region.size:
        return vertex(box.planes)
    # Shrinking moves each mass in proportion, and the full model's can be of order 2^m.
    one = 10 ** (places + max(len(str(abs(mass).mid().fmpq().ceil())) for mass in box.masses))
    masses = _touching(region, box, one * 10**region.degree) or [
        fmpq((mass.upper().fmpq() * one).ceil(), one) for mass in box.masses
    ]
    steepest = max(fmpq(1), *(1 - plane.slack(masses) for plane in region.slopes))
    return [mass / steepest for mass in masses]


def _touching(region: Region, box: State, one: int) -> list[fmpq] | None:
    """Return masses whose h keeps its double zeros, at rational t, and so stays in the gap."""
    length = (2 * len(box.touches) + 1) * one.bit_length()
    if not box.touches or length > _LONGEST_TOUCHING_BITS:
        return None

    def rounded(ball: arb) -> fmpq:
        return fmpq((ball.mid().fmpq() * one).floor(), one)

    zeros = known_zeros(region, box, [rounded(t) for t in box.touches])
    factor = prod(map(fmpq_poly, zeros), start=fmpq_poly([1]))
    quotient = divmod(region.h(box.masses), arb_poly(factor.coeffs()))[0]
    h = Bernstein.from_flint(factor * fmpq_poly(list(map(rounded, quotient.coeffs()))), region.m)
    if negative_point(h) is not None:
        return None
    return [to_fmpq(c) / region.size for c in h.coefficients]


def _active(region: Region, box: State, digits: int) -> tuple[ActiveConstraint, ...]:
    multipliers = [_enclosure(multiplier, digits) for multiplier in box.multipliers]
    known = dict(zip(box.planes, multipliers, strict=False))
    zero = _enclosure(arb(0), digits)
    touches = sorted(
        zip(box.touches, multipliers[len(box.planes) :], strict=True), key=lambda pair: pair[0]
    )
    return (
        *(
            ActiveConstraint(plane.name, known.get(plane, zero))
            for plane in tight_planes(region, box)
        ),
        *(ActiveConstraint("h touches 0", load, _enclosure(t, digits)) for t, load in touches),
    )


def _require_narrow(width: arb, digits: int) -> None:
    if not 2 * width * 10**digits < 1:
        raise Stuck("too much precision was lost")


def _enclosure(ball: arb, digits: int) -> Enclosure:
    """Return an enclosure narrower than 10^−digits, whose ends have a few more decimal places."""
    _require_narrow(2 * ball.rad(), digits)
    return outwards(ball, 10 ** (digits + _SPARE_PLACES))
