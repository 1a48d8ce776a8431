"""The searches that settle whether a homogeneous polynomial is nonnegative on the simplex.

Each is a generator that yields None after a step of work, so that they can take turns, and yields
its finding if it reaches one. All arithmetic is exact.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, count, permutations
from math import comb
from random import Random

from flint import fmpq, fmpq_mpoly, fmpq_poly

from polypick.algebra.simplex import Index, multinomial, value_at
from polypick.limits import SIMPLEX_COEFFICIENTS

Point = tuple[fmpq, ...]
Split = tuple[int, int, fmpq]

_STARTS = 6
_FINEST_STEP = fmpq(1, 2**24)
_MOVES = 200
# A subdivision gives up when its open pieces hold this many terms, which bounds its memory.
_OPEN_TERMS = 1_000_000


@dataclass(frozen=True)
class Nonnegative:
    """The form is `square`² · `rest`, and `rest`, split and elevated, has no negative coefficient.

    `splits` lists the tree of pieces in preorder, with None for a leaf.
    """

    square: fmpq_mpoly
    rest: fmpq_mpoly
    elevation: int = 0
    splits: tuple[Split | None, ...] = (None,)


Steps = Iterator[Nonnegative | Point | None]


def settle(form: fmpq_mpoly) -> Steps:
    """Yield None while working, then a proof or a point with a negative value; or else just end."""
    for point in _lowest_control_points(form):
        if value_at(form, point) < 0:
            yield point
            return
    yield None
    # Without its repeated factors and its monomial, the form has fewer zeros to hide a sign.
    square, odd, core = _without_squares(form)
    searches = [_elevate(form), _subdivide(square, odd, core), _descend(core)]
    while searches:
        for search in list(searches):
            found = next(search, False)
            if isinstance(found, bool):
                searches.remove(search)
            elif found is None:
                yield None
            else:
                yield _moved_off_zeros(form, found) if isinstance(found, tuple) else found
                return


def _without_squares(form: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
    """Return s, a monomial m and c with form = s² · m · c."""
    monomial = form.term_content()
    square = form.context().constant(1)
    for factor, power in (form / monomial).factor_squarefree()[1]:
        square *= factor ** (power // 2)
    return square, monomial, form / (monomial * square**2)


def _moved_off_zeros(form: fmpq_mpoly, point: Point) -> Point:
    """Return a point where the form is negative, near one where its core is."""
    # The targets vary, since a zero of the square may hold a whole line through the point.
    moved, attempt, draws = point, 0, Random(0)
    while value_at(form, moved) >= 0:
        attempt += 1
        target = [fmpq(draws.randint(1, max(1, attempt - 8))) for _ in point]
        share = fmpq(1, 2**attempt)
        moved = tuple(
            (1 - share) * w + share * x / sum(target) for w, x in zip(point, target, strict=True)
        )
    return moved


def _negative_coefficients(form: fmpq_mpoly) -> list[tuple[fmpq, Index]]:
    """Return the negative Bernstein coefficients, with their indices."""
    terms = enumerate(form.coeffs())
    negative = ((c, tuple(map(int, form.monomial(place)))) for place, c in terms if c < 0)
    return [(c / multinomial(index), index) for c, index in negative]


def _lowest_control_points(form: fmpq_mpoly) -> list[Point]:
    lowest = heapq.nsmallest(_STARTS, _negative_coefficients(form))
    return [_control_point(index) for _, index in lowest]


def _control_point(index: Index) -> Point:
    shares = index if any(index) else (1,) * len(index)
    return tuple(fmpq(a, sum(shares)) for a in shares)


def _elevate(form: fmpq_mpoly) -> Steps:
    """Multiply by powers of Σ w, which ends for a positive form (Pólya 1928)."""
    context, degree = form.context(), int(form.total_degree())
    dim, total = context.nvars(), sum(context.gens())
    elevated = form
    for elevation in count(1):
        if comb(degree + elevation + dim - 1, dim - 1) > SIMPLEX_COEFFICIENTS:
            return
        elevated *= total
        is_done = all(c > 0 for c in elevated.coeffs())
        yield Nonnegative(context.constant(1), form, elevation) if is_done else None


def _descend(form: fmpq_mpoly) -> Steps:
    """Move weight between pairs of variables while the value falls, from several starts."""
    dim = form.context().nvars()
    for point in [*_lowest_control_points(form), _control_point((1,) * dim)]:
        value, step = value_at(form, point), fmpq(1, 4)
        for _ in range(_MOVES):
            before = value
            for i, j in permutations(range(dim), 2):
                if share := min(step, point[i]):
                    trial = tuple(w + share * ((m == j) - (m == i)) for m, w in enumerate(point))
                    if (lower := value_at(form, trial)) < value:
                        point, value = trial, lower
                if j == (i + 1) % dim:
                    yield point if value < 0 else None
            if value == before and (step := step / 2) < _FINEST_STEP:
                break


@dataclass
class _Piece:
    split: Split | None = None
    halves: list[_Piece] = field(default_factory=list)


def _subdivide(square: fmpq_mpoly, monomial: fmpq_mpoly, core: fmpq_mpoly) -> Steps:
    """Split the piece with the lowest coefficient until none is negative, or a value is."""
    dim, root, order = core.context().nvars(), _Piece(), count()
    fresh = [(root, core, [tuple(fmpq(i == j) for j in range(dim)) for i in range(dim)])]
    waiting: list[tuple[fmpq, int, Index, _Piece, fmpq_mpoly, list[Point]]] = []
    while len(waiting) * max(len(core), 100) < _OPEN_TERMS:
        for piece, form, corners in fresh:
            if negative := _negative_coefficients(form):
                lowest, index = min(negative)
                at_corners = [a for _, a in negative if max(a) == sum(a)]
                shares = _control_point((*at_corners, index)[0])
                if value_at(form, shares) < 0:
                    yield _mixture(shares, corners)
                    return
                heapq.heappush(waiting, (lowest, next(order), index, piece, form, corners))
        if not waiting:
            yield Nonnegative(square, monomial * core, 0, _preorder(root))
            return
        yield None
        _, _, index, piece, form, corners = heapq.heappop(waiting)
        i, j, share = piece.split = _choose_split(form, index, corners)
        piece.halves = [_Piece(), _Piece()]
        fresh = [
            (piece.halves[0], *_with_corner_moved(form, corners, i, j, share)),
            (piece.halves[1], *_with_corner_moved(form, corners, j, i, 1 - share)),
        ]


def _choose_split(form: fmpq_mpoly, index: Index, corners: list[Point]) -> Split:
    """Return the longest edge that bears on a coefficient, cut at a rational zero or in half."""

    def length(edge: tuple[int, int]) -> fmpq:
        return sum(((a - b) ** 2 for a, b in zip(*(corners[m] for m in edge), strict=True)), fmpq())

    i, j = max(combinations([m for m, a in enumerate(index) if a], 2), key=length)
    degree = sum(index)
    on_edge = [
        form[tuple((degree - a) * (m == i) + a * (m == j) for m in range(len(index)))]
        for a in range(degree + 1)
    ]
    edge = fmpq_poly(on_edge)
    # Only a corner can touch a zero: around one inside an edge, some coefficient stays negative.
    ratios = [root for root, _ in edge.gcd(edge.derivative()).roots() if root > 0] if edge else []
    return i, j, ratios[0] / (1 + ratios[0]) if ratios else fmpq(1, 2)


def _with_corner_moved(
    form: fmpq_mpoly, corners: list[Point], i: int, j: int, share: fmpq
) -> tuple[fmpq_mpoly, list[Point]]:
    """Return the form and corners of the piece with corner i moved a share of the way to j."""
    # Taylor's formula along the edge; FLINT's own composition takes minutes at a high degree.
    result, slope, weight = form, form, form.context().gen(i)
    for order in range(1, int(form.total_degree()) + 1):
        slope = (slope.derivative(j) - slope.derivative(i)) * (share / order)
        result = result + slope * weight**order
    moved = _mixture((1 - share, share), [corners[i], corners[j]])
    return result, [*corners[:i], moved, *corners[i + 1 :]]


def _mixture(shares: Point, points: list[Point]) -> Point:
    return tuple(
        sum((s * x for s, x in zip(shares, column, strict=True)), fmpq())
        for column in zip(*points, strict=True)
    )


def _preorder(root: _Piece) -> tuple[Split | None, ...]:
    splits, stack = [], [root]
    while stack:
        piece = stack.pop()
        splits.append(piece.split)
        stack += reversed(piece.halves)
    return tuple(splits)
