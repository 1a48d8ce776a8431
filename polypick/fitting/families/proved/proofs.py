"""What `digits` and `prove_global` add to the fit of a family."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

from flint import arb, fmpq

from polypick import limits
from polypick.algebra.enclosure import Enclosure, outwards
from polypick.algebra.numbers import exact, to_fmpq, to_fraction, whole_number
from polypick.certificates.certificate import Certificate
from polypick.certificates.check.checker import FORMAT, VERSION
from polypick.certificates.check.closed_form.balls import value, working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.family_likelihood.likelihood import FamilyLikelihood
from polypick.certificates.check.family_likelihood.proof import Box, Expansion, crude_bound
from polypick.certificates.check.likelihood_blocks import Sample
from polypick.certificates.check.terms import term_json, written
from polypick.data.observations import Observations
from polypick.errors import InputError, UndecidedError
from polypick.fitting.bound import GlobalBound, Maximiser, tolerance_places
from polypick.fitting.families.maximum import FamilyMaximum
from polypick.fitting.families.proved.bounded import CornerTree, Tree, widest_box
from polypick.fitting.families.proved.local import LocalMaximum, local_maximum
from polypick.fitting.families.proved.stated import Stated, stated
from polypick.fitting.families.proved.unbounded import growth
from polypick.fitting.families.result import FamilyDigits
from polypick.fitting.global_bound.proof import data_block
from polypick.fitting.space import DegenerateError, Request
from polypick.formulas import as_polynomial
from polypick.models.families import Family

_BOXES_A_RELAXATION, _MOST_CLIMBS, _SPARE_PLACES = 10, 4, 3
_BELOW_A_CORNER = fmpq(1, 10**9)
_KEEP_AWAY = "for a bound, type the family's formula with conditions that keep away from"


class Proved(NamedTuple):
    found: FamilyMaximum
    digits: FamilyDigits | None
    bound: GlobalBound | None
    cautions: list[str]


def _require_affordable(family: Stated, n: int, request: Request) -> None:
    """Refuse a proof that would run for more than some minutes."""
    if request.budget is not None:
        what = "the number of parameters of a global fit"
        limits.require_within(what, len(family.names), limits.GLOBAL_PARAMETERS)
        limits.require_within("the number of rows of a global fit", n, limits.GLOBAL_ROWS)
        budget = whole_number(request.budget, "budget", 1)
        limits.require_within("the budget", budget, limits.GLOBAL_PIECES)
    if request.digits is not None:
        work = int(n * len(family.names) ** 2 * (1 + request.digits / 100) ** 1.6)
        what = f"the work of refining {n:,} rows to {request.digits:,} digits (lower either)"
        limits.require_within(what, work, limits.FAMILY_DIGITS_WORK)


def sample_of(observations: Observations) -> Sample:
    """Return the exact rows as the checker reads them."""
    return Sample(observations.margins.name, tuple(sorted(observations.exact_rows())))


def proved(
    source: str | type[Family],
    found: FamilyMaximum,
    observations: Observations,
    request: Request,
    climb: Callable[[Sequence[float]], FamilyMaximum],
) -> Proved:
    """Return the fit with its proofs. `climb` leads from a better point to its own maximum."""
    family = stated(source, found.space, request.holds)
    _require_affordable(family, observations.n, request)
    f, bound, cautions = family.likelihood(sample_of(observations)), None, []
    places = max(request.digits or 0, tolerance_places(request.tolerance) + 4) + _SPARE_PLACES
    for attempt in range(_MOST_CLIMBS):
        peak = _Peak.of(f, found, places)
        if request.budget is None:
            break
        tree = _tree(family, f, peak, request, found.space.name, attempt == _MOST_CLIMBS - 1)
        if tree.better is None:
            bound = _certified(family, tree, peak, observations, request)
            break
        found = climb([*found.space.estimates([float(x) for x in tree.better]).values()])
    if bound and not bound.closed:
        cautions.append(
            f"the gap did not close within the budget of {request.budget:,}: the global "
            f"maximum is proved only to lie between {bound.lower:f} and {bound.upper:f}"
        )
    digits = None if request.digits is None else _digits(family, f, peak, request.digits, cautions)
    member = list(map(to_fraction, peak.member))
    best = _Exact(**_fields(found, peak), values=member)
    if bound and bound.closed and request.locates:
        bound = replace(bound, maximisers=_corner_maximiser(tree, peak, best, request))
    return Proved(best, digits, bound, cautions)


def _corner_maximiser(
    tree: Tree, peak: _Peak, best: FamilyMaximum, request: Request
) -> tuple[Maximiser, ...]:
    """Return the fit if it is a polynomial, such as A = 1, at a corner that beats all the box."""
    if not all(x in ends for x, ends in zip(peak.member, tree.box, strict=True)):
        return ()
    try:
        h = as_polynomial(best.pickands.to_sympy()).derivative(2)
    except InputError:
        return ()
    with working(_bits(request)):
        goal = (peak.loglik - _BELOW_A_CORNER).lower()
        corner = CornerTree(tree.f, tree.box, tree.poles, Expansion(peak.member, []), goal)
        if not (h.is_rational and corner.is_proof(4 * tree.pieces + 100)):
            return ()
    ends = [to_fraction(to_fmpq(c)) for c in h.coefficients]
    return (Maximiser(tuple(Enclosure(c, c) for c in ends), in_gap=None),)


@dataclass(frozen=True)
class _Exact(FamilyMaximum):
    """A maximum whose member has more digits than its point."""

    values: Sequence[Any] = ()

    @property
    def _member(self) -> Any:
        return list(map(float, self.values)), self.space.build(self.values, True)


def _fields(found: FamilyMaximum, peak: _Peak) -> dict[str, Any]:
    point, converged = found.space.point(peak.member), found.converged or peak.local is not None
    return {
        "space": found.space,
        "point": point,
        "loglik": float(peak.loglik),
        "converged": converged,
    }


class _Peak(NamedTuple):
    """The best member, with the proof that a local maximum is next to it, or why there is none."""

    member: list[fmpq]
    loglik: arb
    local: LocalMaximum | None
    reason: str = ""

    @classmethod
    def of(cls, f: FamilyLikelihood, found: FamilyMaximum, places: int) -> _Peak:
        start = [to_fmpq(exact(x)) for x in map(found.parameters.get, f.names)]
        try:
            local = local_maximum(f, start, places)
        except Unproved as error:
            with working(4 * places + 128), suppress(Unproved):
                return cls(start, f.at(start).value, None, str(error))
            raise UndecidedError("the formula has no value in balls at the fitted member") from None
        return cls(local.member, local.loglik, local)


def enclosed(x: arb | fmpq, digits: int) -> Enclosure:
    """Return a ball with decimal ends, refusing one that has too few digits."""
    if isinstance(x, fmpq):
        return Enclosure(to_fraction(x), to_fraction(x))
    if not 4 * x.rad().fmpq() * 10**digits < 1:
        raise UndecidedError("too much precision was lost; fit without asking for digits")
    return outwards(x, 10 ** (digits + _SPARE_PLACES))


def _digits(
    family: Stated, f: FamilyLikelihood, peak: _Peak, digits: int, cautions: list[str]
) -> FamilyDigits:
    if peak.local is None:
        if not abs(peak.loglik) * 10 ** (digits + _SPARE_PLACES) < 1:
            raise UndecidedError(
                f"no local maximum could be proved next to the numerical fit, because "
                f"{peak.reason}; fit without asking for digits"
            )
        cautions.append(
            "the fit is independence, where the likelihood is flat or the formula only a limit: "
            "its value is exact, but it is not proved to be a local maximum"
        )
    free: dict[str, arb | fmpq] = {}
    for i, (name, x, ends) in enumerate(zip(family.names, peak.member, family.ends, strict=True)):
        free[name] = x
        if peak.local and not (x in ends and _is_held(f, peak.local, i)):
            with working(4 * digits + 256):
                free[name] = peak.local.parameters[i].union(arb(x))
    enclosures = {name: enclosed(x, digits) for name, x in free.items()}
    for name, term in family.solved:
        with working(4 * digits + 256):
            enclosures[name] = enclosed(value(term, **free), digits)
    relations = list(f.relations)
    active = (
        {written(relations[j]): enclosed(x, digits) for j, x in peak.local.multipliers.items()}
        if peak.local
        else {}
    )
    return FamilyDigits(
        digits, enclosures, enclosed(peak.loglik, digits), active, peak.local is not None
    )


def _is_held(f: FamilyLikelihood, local: LocalMaximum, i: int) -> bool:
    """Return whether an active constraint is that parameter i is at the member's value."""
    sides = {f.names[i], to_fraction(local.member[i])}
    return any({*f.relations[j][1:]} == sides for j in local.multipliers)


