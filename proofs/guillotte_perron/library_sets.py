"""Tests of polypick's sets, on both sides: members on the boundary, and near misses beyond it."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations, pairwise, product
from math import isqrt
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly
from sympy import sqrt

from polypick.algebra import minorant
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import to_fmpq, to_sympy
from polypick.decide import lorentz, membership, spaces
from polypick.decide.lukacs import form as lukacs
from polypick.decide.regions import region
from polypick.errors import NotPickandsError
from polypick.models import pickands as models
from polypick.models import piecewise
from polypick.proofs.claims import require

from . import reference
from .library import HIGH_DEGREES, bernstein, library_test, require_equal
from .reference import TINY, T, fraction, fractions, moments, pickands

Case = tuple[str, fmpq_poly, bool]
"""A description, a polynomial, and whether it is in the set, which is known by construction."""

_MARGINS = {"just inside": TINY, "on the boundary": fmpq(0), "just outside": -TINY}


def _dip(m: int, height: fmpq) -> tuple[fmpq, fmpq_poly]:
    """Return a point z inside (0, 1), and an h of degree m with the sign of (t − z)² + height."""
    z = fmpq(5 * m % 22 + 1, 23)
    return z, ((T - z) ** 2 + height) * (1 + T ** (m - 2))


def _signed(m: int) -> Iterator[Case]:
    """Yield polynomials of degree m that are barely nonnegative on [0, 1], or barely not."""
    for name, margin in _MARGINS.items():
        shapes = {"everywhere": margin + 0 * T}
        if m >= 1:
            rest = 1 + T ** (m - 1)
            shapes = {"at 0": (T + margin) * rest, "at 1": (1 - T + margin) * rest}
        if m >= 2:
            shapes["inside"] = _dip(m, margin)[1]
        for place, h in shapes.items():
            yield f"h ≥ 0 {name} {place}", h, margin >= 0


def _candidates(degree: int) -> Iterator[Case]:
    """Yield polynomials A that barely meet each condition of Proposition 3.2, or barely fail."""
    m = degree - 2
    if m == 0:
        yield from (("A = 1", T**0, True), ("a rising line", 1 + TINY * T, False))
    for name, h, member in _signed(m):
        yield name, pickands(h / max(moments(h)) if m else h), member
    for end, side in enumerate((1 - T, T)):
        h = 1 + side**m
        for name, margin in _MARGINS.items():
            yield (
                f"the slope {name} at {end}",
                pickands(h * (1 - margin) / max(moments(h))),
                margin >= 0,
            )
        for shift in (TINY, -TINY):
            yield f"A({end}) just off 1", pickands(h / 4) + shift * side, False


def _accepts(model: Callable[..., Any], *arguments: Any) -> bool:
    try:
        model(*arguments)
    except NotPickandsError:
        return False
    return True


@library_test(membership, "check", HIGH_DEGREES)
def check_decides(check: Any, degree: int) -> None:
    for name, A, member in _candidates(degree):
        result = check(bernstein(A))
        require_equal(f"the verdict with {name}", (result.pickands, bool(result)), (member, member))
        if not member:
            slope, h = A.derivative(), A.derivative().derivative()
            condition, point = result.witness.condition, to_fmpq(result.witness.t)
            value = {"endpoint": A, "slope": slope, "convexity": h}[condition](point)
            fails = {"endpoint": value != 1, "slope": abs(value) > 1, "convexity": value < 0}
            require(
                0 <= point <= 1 and fails[condition] and fraction(value) == result.witness.value,
                f"the witness with {name} is false",
            )


@library_test(membership, "check", (4, 7))
def check_decides_with_surds(check: Any, degree: int) -> None:
    for name, margin in list(_MARGINS.items())[1:]:
        # The parts of h = ((t − 1/√2)² + margin)(1 + t^(degree − 4))/2 without and with √2.
        rest = (1 + T ** (degree - 4)) / 2
        rational, surd = pickands((T**2 + fmpq(1, 2) + margin) * rest), pickands(-T * rest) - 1
        verdict = check(bernstein(rational) + bernstein(surd) * sqrt(2)).pickands
        require_equal(f"the verdict with h ≥ 0 {name} at 1/√2", verdict, margin >= 0)


@library_test(models, "PolynomialPickands", HIGH_DEGREES)
def models_are_pickands(model: Any, degree: int) -> None:
    for name, A, member in _candidates(degree):
        require_equal(f"the verdict with {name}", _accepts(model, bernstein(A)), member)


@library_test(lukacs, "lukacs", (2, 3, 4, 5, 6, 7, 10, 13, 20))
def lukacs_forms(find: Any, degree: int) -> None:
    # Square roots of tiny numbers are slow, and the boundary is the harder case.
    cases = [case for case in _signed(degree - 2) if "just inside" not in case[0]]
    for name, h, member in [*cases, ("h > 0", 3 + T ** (degree - 2), True)]:
        form = find(bernstein(pickands(h)), of_pickands=True, m=degree - 2)
        require_equal(f"the verdict with {name}", form.nonnegative, member)
        if member:
            error = reference.lukacs_form([_to_30_digits(x) for x in form.theta]) - h
            largest = max(map(abs, reference.coefficients(error, degree - 2)))
            require(largest < 10**6 * TINY, f"P and Q do not give back the h with {name}")


def _to_30_digits(x: Any) -> fmpq:
    return to_fmpq(x.midpoint if isinstance(x, Enclosure) else Fraction(str(to_sympy(x).n(30))))


@library_test(spaces, "ellipsoids")
def two_ellipsoids(ellipsoids: Any, degree: int) -> None:
    space, m = ellipsoids(degree), degree - 2
    # With P or Q large at one end, each ellipsoid is in turn the one that binds.
    for large in {0, m // 2, m}:
        theta = [x + 9 * m * (k == large) for k, x in enumerate(reference.mixed_signs(m))]
        slopes, row = moments(reference.lukacs_form(theta)), fmpq_mat([theta])
        for side, matrix in enumerate((space.M0, space.M1)):
            form = row * fmpq_mat([list(map(to_fmpq, line)) for line in matrix]) * row.transpose()
            require_equal(f"θᵀM{side}θ", form[0, 0], slopes[side])
        steps = isqrt(int((1 / (max(slopes) * TINY**2)).floor()))
        for name, scale in (("inside", steps * TINY), ("outside", (steps + 1) * TINY)):
            found = space.contains(fractions(x * scale for x in theta))
            require_equal(f"the verdict on a θ just {name}", found, name == "inside")
    if m == 0:
        require_equal("the verdict on θ = √2", space.contains([sqrt(2)]), True)


def _vertices(m: int) -> list[list[fmpq]]:
    """Return every solution of (4.2) and (4.3) at which m + 1 independent conditions are tight."""
    units = [[fmpq(int(j == k)) for k in range(m + 1)] for j in range(m + 1)]
    weights = [moments(reference.from_coefficients(unit)) for unit in units]
    found = [{}, *({j: 1 / max(weights[j])} for j in range(m + 1))]
    for i, j in combinations(range(m + 1), 2):
        both = fmpq_mat([weights[i], weights[j]]).transpose().solve(fmpq_mat([[1], [1]])).entries()
        if min(both) > 0:
            found.append({i: both[0], j: both[1]})
    return [[vertex.get(k, fmpq(0)) for k in range(m + 1)] for vertex in found]


def _near_facets(m: int) -> Iterator[tuple[str, list[fmpq], bool]]:
    """Yield coefficients of h on each facet of the polytope, and just beyond it."""
    for name, margin in list(_MARGINS.items())[1:]:
        for j in range(m + 1) if m < 12 else (0, 1, m // 3, m // 2, m - 1, m):
            c = [margin if k == j else fmpq(1) for k in range(m + 1)]
            yield f"c({j}) ≥ 0 {name}", c, margin >= 0
        for end in (0, 1):
            c = [fmpq(1 + (k == end * m)) for k in range(m + 1)]
            scale = (1 - margin) / max(moments(reference.from_coefficients(c)))
            yield f"the slope {name} at {end}", [x * scale for x in c], margin >= 0


@library_test(spaces, "polytope")
def polytope_is_whole(polytope: Any, degree: int) -> None:
    space, m = polytope(degree), degree - 2
    found, right = space.vertices, set(map(fractions, _vertices(m)))
    require_equal("the number of vertices", len(found), len(right))
    require(set(found) == right, "a vertex is wrong")
    rows = fmpq_mat([[*map(to_fmpq, a), -to_fmpq(bound)] for a, bound in space.inequalities])
    for name, c, member in _near_facets(m):
        require_equal(f"the verdict with {name}", space.contains(fractions(c)), member)
        meets_all = max((rows * fmpq_mat([[x] for x in [*c, fmpq(1)]])).entries()) <= 0
        require_equal(f"the verdict of the inequalities with {name}", meets_all, member)


def _polygons(degree: int) -> Iterator[Case]:
    """Yield polynomials whose control polygons are barely Pickands functions, or barely not."""
    for name, c, member in _near_facets(degree - 2):
        yield name, pickands(reference.from_coefficients(c)), member
    for (end, side), shift in product(enumerate((1 - T, T)), (TINY, -TINY)):
        yield f"A({end}) just off 1", pickands(1 + 0 * T) + shift * side, False


@library_test(membership, "in_submodel", HIGH_DEGREES)
def submodel_decided(in_submodel: Any, degree: int) -> None:
    for name, A, member in _polygons(degree):
        require_equal(f"the verdict with {name}", in_submodel(bernstein(A), degree), member)
    too_high = bernstein(pickands(T ** (degree - 2)))
    require_equal("the verdict one degree too low", in_submodel(too_high, degree - 1), False)


@library_test(piecewise, "PiecewiseLinearPickands", (2, 3, 4, 5, 8, 13, 20))
def polygons_are_pickands(model: Any, degree: int) -> None:
    knots = [Fraction(k, degree) for k in range(degree + 1)]
    for name, A, member in _polygons(degree):
        values = fractions(reference.coefficients(A, degree))
        require_equal(f"the verdict with {name}", _accepts(model, knots, values), member)


def _around_the_gap(degree: int) -> Iterator[tuple[str, fmpq_poly, int | None, fmpq | None]]:
    """Yield Pickands functions, each with the Lorentz degree of h or else a zero of h inside."""
    m = degree - 2
    shapes: list[tuple[str, fmpq_poly, fmpq | None]]
    shapes = [("a positive h", 1 + T**m, None), ("h = 0 at 0", T**m, None)]
    if m >= 2:
        root, touching = _dip(m, fmpq(0))
        shapes += [("h = 0 inside", touching, root), ("a dip", _dip(m, fmpq(1, 9 * m))[1], None)]
    if m >= 5:
        shapes.append(
            (
                "a dip and h = 0 at both ends",
                T * (1 - T) ** 2 * _dip(m - 3, fmpq(1, 9 * m))[1],
                None,
            )
        )
    for name, h, zero in shapes:
        least = reference.lorentz_degree(h) if zero is None else None
        yield name, pickands(h / max(moments(h))), least, zero


@library_test(lorentz, "lorentz_degree")
def lorentz_degrees(lorentz_degree: Any, degree: int) -> None:
    cases = [(name, A, least) for name, A, least, _ in _around_the_gap(degree)]
    cases += [(name, pickands(h), None) for name, h, member in _signed(degree - 2) if not member]
    for name, A, least in cases:
        of_A = lorentz_degree(bernstein(A), of_pickands=True)
        of_h = lorentz_degree(bernstein(A.derivative().derivative()))
        require_equal(f"the answer with {name}", (of_A.degree, of_h.degree), (least, least))
        if least is not None and least > degree - 2:
            below = reference.coefficients(A.derivative().derivative(), least - 1)
            require(below[of_A.negative_index] < 0, f"the witness with {name} is false")


@library_test(membership, "check")
def gap_found(check: Any, degree: int) -> None:
    require_equal("the least submodel degree of A = 1", check(bernstein(T**0)).submodel_degree, 1)
    for name, A, least, zero in _around_the_gap(degree):
        result = check(bernstein(A))
        # The zero comes first: if it is missed, the search for a degree has no end.
        require_equal(f"the zero with {name}", result.gap_zero, zero and fraction(zero))
        right = None if least is None else least + 2
        require_equal(f"the least submodel degree with {name}", result.submodel_degree, right)


@library_test(membership, "in_submodel")
def submodels_nested(in_submodel: Any, degree: int) -> None:
    for name, A, least, _ in _around_the_gap(degree):
        for k in (degree, 250) if least is None else (least + 1, least + 2, least + 3, 250):
            right = least is not None and k >= least + 2
            require_equal(f"the verdict in A_{k}⁺ with {name}", in_submodel(bernstein(A), k), right)


@library_test(region, "region", (4, 5, 6, 9, 20))
def family_regions(find: Any, degree: int) -> None:
    j = (
        degree - 1
    ) // 2  # by the Lorentz degree, the family is in A_degree⁺ for (1 + β)/(2 − β) ≤ j
    for submodel, high in ((None, Fraction(2)), (degree, Fraction(2 * j - 1, j + 1))):
        found = find("1 - t(1-t)(1 - b t(1-t))", submodel=submodel)
        ends = (Fraction(-1), 1), (high, -1)
        for (name, margin), (end, inward) in product(_MARGINS.items(), ends):
            inside = end + inward * fraction(margin) in found
            require_equal(f"the verdict on β {name} at {end}", inside, margin >= 0)


@library_test(minorant, "convex_minorant")
def minorant_is_greatest(convex_minorant: Any, degree: int) -> None:
    points = [
        (Fraction(k), Fraction((2 * k - degree) ** 2 + 9 * (k * k % 7))) for k in range(degree + 1)
    ]
    corners = convex_minorant(points)
    # Chords between the points that have no point below their line make the greatest minorant.
    require_equal("the pair of ends", (corners[0], corners[-1]), (points[0], points[-1]))
    require(set(corners) <= set(points), "a corner is not one of the points")
    for ((x0, y0), (x1, y1)), (x, y) in product(pairwise(corners), points):
        require((y - y0) * (x1 - x0) >= (y1 - y0) * (x - x0), f"the point at {x} is below a chord")
