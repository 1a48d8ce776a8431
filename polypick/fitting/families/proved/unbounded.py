"""Members whose likelihood shows that it has no bound: a kink of A forms through a row."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from flint import arb, fmpq

from polypick.certificates.check.closed_form.balls import value, working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.family_likelihood.likelihood import FamilyLikelihood
from polypick.certificates.check.family_likelihood.proof import Box
from polypick.certificates.check.likelihood_balls import exponential
from polypick.fitting.families.proved.stated import Stated

_PLACES, _FURTHER_PLACES = 20, 60
_LEAST_GROWTH = 10


class _Aim(NamedTuple):
    """A parameter that may move a kink, and the place of a row."""

    axis: int
    t: arb


def growth(family: Stated, f: FamilyLikelihood, box: Box, best: arb) -> str | None:
    """Return in words how the log-likelihood passes all bounds, if two members show it."""
    with working(8 * _FURTHER_PLACES + 128):
        for (i, ends), side in product(enumerate(family.ends), (0, 1)):
            end, way = ends[side], 1 - 2 * side
            if end == box[i][side]:
                continue
            for aim in _aims(f, i):
                with suppress(Unproved):
                    if tops := _rising(f, box, i, aim, end, way):
                        goal = str(end) if end is not None else "-∞" if way > 0 else "∞"
                        near, far = (x.lower().fmpq().floor() for x in tops)
                        return (
                            f"{'is' if tops[1] > best else 'appears'} unbounded: as {f.names[i]} "
                            f"tends to {goal}, a kink of A forms through a row. Members on the "
                            f"way are proved to pass {near} and {far}"
                        )
    return None


def _aims(f: FamilyLikelihood, i: int) -> Iterator[_Aim | None]:
    """Yield the ways to move a kink onto a row, and None, since it may form on one by itself."""
    if others := [k for k in range(len(f.names)) if k != i]:
        pairs = ([exponential(u, f.sample.margins) for u in row] for row in f.sample.rows)
        places = sorted((y / (x + y) for x, y in pairs), key=float)
        # If the limit has no density on one side of its kink, only an outermost row will do.
        for t, k in product((places[len(places) // 2], places[0], places[-1]), others):
            yield _Aim(k, t)
    yield None


def _rising(
    f: FamilyLikelihood, box: Box, i: int, aim: _Aim | None, end: fmpq | None, way: int
) -> list[arb]:
    """Return the log-likelihoods with parameter i near its end and nearer still, if they rise."""
    point = [min(low + 1, (low + high) / 2) for low, high in box]
    tops, least = [], -arb(2**60)
    for places in _PLACES, _FURTHER_PLACES:
        point[i] = fmpq(-way * 10**places) if end is None else end + fmpq(way, 10**places)
        if aim:
            point[aim.axis] = _through(f, point, aim, box[aim.axis], places)
        if not (f.holds(f.given, point) and (top := f.at(point).value) > least):
            return []
        tops.append(top)
        least = top + _LEAST_GROWTH
    return tops


def _through(
    f: FamilyLikelihood, point: Sequence[fmpq], aim: _Aim, ends: tuple[fmpq, fmpq], places: int
) -> fmpq:
    """Return the value of the aim's parameter at which the sharpest bend of A is at its t."""
    step, (k, t) = arb(10) ** -(places + 15), aim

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
