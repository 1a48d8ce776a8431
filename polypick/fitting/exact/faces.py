"""The faces of the model at degrees 2 and 3, and the points on each where a maximum can be."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from flint import fmpq_mpoly, fmpq_poly, fmpz_poly

from polypick.algebra.algebraic import Real, minimal_root
from polypick.algebra.factors import irreducible_factors
from polypick.algebra.numbers import to_fraction
from polypick.algebra.roots import rational_polynomial_roots
from polypick.caching import cached_property
from polypick.errors import UndecidedError
from polypick.fitting.exact.elimination import Projection
from polypick.fitting.exact.score import RING, LogLikelihood, Rows, in_first

# The model is a segment at degree 2 and a quadrilateral at degree 3 (Guillotte and Perron 2016,
# Proposition 4.2 and Theorem 4.3). Each constraint is a + b·c ≥ 0, given as (a, *b).
CONSTRAINTS: dict[int, dict[str, tuple[int, ...]]] = {
    2: {"c(0, 0; h) = 0": (0, 1), "A'(0) = -1": (2, -1), "A'(1) = 1": (2, -1)},
    3: {
        "c(0, 1; h) = 0": (0, 1, 0),
        "c(1, 1; h) = 0": (0, 0, 1),
        "A'(0) = -1": (6, -2, -1),
        "A'(1) = 1": (6, -1, -2),
    },
}
_VERTICES: dict[int, list[tuple[int, ...]]] = {2: [(0,), (2,)], 3: [(0, 0), (3, 0), (2, 2), (0, 3)]}
_LARGEST = 3


def slacks(h: Sequence[Any]) -> dict[str, Any]:
    """Return by how much each constraint holds, in any kind of number."""
    return {
        name: sum((b * c for b, c in zip(slopes, h, strict=True)), a)
        for name, (a, *slopes) in CONSTRAINTS[len(h) + 1].items()
    }


class Face(NamedTuple):
    """A vertex, an edge, or the inside of the quadrilateral."""

    origin: tuple[int, ...]
    directions: tuple[tuple[int, ...], ...] = ()

    def at(self, place: Sequence[Any]) -> tuple[Any, ...]:
        """Return the coefficients of h at a place on the face, in any kind of number."""
        steps = list(zip(self.directions, place, strict=True))
        return tuple(
            sum((x * d[j] for d, x in steps if d[j]), start) for j, start in enumerate(self.origin)
        )

    @property
    def constraints(self) -> tuple[str, ...]:
        """The names of those that hold with equality on the whole face."""
        inside = self.at([Fraction(1, 2)] * len(self.directions))
        return tuple(name for name, slack in slacks(inside).items() if slack == 0)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A point that may be the maximiser. In the plane, it may not even be in the model."""

    face: Face
    place: tuple[Real, ...] = ()

    @cached_property
    def h(self) -> tuple[Real, ...]:
        """The Bernstein coefficients of h."""
        return tuple(Fraction(c) if isinstance(c, int) else c for c in self.face.at(self.place))


def candidates(rows: Rows, degree: int) -> tuple[list[Candidate], int | None]:
    """Return points that include every maximiser, lower faces first, and the count of solutions."""
    corners = _VERTICES[degree]
    found = [Candidate(Face(corner)) for corner in corners]
    ends = zip(corners, corners[1:] + corners[:1] * (degree - 2), strict=False)
    edges = [Face(p, (tuple(b - a for a, b in zip(p, q, strict=True)),)) for p, q in ends]
    for edge in edges:
        score = LogLikelihood.of(rows, edge.at(RING.gens()[:1])).score(0)
        factors = irreducible_factors(in_first(score).numer())
        found += [Candidate(edge, (root,)) for root in _roots(factors, 1)]
    if degree == 2:
        # Each g is a simple pole of the score, so none of these roots is a zero of a density.
        return found, sum(f.degree() for f, _ in factors)

    c0, c1 = RING.gens()
    first = Projection(LogLikelihood.of(rows, (c0, c1)))
    if first.curve and any(_meets(first.curve, edge) for edge in edges):
        raise UndecidedError(
            "the likelihood is constant along a whole segment of critical points in the model, "
            "so its maximiser may not be isolated; use --global for the value of the maximum"
        )
    firsts = seconds = list(_roots(first.factors, _LARGEST))
    if firsts and not is_symmetric(rows):
        seconds = list(_roots(Projection(LogLikelihood.of(rows, (c1, c0))).factors, _LARGEST))
    plane = Face((0, 0), ((1, 0), (0, 1)))
    return found + [Candidate(plane, pair) for pair in product(firsts, seconds)], first.count()


def is_symmetric(rows: Rows) -> bool:
    """Return whether exchanging the columns leaves the sample as it is."""
    return all(rows[row[::-1]] == repeats for row, repeats in rows.items())


def _roots(factors: Iterable[tuple[fmpz_poly, int]], top: int) -> Iterator[Real]:
    """Yield the roots of irreducible polynomials between 0 and `top`."""
    for whole, _ in factors:
        f = fmpq_poly(whole)
        for root in rational_polynomial_roots(f(fmpq_poly([0, top]))):
            if f.degree() == 1:
                yield to_fraction(-f[0] / f[1])
            else:
                yield minimal_root(f, top * root.low, top * root.high)


def _meets(curve: fmpq_mpoly, edge: Face) -> bool:
    """Return whether a curve meets an edge, its ends included."""
    p = in_first(curve.compose(*(RING.constant(0) + c for c in edge.at(RING.gens()[:1]))))
    return p(0) * p(1) == 0 or bool(rational_polynomial_roots(p))
