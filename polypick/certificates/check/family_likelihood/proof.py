"""The kind that bounds a family's log-likelihood on a box of parameters, piece by piece."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from flint import arb, fmpq

from polypick import limits
from polypick.certificates.check.closed_form.balls import rational, working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.family_likelihood.likelihood import (
    WIDE_BITS,
    FamilyLikelihood,
    Jet,
)
from polypick.certificates.check.fields import Field, Rejected, require
from polypick.certificates.check.likelihood_blocks import Sample
from polypick.certificates.check.terms import TRUE, parse_term, variables, written
from polypick.progress import counted

Box = tuple[tuple[fmpq, fmpq], ...]


class Expansion(NamedTuple):
    """A point of a box for Taylor's theorem, and a multiplier for each constraint."""

    at: Sequence[fmpq]
    multipliers: Sequence[fmpq]


def balls(box: Box) -> list[arb]:
    return [arb(low).union(arb(high)) for low, high in box]


def halves(box: Box, axis: int, cut: fmpq) -> tuple[Box, Box]:
    if not (0 <= axis < len(box) and box[axis][0] < cut < box[axis][1]):
        raise Unproved("a cut is outside its box")
    (low, high), before, after = box[axis], box[:axis], box[axis + 1 :]
    return (*before, (low, cut), *after), (*before, (cut, high), *after)


def crude_bound(f: FamilyLikelihood, box: Box) -> arb:
    """Return a bound from one evaluation on balls; −∞ if the box is outside the conditions."""
    with working(WIDE_BITS):
        for j in range(len(f.constraints)):
            with suppress(Unproved):
                if f.constraint(j, balls(box)).value < 0:
                    return arb.neg_inf()
        return f.crude(balls(box)).upper()


def taylor_bound(f: FamilyLikelihood, box: Box, expansion: Expansion) -> tuple[arb, Jet]:
    """Return a bound by Taylor's theorem, and the derivatives that it comes from.

    Where a constraint has 0 ≤ c ≤ m, adding λc(1 − c/m) can only raise the likelihood. It levels
    the slope across the constraint, and bends the sum down there.
    """
    at, size = expansion.at, range(len(box))
    steps = [(low - c, high - c) for (low, high), c in zip(box, at, strict=True)]
    if any(low > 0 or high < 0 for low, high in steps) or any(x < 0 for x in expansion.multipliers):
        raise Unproved("a point is outside its box, or a multiplier is negative")
    top, g, H = f.above(balls(box), at)
    for j, weight in enumerate(expansion.multipliers):
        if weight:
            c, here = f.constraint(j, balls(box), 2), f.constraint(j, at, 1)
            m = 2 * abs(c.value).upper()
            top += weight * here.value * (1 - here.value / m)
            for i in size:
                g[i] += weight * (1 - 2 * here.value / m) * here.gradient[i]
                for k in size:
                    bend = 2 * c.gradient[i] * c.gradient[k] / m
                    H[i][k] += weight * ((1 - 2 * c.value / m) * c.hessian[i][k] - bend)
    if not all(x.is_finite() for x in (top, *g, *(x for row in H for x in row))):
        raise Unproved("a derivative has no finite ball")
    rise = min(_separable(g, H, steps).upper(), _concave(g, H, steps))
    return (top + rise).upper(), Jet(top, g, H)


def _separable(g: list[arb], H: list[list[arb]], steps: Sequence[tuple[fmpq, fmpq]]) -> arb:
    """Return a bound on gδ + δᵀHδ/2, with each product δᵢδⱼ put below a sum of squares."""
    total, widths = arb(0), [high - low for low, high in steps]
    for i, (row, (low, high)) in enumerate(zip(H, steps, strict=True)):
        others = sum(abs(x) * widths[k] / widths[i] for k, x in enumerate(row) if k != i)
        d = (row[i] + others).upper()
        best = arb.max(*(g[i] * x + d * x * x / 2 for x in (low, high)))
        if d < 0 and not (-g[i] / d < low or -g[i] / d > high):
            best = -g[i] * g[i] / (2 * d)
        total += best
    return total


def _concave(g: list[arb], H: list[list[arb]], steps: Sequence[tuple[fmpq, fmpq]]) -> arb:
    """Return the greatest value of gδ + δᵀHδ/2 if H is negative definite, and otherwise ∞."""
    rows = [[*row, x] for row, x in zip(H, g, strict=True)]
    for i, (low, high) in enumerate(steps):
        if (low == 0 and g[i] < 0) or (high == 0 and g[i] > 0):
            # The slope points out of the box, so gᵢδᵢ ≤ −|gᵢ|δᵢ²/width.
            rows[i][i] -= 2 * abs(g[i]) / (high - low)
            rows[i][-1] = arb(0)
    total = arb(0)
    while rows:
        (pivot, *top), *rest = rows
        if not pivot < 0:
            return arb.pos_inf()
        inverse = (1 / pivot.lower()).union(1 / pivot.upper())
        total -= top[-1] * top[-1] * inverse / 2
        rows = [[x - a * y * inverse for x, y in zip(row, top, strict=True)] for a, *row in rest]
    return total.upper()


