"""The search for the Lorentz degree of a polynomial on the simplex."""

from __future__ import annotations

import time
from dataclasses import dataclass
from itertools import islice
from math import comb, lcm

from flint import fmpq_mpoly

from polypick import limits, progress
from polypick.algebra.simplex import SimplexPolynomial
from polypick.certificates.check.simplex_lorentz import forms
from polypick.certificates.check.simplex_lorentz.forms import Index
from polypick.decide.simplex.lorentz.cover import Tree, cover
from polypick.decide.simplex.lorentz.dips import Coefficients, outlast
from polypick.decide.simplex.lorentz.obstacles import negative_near, obstacle_near
from polypick.decide.simplex.lorentz.result import SimplexLorentzDegree
from polypick.decide.simplex.lorentz.witness import SimplexLorentzWitness
from polypick.decide.simplex.positivity import settle
from polypick.errors import UndecidedError

# A dip that is still negative at a degree of this many bits may never go.
_SUSPICIOUS_BITS = 24
# The share of the time, and the steps, that are kept for a last look for a negative value.
_LAST_SHARE, _LAST_STEPS = 0.1, 400


@dataclass
class _Clock:
    seconds: float
    start: float

    def __call__(self) -> None:
        spent = time.thread_time() - self.start
        if spent > self.seconds * (1 - _LAST_SHARE):
            raise UndecidedError(f"the time of {self.seconds:g} s ran out; --seconds extends it")
        progress.report(int(spent), int(self.seconds), "seconds of the search")


def simplex_lorentz_degree(p: SimplexPolynomial, seconds: float) -> SimplexLorentzDegree:
    """Return the degree, a witness that there is none, or after `seconds` a lower bound."""
    clock, p = _Clock(seconds, time.thread_time()), p.reduce()
    lowest, index = min(zip(p.coefficients, p.indices, strict=True))
    if lowest >= 0:
        return SimplexLorentzDegree(p, p.degree)
    if witness := negative_near(p.form, index if p.degree else (1,) * p.dim):
        return SimplexLorentzDegree(p, None, witness)
    search, reason = _Search(p.form, index, clock), ""
    try:
        witness = search.run()
        if witness is None:
            index = search.negative_index
            return SimplexLorentzDegree(p, sum(index) + 1, None, index, _tree=search.tree)
    except UndecidedError as error:
        reason = str(error)
    if witness is None or witness.condition != "negative":
        witness = _negative_elsewhere(p.form, clock) or witness
    if witness is None:
        return SimplexLorentzDegree(p, None, None, search.negative_index, _open=reason)
    return SimplexLorentzDegree(p, None, witness)


class _Search:
    """Follows one dip until it is gone, then looks for any other at that degree."""

    def __init__(self, form: fmpq_mpoly, index: Index, clock: _Clock) -> None:
        core, self._monomial = forms.core_of(form)
        self._form, self._core = form, Coefficients(core, clock)
        self._index = tuple(a - m for a, m in zip(index, self._monomial, strict=True))
        self.tree: Tree | None = None

    @property
    def negative_index(self) -> Index:
        """The form's negative coefficient of the highest degree so far."""
        return tuple(map(int.__add__, self._index, self._monomial))

    def run(self) -> SimplexLorentzWitness | None:
        """Return a witness, or None once the degree is one above that of the negative index."""
        while True:
            top = None
            for bottom, is_negative in outlast(self._core, self._index):
                if not is_negative:
                    top = bottom
                    continue
                self._index = bottom
                if top is None and (witness := self._obstacle()):
                    return witness
            assert top is not None
            if (index := self._other_dip(top)) is None:
                return None
            self._index = index

    def _obstacle(self) -> SimplexLorentzWitness | None:
        index = self.negative_index
        bits, witness = sum(index).bit_length(), negative_near(self._form, index)
        if witness is None and bits > _SUSPICIOUS_BITS:
            witness = obstacle_near(self._form, index, self._core.tick)
        if witness is None and bits * 3 // 10 > (most := limits.SIMPLEX_LORENTZ_DIGITS):
            raise UndecidedError(
                f"the degree has over {most:,} digits, or there is a zero that was not recognised"
            )
        return witness

    def _other_dip(self, start: Index) -> Index | None:
        """Return a negative index at the degree of `start`, if there is one."""
        c, degree, most = self._core, sum(start), limits.SIMPLEX_LORENTZ_BOXES
        work = forms.elevation_work(c.form, degree)
        if can_elevate := work <= limits.SIMPLEX_ELEVATION_WORK:
            # Boxes get about the time that plain elevation would take.
            most = work // (10_000 + 300 * comb(c.degree + c.dim - 1, c.degree))
        found = cover(c, start, most)
        if isinstance(found, list):
            self.tree = found
            return None
        if found is None and not can_elevate:
            raise UndecidedError(f"a proof would pass the limit of {most:,} boxes")
        return found or forms.negative_term(c.form, degree, c.tick)


def _negative_elsewhere(form: fmpq_mpoly, clock: _Clock) -> SimplexLorentzWitness | None:
    """Return a negative value, which says more than a zero, if a short search finds one."""
    deadline = time.thread_time() + clock.seconds * _LAST_SHARE
    for found in islice(settle(form), _LAST_STEPS):
        if isinstance(found, tuple):
            common = lcm(*(int(w.q) for w in found))
            return negative_near(form, tuple(int(w * common) for w in found))
        if time.thread_time() > deadline:
            break
    return None