def _tree(
    family: Stated, f: FamilyLikelihood, peak: _Peak, request: Request, name: str, is_last: bool
) -> Tree:
    box, poles = widest_box(family, f, peak.member)
    if how := growth(family, f, box, peak.loglik):
        raise DegenerateError(
            f"the likelihood of {name} {how}. The plain fit, at {float(peak.loglik):.4f}, is then "
            f"only a local maximum; {_KEEP_AWAY} that end"
        )
    weights = peak.local.multipliers if peak.local else {}
    multipliers = [
        weights[j].mid().fmpq() if j in weights else fmpq() for j in range(len(f.constraints))
    ]
    with working(_bits(request)):
        goal = (peak.loglik.lower() + to_fmpq(request.tolerance) / 2).mid()
        f = min((f, family.likelihood(f.sample, by_larger=False)), key=lambda x: _width(x, box))
        tree = Tree(f, box, poles, Expansion(peak.member, multipliers), goal)
        most = (request.budget or 0) * _BOXES_A_RELAXATION
        most = min(most, limits.GLOBAL_ROWS_TIMES_PIECES // len(f.sample.rows))
        tree.grow(most)
        while is_last and tree.better is not None:
            tree.better = None
            tree.grow(most)
    return tree


def _width(f: FamilyLikelihood, box: Box) -> float:
    """Return the sum of the bounds on small boxes at the least and at the greatest corner."""
    total = 0.0
    for side in 0, 1:
        corner = [ends[side] for ends in box]
        reach = [
            min(abs(x) / 4 or fmpq(1, 4), (b - a) / 4) * (1 - 2 * side)
            for x, (a, b) in zip(corner, box, strict=True)
        ]
        try:
            small = tuple(
                (min(x, x + d), max(x, x + d)) for x, d in zip(corner, reach, strict=True)
            )
            total += min(max(float(crude_bound(f, small)), 0), 1e300)
        except Unproved:
            total += 1e300
    return total


def _bits(request: Request) -> int:
    return 64 + 4 * tolerance_places(request.tolerance)


def _certified(
    family: Stated, tree: Tree, peak: _Peak, observations: Observations, request: Request
) -> GlobalBound:
    f, places = tree.f, tolerance_places(request.tolerance) + 3
    if not (tree.bound < arb.pos_inf()):
        pairs = zip(f.names, tree.worst, strict=True)
        where = ", ".join(f"{name} = {float(low):.2g}" for name, (low, _) in pairs)
        raise UndecidedError(
            f"no finite bound was found near {where} within the budget; raise --budget, or, "
            f"{_KEEP_AWAY} there"
        )
    low = peak.loglik.mid().fmpq() - peak.loglik.rad().fmpq()
    top = max(low, tree.bound.mid().fmpq()) if tree.bound.is_finite() else low
    lower = Decimal(f"{(low * 10**places).floor() - 1}e-{places}")
    upper = Decimal(f"{(top * 10**places).ceil() + 1}e-{places}")
    claim = {
        "parameters": list(f.names),
        "given": term_json(f.given),
        "box": [list(map(str, ends)) for ends in tree.box],
        "member": list(map(str, peak.member)),
        "lower": f"{lower:f}",
        "upper": f"{upper:f}",
    }
    scale = "larger" if f.by_larger else "smaller"
    proof = {"bits": str(_bits(request)), "scale": scale, "tree": list(tree.nodes())}
    envelope = {"format": FORMAT, "version": VERSION, "kind": "family-likelihood"}
    about = {"data": data_block(observations), "formula": term_json(f.A)}
    certificate = Certificate(envelope | about | {"claim": claim, "proof": proof})
    if not (verdict := certificate.recheck()):
        raise UndecidedError(f"the bound that was found could not be proved. {verdict}")
    pairs = zip(f.names, tree.box, strict=True)
    scope = " and ".join(f"{float(a):.15g} ≤ {name} ≤ {float(b):.15g}" for name, (a, b) in pairs)
    scope += "".join(f" and {name} = {written(term)}" for name, term in family.solved)
    return GlobalBound(
        lower, upper, tree.pieces, certificate, request.tolerance, f"the members with {scope}"
    )
