"""Members whose likelihood shows that it has no bound: a kink of A forms through a row."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import permutations

from flint import arb, fmpq

from polypick.certificates.check.closed_form.balls import value, working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.family_likelihood.likelihood import FamilyLikelihood
from polypick.certificates.check.family_likelihood.proof import Box
from polypick.certificates.check.likelihood_balls import exponential
from polypick.fitting.families.proved.stated import Stated

_PLACES, _FURTHER_PLACES = 20, 60
_LEAST_GROWTH = 10


def growth(family: Stated, f: FamilyLikelihood, box: Box, best: arb) -> str | None:
    """Return in words how the log-likelihood passes all bounds, if two members show it."""
    with working(8 * _FURTHER_PLACES + 128):
        for (i, ends), (k, _) in permutations(enumerate(family.ends), 2):
            for end, own, way in zip(ends, box[i], (1, -1), strict=True):
                if end == own:
                    continue
                with suppress(Unproved):
                    tops = list(_rising(f, box, i, k, end, way, best))
                    if len(tops) == 2:
                        goal = str(end) if end is not None else "-∞" if way > 0 else "∞"
                        return (
                            f"as {f.names[i]} tends to {goal}, a kink of A forms through one row. "
                            f"Members on the way are proved to pass {tops[0]} and {tops[1]}"
                        )
    return None


def _rising(
    f: FamilyLikelihood, box: Box, i: int, k: int, end: fmpq | None, way: int, best: arb
) -> Iterator[int]:
    """Yield the log-likelihoods with parameter i ever nearer its end, for as long as they rise."""
    point = [min(low + 1, (low + high) / 2) for low, high in box]
    for places in _PLACES, _FURTHER_PLACES:
        point[i] = fmpq(-way * 10**places) if end is None else end + fmpq(way, 10**places)
        point[k] = _through_a_row(f, point, k, box[k], places)
        top = f.at(point).value
        if not (
            f.holds(f.given, point) and top > (best if places == _FURTHER_PLACES else -arb(2**60))
        ):
            return
        yield int(top.lower().fmpq().floor())
        best = best.max(top + _LEAST_GROWTH)


def _through_a_row(
    f: FamilyLikelihood, point: Sequence[fmpq], k: int, ends: tuple[fmpq, fmpq], places: int
) -> fmpq:
    """Return the value of parameter k at which the sharpest bend of A passes the middle row."""
    rows = sorted(f.sample.rows, key=lambda row: row[0] / row[1])
    x, y = (exponential(u, f.sample.margins) for u in rows[len(rows) // 2])
    step, t = arb(10) ** -(places + 15), y / (x + y)

    def slope(own: fmpq) -> arb:
        at = dict(zip(f.names, [*point[:k], own, *point[k + 1 :]], strict=True))
        return arb(value(f.A, t=t + step, **at) - value(f.A, t=t, **at)).mid() / step

    (low, high), (first, last) = ends, map(slope, ends)
    for _ in range(4 * places + 40):
        # Only the half with the jump keeps a change of slope.
        here = slope(middle := (low + high) / 2)
        if abs(here - first).mid() > abs(last - here).mid():
            high, last = middle, here
        else:
            low, first = middle, here
        if high - low < fmpq(1, 10**places):
            break
    return (low + high) / 2
