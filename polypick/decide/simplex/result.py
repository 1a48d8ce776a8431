"""The verdict on a polynomial in three or more variables, and its certificate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from polypick.algebra.numbers import to_text
from polypick.algebra.simplex import Index, SimplexPolynomial
from polypick.decide.membership import bernstein_row
from polypick.formulas import as_read, formula_row
from polypick.results import Decision, witness_json

if TYPE_CHECKING:
    from polypick.certificates.certificate import Certificate
    from polypick.decide.simplex.constraints import Subset
    from polypick.decide.simplex.positivity import Nonnegative


@dataclass(frozen=True)
class SimplexWitness:
    """The weights `t` at which A is not 1 at a ``vertex``, or a ``derivative`` has the wrong sign.

    `subset` is S, as positions from 0, and `value` is ∂_S ℓ(t). For a vertex, S is empty.
    """

    condition: Literal["vertex", "derivative"]
    t: tuple[Fraction, ...]
    value: Fraction
    subset: Subset = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the witness as it stands in JSON."""
        return {
            "condition": self.condition,
            "t": [to_text(w) for w in self.t],
            "value": to_text(self.value),
            "set": _names(self.subset),
        }

    def __str__(self) -> str:
        point, value = ", ".join(map(to_text, self.t)), to_text(self.value)
        if self.condition == "vertex":
            return f"A({point}) = {value}, but it must be 1"
        sign = "negative" if self.value < 0 else "positive"
        return (
            f"the derivative of ℓ in {', '.join(_names(self.subset))} is {value} at ({point}), "
            f"but it must not be {sign}"
        )


@dataclass(frozen=True, repr=False)
class SimplexCheckResult(Decision[SimplexWitness]):
    """Whether a polynomial on the simplex is the Pickands function of a distribution.

    `check` returns it for three or more variables. It is true for a yes and false for a no, and
    both are proved. Testing the truth of an undecided one raises `UndecidedError`.

    Attributes
    ----------
    polynomial : SimplexPolynomial
        The function A, at its least degree.
    pickands : bool or None
        The answer; None if it is undecided.
    witness : object or None
        For a no, the weights ``t`` at which a ``condition`` fails, and the ``value`` there. Either
        A is not 1 at a vertex, or the derivative of the stable tail dependence function ℓ in the
        variables of ``subset`` has the wrong sign.
    undecided : tuple of tuple of int
        The sets of variables whose derivative was tried and left open, as positions from 0.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.check("1 - (w1 w2 + w1 w3 + w2 w3)")
    >>> result.pickands, result.witness.subset
    (False, (0, 1))
    """

    polynomial: SimplexPolynomial
    pickands: bool | None
    witness: SimplexWitness | None = None
    undecided: tuple[Subset, ...] = ()
    # Held as they stand in a certificate, since FLINT's forms do not pickle.
    _proofs: Sequence[dict[str, Any]] = field(default=(), compare=False)
    _source: object = field(kw_only=True, compare=False, default=None)

    @property
    def formula(self) -> str:
        """The formula as it was read."""
        return str(self.polynomial.form) if self._source is None else as_read(self._source)

    @property
    def dim(self) -> int:
        """The number of variables."""
        return self.polynomial.dim

    @property
    def degree(self) -> int:
        """The least degree of A on the simplex, whatever the form it was given in."""
        return self.polynomial.degree

    @property
    def bernstein(self) -> tuple[Fraction, ...]:
        """The Bernstein coefficients of A at `degree`."""
        return self.polynomial.coefficients

    @property
    def indices(self) -> tuple[Index, ...]:
        """The multi-index of each coefficient."""
        return self.polynomial.indices

    def certificate(self) -> Certificate:
        """Return a proof of the verdict that `recheck` can confirm."""
        from polypick.decide.certify import stating

        verdict = "yes" if self else "no"
        proof = (
            {"witness": self.witness.to_dict()} if self.witness else {"derivatives": self._proofs}
        )
        return stating("simplex", polynomial_block(self.polynomial), {"verdict": verdict}, proof)

    def to_dict(self) -> dict[str, Any]:
        return {
            "pickands": self.pickands,
            "formula": self.formula,
            "dim": self.dim,
            "degree": self.degree,
            "bernstein": [to_text(c) for c in self.bernstein],
            "indices": [list(index) for index in self.indices],
            "submodel_degree": None,
            "witness": witness_json(self.witness),
            "undecided": [_names(subset) for subset in self.undecided],
        }

    _denial = "Not a Pickands function"

    @property
    def _holds(self) -> bool | None:
        return self.pickands

    def _reason(self) -> str:
        if self.pickands:
            return "A is 1 at the vertices, and each mixed derivative of ℓ has its right sign"
        return "the search found neither a proof nor a witness; --seconds extends it"

    def _affirmation(self) -> str:
        return "A true Pickands function (proved)."

    def _rows(self) -> list[tuple[str, str]]:
        rows = [
            formula_row(self.formula),
            ("variables", str(self.dim)),
            ("degree", str(self.degree)),
            bernstein_row(self.bernstein, separator=","),
        ]
        if self.undecided:
            more = f", and {len(self.undecided) - 1:,} more" if self.undecided[1:] else ""
            rows.append(("open", f"the derivative in {', '.join(_names(self.undecided[0]))}{more}"))
        return rows

    def __repr__(self) -> str:
        return f"SimplexCheckResult(pickands={self.pickands}, dim={self.dim}, degree={self.degree})"


def polynomial_block(p: SimplexPolynomial) -> dict[str, Any]:
    """Return a polynomial as a certificate states it."""
    coefficients = [to_text(c) for c in p.coefficients]
    return {"dim": str(p.dim), "degree": str(p.degree), "bernstein": coefficients}


def derivative_block(subset: Subset, proof: Nonnegative) -> dict[str, Any]:
    """Return the proof of one derivative's sign as a certificate states it."""
    forms = {} if proof.square.is_one() else {"square": proof.square, "rest": proof.rest}
    factors = {name: polynomial_block(SimplexPolynomial.from_flint(f)) for name, f in forms.items()}
    return {
        "set": _names(subset),
        "factors": factors or None,
        "elevation": str(proof.elevation),
        "splits": [s and [*_names(s[:2]), str(s[2])] for s in proof.splits],
    }


def _names(subset: Subset) -> list[str]:
    return [f"w{i + 1}" for i in subset]