def is_negative_definite(H: list[list[arb]]) -> bool:
    return _concave([arb(0)] * len(H), H, []).is_finite()


@dataclass(frozen=True, eq=False)
class FamilyBound:
    """The `member` reaches `lower`, and the tree keeps all of the box below `upper`."""

    f: FamilyLikelihood
    box: Box
    member: list[fmpq]
    lower: str
    upper: str
    bits: int
    tree: Field

    def leaves(self) -> Iterator[tuple[Box, Expansion | None]]:
        """Yield the boxes of a tree of cuts, which is listed in preorder."""
        left = [self.box]
        for node in self.tree.items(numbered=True):
            node.require(bool(left), "the tree has ended")
            box = left.pop()
            if isinstance(node.value, list):
                node.require(len(node.items()) == 2, "an axis and a place are expected")
                axis, cut = node.items()
                left += halves(box, axis.whole(), rational(cut.number()))[::-1]
            elif node.value is None:
                yield box, None
            else:
                at, weights = (
                    [*map(rational, x.numbers())] for x in node.keys("at", "multipliers")
                )
                fits = len(at) == len(box) and len(weights) in (0, len(self.f.constraints))
                node.require(fits, "a list has the wrong length")
                yield box, Expansion(at, weights)
        self.tree.require(not left, "a part of the box has no leaf")

    @property
    def where(self) -> str:
        pairs = zip(self.f.names, self.box, strict=True)
        return ", ".join(f"{low} ≤ {name} ≤ {high}" for name, (low, high) in pairs)

    def check(self) -> str:
        f = self.f
        try:
            # A member with many digits may be that near to an irrational boundary.
            with working(self.bits + 2 * max(x.height_bits() for x in self.member)):
                require(f.holds(f.given, self.member), "claim.member", "it fails the conditions")
            with working(self.bits):
                reached = arb(self.lower) <= f.at(self.member).value
                require(reached, "claim.lower", "the member's log-likelihood is not this high")
                for box, expansion in counted(list(self.leaves()), "checking the pieces"):
                    bound = taylor_bound(f, box, expansion)[0] if expansion else crude_bound(f, box)
                    require(bound <= arb(self.upper), "proof.tree", "a piece may pass the bound")
        except (Unproved, RecursionError) as error:
            raise Rejected("proof", str(error)) from None
        given = f" and {written(f.given)}" * (f.given != TRUE)
        return (
            f"On the certificate's {f.sample}, A = {written(f.A)} has no log-likelihood above "
            f"{self.upper} for {self.where}{given}. The certificate's member reaches {self.lower}. "
            "It does not show that A is a Pickands function; check does."
        )


def parse(document: Field) -> FamilyBound:
    """Return the proof in a certificate of kind ``family-likelihood``."""
    data, formula, claim, proof = document.body("data", "formula", "claim", "proof")
    listed, conditions, ends, member, lower, upper = claim.keys(
        "parameters", "given", "box", "member", "lower", "upper"
    )
    A, given = parse_term(formula), parse_term(conditions, is_condition=True)
    names = [name for name in map(parse_term, listed.items()) if isinstance(name, str)]
    listed.require(0 < len({*names} - {"t"}) == len(listed.items()), "distinct names are expected")
    limits.require_within("the number of parameters", len(names), limits.GLOBAL_PARAMETERS)
    listed.require(variables(A) - {"t"} | variables(given) <= {*names}, "a parameter is missing")
    pairs = [[*map(rational, x.numbers())] for x in ends.items()]
    is_box = len(pairs) == len(names) and all(len(x) == 2 and x[0] < x[1] for x in pairs)
    ends.require(is_box, "rising ends are expected for each parameter")
    member.require(len(member.items()) == len(names), "each parameter needs a value")
    bits, scale, tree = proof.keys("bits", "scale", "tree")
    bits.require(WIDE_BITS <= bits.whole() <= 1024, "the precision is out of range")
    sample = Sample.parse(data)
    work = len(sample.rows) * len(tree.items()) // 2
    limits.require_within("rows times leaves", work, limits.GLOBAL_ROWS_TIMES_PIECES)
    try:
        f = FamilyLikelihood(A, given, names, sample, scale.choice("larger", "smaller") == "larger")
    except Unproved as error:
        raise Rejected("claim.given", str(error)) from None
    box, point = tuple((low, high) for low, high in pairs), [*map(rational, member.numbers())]
    return FamilyBound(f, box, point, lower.decimal(), upper.decimal(), bits.whole(), tree)
