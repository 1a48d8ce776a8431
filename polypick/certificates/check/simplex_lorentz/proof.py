"""The kind that gives the Lorentz degree of a form F on the simplex, or says why it has none."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly

from polypick import limits
from polypick.certificates.check.fields import Field, afford, require, text
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.check.simplex_forms import Algebra, OnSimplex, exponent
from polypick.certificates.check.simplex_lorentz import forms
from polypick.certificates.check.simplex_lorentz.boxes import Box, Expansion
from polypick.certificates.check.simplex_lorentz.forms import Index

_SHOWN_TERMS = 30


class Cut(NamedTuple):
    """A box is split into the indices with this entry up to `last`, and the rest."""

    variable: int
    last: int


class Leaf(NamedTuple):
    """P ≥ 0 on a box: by the size of each term if `spent` is None, else by completing squares."""

    centre: Index
    pivot: int
    spent: int | None

    def bound(self, P: fmpz_mpoly, box: Box) -> fmpq | None:
        """Return a lower bound of P on the box, if its rule gives one."""
        T = Expansion(P, box, self.centre, self.pivot)
        return fmpq(T.lowest()) if self.spent is None else T.least_value(T.quadratic(), self.spent)


@dataclass(frozen=True, eq=False)
class Degree:
    """No coefficient is negative at `degree`, and one degree lower that at an index is.

    The tree is in preorder, and covers the indices of the core. Without one, all are computed.
    """

    degree: int
    negative_index: Index | None
    tree: tuple[Cut | Leaf, ...] | None

    def leaves(self, dim: int, degree: int) -> list[tuple[int, Box, Leaf]]:
        """Return each leaf with its place and its box, once the cuts are seen to cover a degree."""
        pending, found = [Box.whole(dim, degree)], []
        for place, node in enumerate(self.tree or ()):
            step = f"proof.boxes.{place}"
            require(bool(pending), step, "the list goes on after the last box")
            box = pending.pop()
            if isinstance(node, Leaf):
                require(box.holds(node.centre), step, "the centre is not in its box")
                found.append((place, box, node))
            else:
                i, last = node
                require(box.low[i] <= last < box.high[i], step, "the cut misses its box")
                pending += reversed(box.halves(i, last))
        require(not pending, "proof.boxes", "a box is left over")
        return found

    def check(self, F: fmpq_mpoly, own: int) -> None:
        step, index = "proof.negative_index", self.negative_index
        if index is None:
            require(self.degree == own, step, "the degree is not the polynomial's own")
            require(self.tree is None, "proof.boxes", "null is expected")
            require(all(c > 0 for c in F.coeffs()), "claim.degree", "a coefficient is negative")
            return
        require(own <= sum(index) == self.degree - 1, step, "this is no index one degree lower")
        require(bool(F), step, "this coefficient is not negative")
        core, monomial = forms.core_of(F)
        require(forms.divides(monomial, index), step, "this coefficient is zero")
        dim, n, degree = len(index), own - sum(monomial), self.degree - sum(monomial)
        P, length = forms.index_polynomial(core), degree.bit_length()
        longest = max(c.bit_length() for c in core.coeffs()) + n * length
        # FLINT multiplies long numbers faster than `afford` assumes.
        products = len(self.tree or ()) // 2 * comb(n + dim - 1, n) * (n + dim) + len(P)
        afford(products, longest, min(length, 3000))
        value = P(*(a - m for a, m in zip(index, monomial, strict=True)))
        require(value < 0, step, "this coefficient is not negative")
        if self.tree is None:
            is_signed = forms.negative_term(core, degree) is None
            require(is_signed, "claim.degree", "a coefficient is negative")
            return
        for place, box, leaf in self.leaves(dim, degree):
            bound = leaf.bound(P, box)
            require(bound is not None and bound >= 0, f"proof.boxes.{place}", "the bound fails")


@dataclass(frozen=True, eq=False)
class Obstacle:
    """Write F = Σ w^a F_a, with F_a in the weights that are positive at a point, and a in the rest.

    If no other w^a divides w^`power`, its part of F (Σ w)^N is w^a F_a (Σ of the point's
    weights)^N. So a coefficient is negative for every N if that F_a is at most 0 at the point.
    The weights are constants, or polynomials at a root of `factor` between the `ends`.
    """

    point: tuple[Polynomial, ...]
    power: Index
    factor: Polynomial | None = None
    ends: tuple[Fraction, ...] = ()

    @property
    def face(self) -> list[int]:
        return [i for i, w in enumerate(self.point) if not w.is_zero]

    def layer(self, F: fmpq_mpoly) -> fmpq_mpoly:
        """Return F_a, once a is seen to be least."""
        found, step = forms.layers(F, self.face), "proof.witness.power"
        lower = [a for a in found if forms.divides(a, self.power)]
        require(lower == [self.power], step, "this is no least power of the other weights")
        return F.context().from_dict(found[self.power])

    def value(self, F: fmpq_mpoly) -> Fraction:
        """Return the value of F_a at the point."""
        step, n = "proof.witness", max(int(F.total_degree()), 1)
        layer, curve = self.layer(F), [forms.in_flint(w.coefficients) for w in self.point]
        degree, bits = max(w.degree for w in self.point), sum(w.bits + w.degree for w in self.point)
        limits.require_within("the degree in a certificate", n * degree, limits.FORMULA_DEGREE)
        afford(len(layer) * (n * degree + 1) * (degree + 1), n * bits, min(bits, 3000))
        require(sum(curve) == 1, f"{step}.point", "the weights do not sum to 1")
        if self.factor is None:
            require(degree == 0, f"{step}.point", "constant weights are expected")
        else:
            low, high = self.ends
            is_root = low < high and self.factor(low) * self.factor(high) < 0
            require(is_root, f"{step}.root", "the factor does not change sign from low to high")
        for w in (self.point[i] for i in self.face):
            values = w.bernstein_multiples(*self.ends) if self.ends else w.numerators
            require(min(values) > 0, f"{step}.point", "a weight is not shown to be positive")
        h = forms.along(layer, curve)
        if self.factor is not None:
            afford((n * degree + 1) * self.factor.degree, n * degree * self.factor.bits, bits)
            h %= forms.in_flint(self.factor.coefficients)
            require(h.is_zero(), step, "the polynomial does not vanish there")
        require(h[0] <= 0, step, "the value there is positive")
        return Fraction(int(h[0].p), int(h[0].q))

    def check(self, F: fmpq_mpoly) -> str:
        value = text(self.value(F))
        point = f"({', '.join(map(str, self.point))})"
        if self.factor is not None:
            point += f", for a root t of {self.factor} in [{', '.join(map(text, self.ends))}]"
        if any(self.power):
            monomial = F.context().term(exp_vec=self.power)
            return f"the coefficient of its lowest term {monomial} on a face is {value} at {point}"
        if value != "0":
            return f"it is {value} at {point}"
        place = "the simplex" if len(self.face) == len(self.point) else "a face where it is not 0"
        return f"it has a zero inside {place}, at {point}"


@dataclass(frozen=True, eq=False)
class SimplexLorentz:
    """F, which must be stated at its least degree, has a Lorentz degree or an obstacle to one."""

    stated: OnSimplex
    block: Degree | Obstacle

    @property
    def F(self) -> fmpq_mpoly:
        dim = self.stated.dim
        form, below = Algebra(dim).form(self.stated)
        ring = fmpq_mpoly_ctx.get(tuple(_names(dim)))
        return ring.from_dict(
            {tuple(exponent(t, i) for i in range(dim)): fmpq(a, below) for t, a in form.items()}
        )

    def check(self) -> str:
        F, own = self.F, self.stated.degree
        is_least = own == 0 or bool(F % sum(F.context().gens()))
        require(is_least, "polynomial", "it is not stated at its least degree")
        name = f"F(w) = {F}" if len(F) <= _SHOWN_TERMS else f"The stated form of degree {own}"
        where = f"on the simplex in {self.stated.dim} variables"
        if isinstance(self.block, Obstacle):
            return f"{name} has no Lorentz degree {where}: {self.block.check(F)}."
        self.block.check(F, own)
        return f"{name} has Lorentz degree {text(self.block.degree)} {where}."


def parse(document: Field) -> SimplexLorentz:
    """Return the proof in a certificate of kind ``simplex-lorentz``."""
    polynomial, claim, proof = document.body("polynomial", "claim", "proof")
    stated = OnSimplex.parse(polynomial)
    if claim.peek("verdict").choice("degree", "none") == "none":
        claim.keys("verdict")
        return SimplexLorentz(stated, _obstacle(proof.keys("witness")[0], stated.dim))
    degree = claim.keys("verdict", "degree")[1].whole()
    index, boxes = proof.keys("negative_index", "boxes")
    negative, tree = None if index.value is None else _index(index, stated.dim), None
    if boxes.value is not None:
        tree = tuple(_node(node, stated.dim) for node in boxes.items(numbered=True))
    return SimplexLorentz(stated, Degree(degree, negative, tree))


def _names(dim: int) -> list[str]:
    return [f"w{i + 1}" for i in range(dim)]


def _variable(name: Field, dim: int) -> int:
    return int(name.choice(*_names(dim))[1:]) - 1


def _each(listed: Field, dim: int) -> list[Field]:
    listed.require(len(listed.items()) == dim, f"{dim} entries are expected")
    return listed.items()


def _index(listed: Field, dim: int) -> Index:
    return tuple(map(Field.whole, _each(listed, dim)))


def _node(node: Field, dim: int) -> Cut | Leaf:
    if node.peek("cut").value is not None:
        name, last = node.keys("cut", "last")
        return Cut(_variable(name, dim), last.whole())
    centre, pivot, spent = node.keys("centre", "pivot", "spent")
    amount = None if spent.value is None else spent.whole()
    return Leaf(_index(centre, dim), _variable(pivot, dim), amount)


def _obstacle(block: Field, dim: int) -> Obstacle:
    point, power, root = block.keys("point", "power", "root")
    weights = tuple(map(Polynomial.parse, _each(point, dim)))
    if root.value is None:
        return Obstacle(weights, _index(power, dim))
    factor, low, high = root.keys("factor", "low", "high")
    ends = low.number(), high.number()
    return Obstacle(weights, _index(power, dim), Polynomial.parse(factor), ends)
