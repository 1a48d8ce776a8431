"""The kind of certificate that says whether A, in d variables, is a true Pickands function.

With A homogeneous of degree k, ℓ = A / |x|^(k − 1). So (−1)^(r−1) ∂_S ℓ is a form of degree k over
|x|^(k − 1 + r), and the quotient rule gives each form from the one before.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from polypick.certificates.check.fields import choice, items, keys, number, require, text, whole
from polypick.certificates.check.simplex_forms import Algebra, Form, exponent, monomial, read_size
from polypick.limits import require_simplex_size

_SHOWN_TERMS = 30


def check_simplex(document: dict[str, Any]) -> str:
    """Return whether A is the Pickands function of a distribution."""
    names = "format", "version", "kind", "polynomial", "claim", "proof"
    *_, polynomial, claim, proof = keys(document, "format", *names)
    verdict = choice(keys(claim, "claim", "verdict")[0], "claim.verdict", "yes", "no")
    A = _Subject(polynomial)
    if verdict == "no":
        reason = A.check_witness(keys(proof, "proof", "witness")[0])
        return f"{A} is not a Pickands function in {A.dim} variables: {reason}."
    A.check_signs(keys(proof, "proof", "derivatives")[0])
    return f"{A} is a true Pickands function in {A.dim} variables."


class _Subject:
    """The polynomial A, as an integer form over a denominator."""

    def __init__(self, block: Any) -> None:
        self.dim = read_size(block, "polynomial")[0]
        self.algebra = Algebra(self.dim)
        self.form, self.denominator, self.degree = self.algebra.read(block, "polynomial")
        self.negated = {term: -a for term, a in self.form.items()}
        self.names = [f"w{i + 1}" for i in range(self.dim)]

    def check_witness(self, witness: Any) -> str:
        step = "proof.witness"
        condition, t, value, names = keys(witness, step, "condition", "t", "value", "set")
        choice(condition, f"{step}.condition", "vertex", "derivative")
        point = [number(w, f"{step}.t") for w in items(t, f"{step}.t")]
        is_inside = len(point) == self.dim and all(0 <= w <= 1 for w in point)
        require(is_inside and sum(point) == 1, f"{step}.t", "this is no point of the simplex")
        subset = self._subset(names, f"{step}.set")
        form = self.negated
        for order, i in enumerate(subset):
            form = self.algebra.quotient_rule(form, self.degree - 1 + order, i)
        signed = self.algebra.value(form, self.degree, point) / self.denominator
        found = signed if len(subset) % 2 else -signed
        require(found == number(value, f"{step}.value"), f"{step}.value", "it has another value")
        if condition == "vertex":
            require(not subset and 1 in point and found != 1, step, "no vertex value is wrong")
            return f"A({', '.join(t)}) = {value} ≠ 1"
        require(bool(subset) and signed < 0, step, "no derivative has the wrong sign")
        sign = "<" if found < 0 else ">"
        return f"the derivative of ℓ in {', '.join(names)} at ({', '.join(t)}) is {value} {sign} 0"

    def check_signs(self, derivatives: Any) -> None:
        corners = (self.form.get(monomial(i, self.degree)) for i in range(self.dim))
        require(all(a == self.denominator for a in corners), "vertices", "A is not 1 at a vertex")
        step, blocks = "proof.derivatives", {}
        for place, block in enumerate(items(derivatives, step)):
            names, *rest = keys(block, f"{step}.{place}", "set", "factors", "elevation", "splits")
            subset = self._subset(names, f"{step}.{place}.set")
            require(subset not in blocks, f"{step}.{place}.set", "this set is repeated")
            blocks[subset] = f"{step}.{place}", *rest
        stack: list[tuple[tuple[int, ...], Form]] = [((), self.negated)]
        while stack:
            parent, form = stack.pop()
            for i in range(parent[-1] + 1 if parent else 0, self.dim):
                subset = (*parent, i)
                # A derivative that is zero has only zero derivatives.
                if derived := self.algebra.quotient_rule(form, self.degree - 1 + len(parent), i):
                    self._check_sign(
                        derived, subset, *blocks.pop(subset, (step, None, "0", [None]))
                    )
                    stack.append((subset, derived))
        require(not blocks, step, "a set is listed that needs no proof")

    def _check_sign(
        self, form: Form, subset: Any, step: str, factors: Any, elevation: Any, splits: Any
    ) -> None:
        degree = self.degree
        if factors is not None:
            form, degree = self._without_square(form, factors, f"{step}.factors")
        extra = whole(elevation, f"{step}.elevation")
        require_simplex_size(self.dim, degree + extra)
        names = ", ".join(self.names[i] for i in subset)
        pieces, where = [form], f"{step}.splits"
        for split in items(splits, where):
            require(bool(pieces), where, "the list goes on after the last piece")
            piece = pieces.pop()
            if split is None:
                for _ in range(extra):
                    piece = self.algebra.product(piece, self.algebra.total)
                is_signed = all(a >= 0 for a in piece.values())
                require(is_signed, step, f"the derivative in {names} has a wrong coefficient")
                continue
            require(len(items(split, where)) == 3, where, "two variables and a share are expected")
            (i, j), share = self._subset(split[:2], where), number(split[2], where)
            require(0 < share < 1, where, "a share strictly between 0 and 1 is expected")
            pieces.append(self.algebra.moved(piece, degree, j, i, 1 - share))
            pieces.append(self.algebra.moved(piece, degree, i, j, share))
        require(not pieces, where, "a piece is left over")

    def _without_square(self, form: Form, factors: Any, step: str) -> tuple[Form, int]:
        stated = keys(factors, step, "square", "rest")
        square, below, half = self.algebra.read(stated[0], f"{step}.square")
        rest, under, degree = self.algebra.read(stated[1], f"{step}.rest")
        require(2 * half + degree == self.degree, step, "the degrees do not add up")
        product = self.algebra.product
        left = product(product(square, square), product(rest, {0: self.denominator}))
        require(left == product(form, {0: below**2 * under}), step, "the product is another form")
        return rest, degree

    def _subset(self, names: Any, step: str) -> tuple[int, ...]:
        require(all(name in self.names for name in items(names, step)), step, "unknown variable")
        subset = tuple(map(self.names.index, names))
        require(list(subset) == sorted(set(subset)), step, "rising variables are expected")
        return subset

    def __str__(self) -> str:
        if len(self.form) > _SHOWN_TERMS:
            return f"The stated polynomial A of degree {self.degree}"
        terms = []
        for term, a in self.form.items():
            size = Fraction(abs(a), self.denominator)
            powers = [(name, exponent(term, i)) for i, name in enumerate(self.names)]
            factors = [name if n == 1 else f"{name}^{n}" for name, n in powers if n]
            written = "*".join(factors if size == 1 and factors else [text(size), *factors])
            terms.append(("- " if a < 0 else "+ ") + written)
        return f"A(w) = {' '.join(terms).removeprefix('+ ') or 0}"
