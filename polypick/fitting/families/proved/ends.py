"""The ends of a one-parameter family's likelihood interval, in balls."""

from collections.abc import Iterator
from contextlib import suppress

from flint import arb, fmpq

from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import exact, to_fmpq
from polypick.certificates.check.closed_form.balls import value, working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.family_likelihood.likelihood import FamilyLikelihood
from polypick.certificates.check.likelihood_blocks import Sample
from polypick.errors import UndecidedError
from polypick.fitting.families.proved.local import local_maximum
from polypick.fitting.families.proved.proofs import enclosed
from polypick.fitting.families.proved.stated import Stated
from polypick.fitting.space import MIDDLE

_SPARE_PLACES, _MOST_STEPS = 20, 30


def proved_ends(
    family: Stated,
    sample: Sample,
    best: float,
    ends: tuple[float, float],
    level: float,
    digits: int,
) -> Iterator[dict[str, Enclosure]]:
    """Yield the parameters and A(1/2) at each end that can be proved next to these floats.

    There the log-likelihood is exactly χ²₁(level)/2 below the local maximum at `best`, or else the
    range ends above that cut-off.
    """
    f, places = family.likelihood(sample), digits + _SPARE_PLACES
    try:
        peak = local_maximum(f, [to_fmpq(exact(best))], 2 * places).loglik
    except Unproved:
        return
    for end in ends:
        found = None
        with working(8 * places + 128), suppress(Unproved, UndecidedError):
            floor = peak - arb(to_fmpq(exact(level))).erfinv() ** 2
            last = next((x for x in family.ends[0] if x is not None and float(x) == end), None)
            x = _crossing(f, floor, end, places) if last is None else last
            if f.holds(f.given, [x]) and (last is None or f.at([x]).value > floor):
                at = {family.names[0]: x}
                terms = {**dict(family.solved), MIDDLE: family.A}
                rest = {name: value(term, t=fmpq(1, 2), **at) for name, term in terms.items()}
                found = {name: enclosed(y, digits) for name, y in (at | rest).items()}
        if found:
            yield found


def _crossing(f: FamilyLikelihood, floor: arb, start: float, places: int) -> arb:
    """Return a ball that holds just one root of the log-likelihood less `floor`."""
    x, radius = arb(start), arb(10) ** -places
    for _ in range(_MOST_STEPS if x.is_finite() else 0):
        here, (slope,), _ = f.at([x], 1)
        if abs(step := (here - floor) / slope) < radius / 4:
            ball = x + arb(0, radius)
            # By the mean value theorem, Newton's image holds the root if it lies inside the ball.
            if ball.contains_interior(image := x - (here - floor) / f.at([ball], 1).gradient[0]):
                return image
        x = (x - step).mid()
    raise Unproved("Newton's method did not settle")
