"""Proofs that there is no Lorentz degree, guessed from a coefficient that stays negative.

As the degree grows, its index α points ever more closely at the cause. The entries that stay small
name a face, and the others a point inside it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import count, islice

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_mat

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.numbers import to_fmpq
from polypick.algebra.roots import rational_polynomial_roots
from polypick.algebra.simplex import value_at
from polypick.certificates.check.simplex_lorentz.forms import Index, along, divides, layers
from polypick.decide.positivity import SignChart
from polypick.decide.simplex.lorentz.witness import SimplexLorentzWitness as Witness
from polypick.decide.simplex.lorentz.witness import at_point, at_root

_LINES = 12
_FIELD_DEGREES = (2, 4, 8, 16)
# Lattice reduction is tried with this many bits of the point.
_LEAST_BITS, _MOST_BITS = 64, 2048


def negative_near(form: fmpq_mpoly, index: Index) -> Witness | None:
    """Return a simple point with a negative value, if the index points at one."""
    if form(*index) >= 0:
        return None
    values = ((point, value_at(form, point)) for point in _roundings(index))
    return next(at_point(point, value) for point, value in values if value < 0)


def obstacle_near(form: fmpq_mpoly, index: Index, tick: Callable[[], None]) -> Witness | None:
    """Return a point inside a face where the form, or one of its lowest layers, is not positive."""
    falling = sorted((i for i, a in enumerate(index) if a), key=index.__getitem__, reverse=True)
    candidates = []
    for size in range(len(falling), 0, -1):
        tick()
        on_face = tuple(a if i in falling[:size] else 0 for i, a in enumerate(index))
        found = layers(form, falling[:size])
        least: list[Index] = []
        for power in sorted((a for a in found if divides(a, index)), key=sum):
            if not any(divides(a, power) for a in least):
                least.append(power)
                if min(found[power].values()) < 0:
                    candidates.append((form.context().from_dict(found[power]), on_face, power))
    for guess in (_rational, _on_lines, _algebraic):
        for layer, on_face, power in candidates:
            for witness in guess(layer, on_face, power):
                tick()
                if witness is not None:
                    return witness
    return None


def _roundings(index: Index) -> Iterator[list[fmpq]]:
    """Yield points of the simplex ever nearer to the index's own, which is the last."""
    total, largest = sum(index), index.index(max(index))
    seen: list[fmpq] = []
    for step in count(1):
        bound = 2 ** (step if step <= 8 else 2 ** (step - 5))
        point = [to_fmpq(Fraction(a, total).limit_denominator(bound)) for a in index]
        point[largest] += 1 - sum(point)
        if point != seen and point[largest] > 0:
            yield (seen := point)
        if bound >= total:
            return


def _inside(index: Index) -> Iterator[list[fmpq]]:
    """Yield the roundings that stay inside the index's face."""
    return (p for p in _roundings(index) if all(w or not a for w, a in zip(p, index, strict=True)))


def _rational(layer: fmpq_mpoly, index: Index, power: Index) -> Iterator[Witness | None]:
    for point in _inside(index):
        value = value_at(layer, point)
        yield at_point(point, value, power) if value <= 0 else None


def _on_lines(layer: fmpq_mpoly, index: Index, power: Index) -> Iterator[Witness | None]:
    """Trade one weight against the largest. Such a line crosses the zeros of a squared factor."""
    j = index.index(max(index))
    simple = [p for p in islice(_inside(index), _LINES) if max(w.q for w in p) < 2**64]
    for point in simple:
        for i in (i for i, a in enumerate(index) if a and i != j):
            curve, both = [fmpq_poly([w]) for w in point], point[i] + point[j]
            curve[i], curve[j] = fmpq_poly([0, both]), fmpq_poly([both, -both])
            chart = SignChart(along(layer, curve))
            s: Fraction | AlgebraicNumber | None = chart.negative_point()
            s = chart.interior_zero() if s in (None, 0, 1) else s
            yield None if s is None else _on_curve(layer, curve, s, power)


def _algebraic(layer: fmpq_mpoly, index: Index, power: Index) -> Iterator[Witness | None]:
    """Recognise an isolated zero: a mixture s of its weights, then each as a polynomial in s."""
    total = sum(index)
    # A flat zero is known to only half as many digits as the degree has.
    bits = min(total.bit_length() * 2 // 5, _MOST_BITS)
    height = abs(layer(*index)) / total ** int(layer.total_degree())
    if bits < _LEAST_BITS or height * 2**bits > max(map(abs, layer.coeffs())):
        return
    point = [fmpq((a << 2 * bits) // total, 4**bits) for a in index]
    s = sum((w * (i * i + 1) for i, w in enumerate(point)), fmpq()) / (len(point) ** 2 + 1)
    for degree in _FIELD_DEGREES:
        yield None
        relation = fmpq_poly(_relation([s**k for k in range(degree + 1)], bits))
        factors = [factor for factor, _ in relation.factor()[1]]
        if not factors:
            continue
        factor = min(factors, key=lambda f: abs(f(s)))
        powers, curve = [s**k for k in range(factor.degree())], []
        for w in point:
            yield None
            scale, *rest = _relation([w, *powers], bits)
            curve.append(fmpq_poly(rest) / -(scale or 1))
        if sum(curve) == 1 and (along(layer, curve) % factor).is_zero():
            for root in rational_polynomial_roots(factor):
                if all(bool(w) == bool(a) for w, a in zip(curve, index, strict=True)):
                    yield _on_curve(layer, curve, root.simplify(), power)


def _relation(numbers: Sequence[fmpq], bits: int) -> list[int]:
    """Return small whole numbers whose combination of the numbers is nearly zero."""
    rows = [
        [*(int(i == j) for j in range(len(numbers))), (x * 2**bits).floor()]
        for i, x in enumerate(numbers)
    ]
    return list(map(int, fmpz_mat(rows).lll().tolist()[0][:-1]))


def _on_curve(
    layer: fmpq_mpoly, curve: list[fmpq_poly], s: Fraction | AlgebraicNumber, power: Index
) -> Witness | None:
    """Return the witness at s, where the layer is not positive, if that is inside the face."""
    if isinstance(s, Fraction):
        point = [w(to_fmpq(s)) for w in curve]
        is_inside = all(x > 0 or not w for w, x in zip(curve, point, strict=True))
        return at_point(point, value_at(layer, point), power) if is_inside else None
    return at_root(curve, s, power)
