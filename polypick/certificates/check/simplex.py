"""The kind of certificate that says whether A, in d variables, is a true Pickands function.

With A homogeneous of degree k, ℓ = A / |x|^(k − 1). So (−1)^(r−1) ∂_S ℓ is a form of degree k over
|x|^(k − 1 + r), and the quotient rule gives each form from the one before.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from polypick.certificates.check.fields import Field, require, text
from polypick.certificates.check.simplex_forms import Algebra, Form, OnSimplex, exponent, monomial
from polypick.limits import require_simplex_size

_SHOWN_TERMS = 30
# Some of the variables, numbered from 0 and rising.
_Subset = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class SimplexWitness:
    """A point of the simplex at which A, or the derivative of ℓ in `subset`, has a wrong value."""

    step: str
    condition: str
    t: tuple[Fraction, ...]
    subset: _Subset
    value: Fraction

    @classmethod
    def parse(cls, block: Field, dim: int) -> SimplexWitness:
        condition, t, value, names = block.keys("condition", "t", "value", "set")
        broken, point = condition.choice("vertex", "derivative"), t.numbers()
        is_inside = len(point) == dim and all(0 <= w <= 1 for w in point)
        t.require(is_inside and sum(point) == 1, "this is no point of the simplex")
        return cls(block.step, broken, point, _subset(names, dim), value.number())


@dataclass(frozen=True, eq=False)
class Subdivision:
    """A form is square² · rest, and rest has no negative coefficient on any piece of the simplex.

    The splits are in preorder: two variables and a share cut a piece in two, and None ends one,
    whose degree is then raised by `elevation`. Without factors, the form itself is the rest.
    """

    step: str
    factors: tuple[OnSimplex, OnSimplex] | None = None
    elevation: int = 0
    splits: tuple[tuple[_Subset, Fraction] | None, ...] = (None,)

    @classmethod
    def parse(cls, block: Field, dim: int) -> Subdivision:
        stated, factors = block.peek("factors"), None
        if stated.value is not None:
            square, rest = stated.keys("square", "rest")
            factors = OnSimplex.parse(square, dim), OnSimplex.parse(rest, dim)
        elevation, listed = block.peek("elevation").whole(), block.peek("splits")
        splits, pieces = [], 1
        for split in listed.items():
            listed.require(pieces > 0, "the list goes on after the last piece")
            splits.append(None if split.value is None else _split(split, dim))
            pieces += -1 if split.value is None else 1
        listed.require(pieces == 0, "a piece is left over")
        return cls(block.step, factors, elevation, tuple(splits))

    def check(self, algebra: Algebra, form: Form, below: int, degree: int, name: str) -> None:
        """Check that form / below ≥ 0 on the simplex."""
        if self.factors:
            step, product = f"{self.step}.factors", algebra.product
            (square, under_square), (rest, under_rest) = map(algebra.form, self.factors)
            half, left_over = (factor.degree for factor in self.factors)
            require(2 * half + left_over == degree, step, "the degrees do not add up")
            left = product(product(square, square), product(rest, {0: below}))
            right = product(form, {0: under_square**2 * under_rest})
            require(left == right, step, "the product is another form")
            form, degree = rest, left_over
        require_simplex_size(algebra.dim, degree + self.elevation)
        pieces = [form]
        for split in self.splits:
            piece = pieces.pop()
            if split is None:
                for _ in range(self.elevation):
                    piece = algebra.product(piece, algebra.total)
                is_signed = all(a >= 0 for a in piece.values())
                require(is_signed, self.step, f"{name} has a wrong coefficient")
            else:
                (i, j), share = split
                pieces.append(algebra.moved(piece, degree, j, i, 1 - share))
                pieces.append(algebra.moved(piece, degree, i, j, share))


@dataclass(frozen=True, eq=False)
class Simplex:
    """A has a witness against it, or each derivative of ℓ has the right sign.

    A derivative that is not listed must have no wrong coefficient as it stands.
    """

    A: OnSimplex
    block: SimplexWitness | dict[_Subset, Subdivision]

    def check(self) -> str:
        A = _Subject(self.A)
        if isinstance(self.block, SimplexWitness):
            reason = A.check_witness(self.block)
            return f"{A} is not a Pickands function in {A.dim} variables: {reason}."
        A.check_signs(dict(self.block))
        return f"{A} is a true Pickands function in {A.dim} variables."


def parse(document: Field) -> Simplex:
    """Return the proof in a certificate of kind ``simplex``."""
    polynomial, claim, proof = document.body("polynomial", "claim", "proof")
    verdict, A = claim.keys("verdict")[0].choice("yes", "no"), OnSimplex.parse(polynomial)
    if verdict == "no":
        return Simplex(A, SimplexWitness.parse(proof.keys("witness")[0], A.dim))
    signs: dict[_Subset, Subdivision] = {}
    for block in proof.keys("derivatives")[0].items(numbered=True):
        names = block.keys("set", "factors", "elevation", "splits")[0]
        subset = _subset(names, A.dim)
        names.require(subset not in signs, "this set is repeated")
        signs[subset] = Subdivision.parse(block, A.dim)
    return Simplex(A, signs)


def _names(variables: Iterable[int]) -> list[str]:
    return [f"w{i + 1}" for i in variables]


def _subset(names: Field, dim: int, count: int | None = None) -> _Subset:
    """Return the variables that a list, or its first `count` entries, names."""
    known, listed = _names(range(dim)), [name.value for name in names.items()[:count]]
    names.require(all(name in known for name in listed), "unknown variable")
    subset = tuple(known.index(str(name)) for name in listed)
    names.require(list(subset) == sorted(set(subset)), "rising variables are expected")
    return subset


def _split(split: Field, dim: int) -> tuple[_Subset, Fraction]:
    split.require(len(split.items()) == 3, "two variables and a share are expected")
    edge, share = _subset(split, dim, 2), split.items()[2].number()
    split.require(0 < share < 1, "a share strictly between 0 and 1 is expected")
    return edge, share


class _Subject:
    """The polynomial A, as an integer form over a denominator."""

    def __init__(self, A: OnSimplex) -> None:
        self.dim, self.degree, self.algebra = A.dim, A.degree, Algebra(A.dim)
        self.form, self.denominator = self.algebra.form(A)
        self.negated = {term: -a for term, a in self.form.items()}

    def check_witness(self, witness: SimplexWitness) -> str:
        step, subset, form = witness.step, witness.subset, self.negated
        for order, i in enumerate(subset):
            form = self.algebra.quotient_rule(form, self.degree - 1 + order, i)
        signed = self.algebra.value(form, self.degree, witness.t) / self.denominator
        found = signed if len(subset) % 2 else -signed
        require(found == witness.value, f"{step}.value", "it has another value")
        point, value = ", ".join(map(text, witness.t)), text(found)
        if witness.condition == "vertex":
            require(not subset and 1 in witness.t and found != 1, step, "no vertex value is wrong")
            return f"A({point}) = {value} ≠ 1"
        require(bool(subset) and signed < 0, step, "no derivative has the wrong sign")
        names, side = ", ".join(_names(subset)), "<" if found < 0 else ">"
        return f"the derivative of ℓ in {names} at ({point}) is {value} {side} 0"

    def check_signs(self, unused: dict[_Subset, Subdivision]) -> None:
        corners = (self.form.get(monomial(i, self.degree)) for i in range(self.dim))
        require(all(a == self.denominator for a in corners), "vertices", "A is not 1 at a vertex")
        unlisted = Subdivision("proof.derivatives")
        stack: list[tuple[_Subset, Form]] = [((), self.negated)]
        while stack:
            parent, form = stack.pop()
            for i in range(parent[-1] + 1 if parent else 0, self.dim):
                subset = (*parent, i)
                # A derivative that is zero has only zero derivatives.
                if derived := self.algebra.quotient_rule(form, self.degree - 1 + len(parent), i):
                    name = f"the derivative in {', '.join(_names(subset))}"
                    block = unused.pop(subset, unlisted)
                    block.check(self.algebra, derived, self.denominator, self.degree, name)
                    stack.append((subset, derived))
        require(not unused, unlisted.step, "a set is listed that needs no proof")

    def __str__(self) -> str:
        if len(self.form) > _SHOWN_TERMS:
            return f"The stated polynomial A of degree {self.degree}"
        terms = []
        for term, a in self.form.items():
            size = Fraction(abs(a), self.denominator)
            powers = [(name, exponent(term, i)) for i, name in enumerate(_names(range(self.dim)))]
            factors = [name if n == 1 else f"{name}^{n}" for name, n in powers if n]
            written = "*".join(factors if size == 1 and factors else [text(size), *factors])
            terms.append(("- " if a < 0 else "+ ") + written)
        return f"A(w) = {' '.join(terms).removeprefix('+ ') or 0}"
