"""The exact region of a family that is affine in its one parameter.

Each condition on A = (U + bV)/D is then linear in b. So the region is an interval: it holds what
lies between its ends, and at each end some condition is about to fail.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import perm
from typing import NamedTuple

from flint import fmpz, fmpz_poly

from polypick.certificates.check.region import RegionClaim
from polypick.certificates.check.terms import Term, variables
from polypick.certificates.export.coq import search
from polypick.certificates.export.coq.formulas import Pencil, slope, write
from polypick.certificates.export.coq.script import (
    Script,
    by_test,
    identifier,
    integer,
    natural,
    positive,
    rationals,
    real,
)
from polypick.errors import InputError

# (U, V) asks that U + bV ≥ 0 on [0, 1].
_Constraint = tuple[fmpz_poly, fmpz_poly]
_Pair = tuple[int, int]
_OTHER_WAYS = "; --certificate and --latex would work"


class _Interval(NamedTuple):
    low: Fraction | None = None
    high: Fraction | None = None


def require_scope(A: Term, names: tuple[str, ...], degree: int | None) -> Pencil:
    """Return a family as a pencil, or say why its region has no export."""
    write(A)
    if len(names) > 1:
        raise InputError(
            f"a Coq export of a region takes one parameter, not {len(names)}{_OTHER_WAYS}"
        )
    if not _is_affine(A):
        raise InputError(
            f"a Coq export of a region needs a formula that is affine in {names[0]} as it is "
            f"written, with {names[0]} in no divisor, power or product with itself{_OTHER_WAYS}"
        )
    pencil = Pencil.of(A, names[0])
    if search.has_zero(pencil.divisor):
        raise InputError(
            f"a Coq export of a region needs divisors with no zero on [0, 1]{_OTHER_WAYS}"
        )
    if degree is not None and pencil.divisor.degree() > 0:
        raise InputError(
            f"a Coq export at one degree needs a formula with no t in a divisor{_OTHER_WAYS}"
        )
    return pencil


def region(claim: RegionClaim) -> str:
    """Return a proof that the family has its property exactly on the interval."""
    if not claim.is_exact:
        raise InputError(
            "a Coq export of a region states all of it, and these conditions are only sufficient; "
            "export the answer of region itself"
        )
    pencil = require_scope(claim.A, claim.names, claim.degree)
    interval = _interval(claim.conditions, claim.names[0])
    script, b = Script("regions"), identifier(claim.names[0], "b")
    quality = _constrained(script, claim, pencil, b)
    constraints = list(_constraints(claim, pencil))
    bounds = _contradiction(constraints) if interval is None else _bounds(interval)
    necessary = []
    for place, (p, q) in enumerate(bounds, 1):
        contact = script.define(f"contact_{place}", _contact(constraints, p, q) or "")
        pair = f"{integer(p)} {integer(q)}"
        necessary.append(f"pose proof (implied_sound _ {pair} {contact} b H ltac:(computed)).")
    start = "intro b; rewrite in_constraints"
    if interval is None:
        proof = [f"{start}; intro H.", *necessary, "lra."]
        script.theorem("verdict", f"forall {b} : R, ~ {quality}", *proof)
    elif not bounds:
        rays = (_spanned(script, constraints, (1, 0), (0, y), f"ray_{1 + y}") for y in (1, -1))
        proof = [f"{start}; destruct (Rle_dec 0 b).", *(f"- {ray}" for ray in rays)]
        script.theorem("verdict", f"forall {b} : R, {quality}", *proof)
    else:
        low, high = interval
        ends = [
            (0, y) if x is None else (x.denominator, x.numerator) for x, y in [(low, -1), (high, 1)]
        ]
        sides = [real(x) if isinstance(x, Fraction) else x for x in (low, b, high) if x is not None]
        where = f"{b} = {sides[0]}" if low == high else " <= ".join(sides)
        script.theorem(
            "verdict",
            f"forall {b} : R, {quality} <-> {where}",
            f"{start}; split; intro H.",
            "- " + " ".join([*necessary, "lra."]),
            "- " + _spanned(script, constraints, ends[0], ends[1], "end"),
        )
    return str(script)


def _is_affine(term: Term) -> bool:
    if not isinstance(term, tuple):
        return True
    op, *parts = term
    moving = [i for i, x in enumerate(parts) if variables(x) - {"t"}]
    is_linear = {"*": len(moving) < 2, "/": 1 not in moving, "^": not moving or parts[-1] == 1}
    return is_linear.get(op, True) and all(map(_is_affine, parts))


def _interval(conditions: Term, name: str) -> _Interval | None:
    """Return the closed interval that `region` states by these conditions, or None if empty."""
    match conditions:
        case ("false",):
            return None
        case ("true",):
            return _Interval()
        case (">=" | "=" | "<=" as op, b, Fraction() as x) if b == name:
            return _Interval(None if op == "<=" else x, None if op == ">=" else x)
        case ("and", (">=", b, Fraction() as x), ("<=", c, Fraction() as y)) if b == name == c:
            return _Interval(x, y) if x <= y else None
    raise InputError(f"a Coq export of a region needs an interval with rational ends{_OTHER_WAYS}")


def _constrained(script: Script, claim: RegionClaim, pencil: Pencil, b: str) -> str:
    """State the family, and return its property, which is proved to be a list of constraints."""
    formula, f = write(claim.A, b), "h" if claim.nonnegative else "A"
    script.function(f, f"{b} t", formula.text)
    data = [script.define("formula", formula.tree)]
    data += map(script.define, ("base", "direction", "bottom"), map(search.listed, pencil[:3]))
    if claim.degree is None:
        data.append(script.define("cuts", rationals(search.cuts(search.factors(pencil.divisor)))))
        quality = "nonnegative" if claim.nonnegative else "pickands"
        lemma, listed = f"{quality}_family", "[(base, direction)]"
        if not claim.nonnegative:
            listed = "pickands_constraints base direction bottom"
    else:
        script.lemmas, k = "degree_regions", natural(claim.degree)
        data[-1] = positive(int(pencil.D[0]))
        quality, lemma = f"submodel {k}", f"submodel_family {k}"
        listed = f"submodel_constraints {k} base direction bottom"
        if claim.nonnegative:
            quality, lemma = f"nonnegative_at {k}", f"coefficients_family {k}"
            listed = f"coefficient_constraints (Z.of_nat {k}) base direction"
    script.define("constraints", listed)
    statement = f"forall b, {quality} ({f} b) <-> meets constraints 1 b"
    script.lemma("in_constraints", statement, by_test(lemma, *data))
    return f"{quality} ({f} {b})"


def _constraints(claim: RegionClaim, pencil: Pencil) -> Iterator[_Constraint]:
    """Yield positive multiples of Coq's constraints. Only the last may depend on t."""
    U, V, D, _ = pencil
    m = claim.degree
    if m == 1 and not claim.nonnegative:
        yield from (*_coefficients(0, U - D, V), *_coefficients(0, D - U, -V))
        return
    if not claim.nonnegative:
        slopes = slope(0, U, D), slope(0, V, D)
        for end, outward in [(0, 1), (1, -1)]:
            yield from _exactly_zero(U(end) - D(end), V(end))
            yield _constant(D(end) ** 2 + outward * slopes[0](end), outward * slopes[1](end))
        U, V = (slope(1, p, D) for p in slopes)
    yield from [(U, V)] if m is None else _coefficients(m if claim.nonnegative else m - 2, U, V)


