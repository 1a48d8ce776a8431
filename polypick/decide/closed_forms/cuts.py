"""Where a factor vanishes in a cell, so that the cell can be cut there."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from flint import fmpq_mpoly, fmpq_poly

from polypick.algebra.numbers import to_fraction
from polypick.algebra.roots import rational_polynomial_roots
from polypick.certificates.check.closed_form.functions import HALF, Unproved
from polypick.certificates.check.closed_form.quotient import Quotient, collected, slots
from polypick.certificates.check.closed_form.signs import Cell, Prover
from polypick.certificates.check.closed_form.tower import ZERO
from polypick.certificates.check.terms import BOUND, Term, substituted
from polypick.decide.closed_forms.points import bounds, sign_at, simple
from polypick.formulas.term_polynomials import polynomial_term

_NARROWINGS = 12


def is_algebraic(prover: Prover, f: fmpq_mpoly) -> bool:
    """Return whether f is a polynomial in one variable, with algebraic coefficients."""
    return [a.kind for a in prover.atoms_in(f) if not prover.is_algebraic(a)] == ["variable"]


def root_inside(prover: Prover, f: fmpq_mpoly, cell: Cell) -> Term | None:
    """Return a root of f, as a polynomial in the last variable, that lies in its range.

    If the answer depends on the variables before, `NoSign` says on which factor.
    """
    name, low, high = cell[-1]
    if any(name in prover.atoms[i].variables for i in prover.functions_in(f)):
        return None
    for root in _roots(prover, f, cell):
        above = low is None or prover.sign(root - low, True, cell) > 0
        if above and (high is None or prover.sign(high - root, True, cell) > 0):
            return prover.term(root)
    return None


def _roots(prover: Prover, f: fmpq_mpoly, cell: Cell) -> Iterator[Quotient]:
    name = cell[-1].name
    [slot] = slots(prover.names[name].top)
    by_power = {m.get(slot, 0): Quotient(c) for m, c in collected(f, [slot])}
    c, b, a = (by_power.get(j, ZERO) for j in range(3))
    if max(by_power) > 1 and is_algebraic(prover, f):
        ends = [
            x and bounds(prover.term(x)) for x in cell[-1][1:] if isinstance(x, Quotient | None)
        ]
        for term in _real_roots(prover.norm(f), slot, is_t=name == "t"):
            near = bounds(term, 512)
            if (ends[0] and near.high < ends[0].low) or (ends[1] and near.low > ends[1].high):
                continue
            # The norm has the conjugates' roots too.
            if not sign_at(substituted(prover.term(Quotient(f)), {name: term}), {name: near.low}):
                yield prover.build(term)
    elif max(by_power) == 2 and prover.sign(a):
        if prover.sign(discriminant := b * b - Quotient(4) * a * c) >= 0:
            root = prover.power(discriminant, Quotient(HALF))
            yield from ((x - b) / (a + a) for x in (-root, root))
    elif max(by_power) <= 2 and prover.sign(b):
        yield -c / b


def _real_roots(p: fmpq_mpoly, slot: int, is_t: bool) -> Iterator[Term]:
    coefficients = {int(powers[slot]): c for powers, c in p.terms()}
    whole = fmpq_poly([coefficients.get(j, 0) for j in range(max(coefficients, default=0) + 1)])
    for f, _ in whole.factor()[1]:
        power = list(map(to_fraction, f.coeffs()))
        if f.degree() == 1:
            yield -power[0] / power[1]
            continue
        reach = 2 + int(max(map(abs, power)) / abs(power[-1]))
        F = polynomial_term(power, BOUND)
        start, width = (0, 1) if is_t else (-reach, 2 * reach)
        for root in rational_polynomial_roots(f(fmpq_poly([start, width]))):
            if found := zero_between(F, *(start + width * x for x in (root.low, root.high))):
                yield found


def zero_between(F: Term, low: Fraction, high: Fraction) -> Term | None:
    """Return a simple or a rational zero of a function of BOUND that changes its sign."""
    start = sign_at(F, {BOUND: low})
    for rounds in range(_NARROWINGS):
        for _ in range(16 << rounds // 2):
            middle = simple(low, high)
            if not (sign := sign_at(F, {BOUND: middle})):
                return middle
            low, high = (middle, high) if sign == start else (low, middle)
        with suppress(Unproved):
            if bounds(term := ("zero", F, low, high)).width < Fraction(1, 2**200):
                return term
    return None