def _coefficients(m: int, U: fmpz_poly, V: fmpz_poly) -> Iterator[_Constraint]:
    n = max(U.degree(), V.degree(), 0)
    for j in range(m + 1, n + 1):
        yield from _exactly_zero(U[j], V[j])
    n = min(m, n)
    for k in range(m + 1):
        weights = [perm(k, j) * perm(m - j, n - j) for j in range(n + 1)]
        yield _constant(*(sum(p[j] * w for j, w in enumerate(weights)) for p in (U, V)))


def _constant(u: fmpz | int, v: fmpz | int) -> _Constraint:
    return fmpz_poly([u]), fmpz_poly([v])


def _exactly_zero(u: fmpz, v: fmpz) -> list[_Constraint]:
    return [_constant(u, v), _constant(-u, -v)]


def _bounds(interval: _Interval) -> list[_Pair]:
    """Return the interval as pairs (p, q), each of which says that p + bq ≥ 0."""
    signed = zip(interval, (1, -1), strict=True)
    return [(-y * x.numerator, y * x.denominator) for x, y in signed if x is not None]


def _contact(constraints: list[_Constraint], p: int, q: int) -> str | None:
    """Return Coq's proof that one of the constraints needs p + bq ≥ 0, if one does."""
    found = (search.contact(q * U - p * V, p * U + q * V) for U, V in constraints)
    return next(filter(None, found), None)


def _contradiction(constraints: list[_Constraint]) -> list[_Pair]:
    """Return bounds that the constraints need and no b meets. Each failure halves what is left."""
    if _contact(constraints, -1, 0):
        return [(-1, 0)]
    low, high, b = None, None, Fraction(0)
    while low is None or high is None or low <= high:
        U, V, t = next(
            (U, V, t)
            for U, V in constraints
            if (t := search.negative_point(b.denominator * U + b.numerator * V))
        )
        edge = -search.value(U, t) / search.value(V, t)
        low, high = (edge, high) if edge > b else (low, edge)
        b = edge + (1 + abs(edge)) * (1 if edge > b else -1)
        b = b if low is None or high is None else (low + high) / 2
    return _bounds(_Interval(low, high))


def _spanned(
    script: Script, constraints: list[_Constraint], one: _Pair, other: _Pair, name: str
) -> str:
    """Return the proof that (1, b) meets the constraints, being between two pairs that do."""
    (x, y), (u, v), (U, V) = one, other, constraints[-1]
    pairs = []
    for place, (i, j) in enumerate((one, other), 1):
        shown = script.define(f"{name}_{place}", search.squares(i * U + j * V))
        pairs.append(f"{integer(i)} {integer(j)} {shown}")
    weights = f"(1 / {integer(x)}) 0"
    if determinant := x * v - u * y:
        tops = f"{integer(v)} - b * {integer(u)}", f"b * {integer(x)} - {integer(y)}"
        weights = " ".join(f"(({top}) / {integer(determinant)})" for top in tops)
    return f"apply (spanned _ {' '.join(pairs)} {weights}); [computed | lra]."
