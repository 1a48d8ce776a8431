"""The Lorentz degree of a polynomial in three or more weights, and its certificate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from polypick.algebra.numbers import to_text
from polypick.algebra.simplex import Index, SimplexPolynomial
from polypick.certificates.check.simplex_lorentz.proof import Cut, Leaf
from polypick.decide.simplex.lorentz.witness import SimplexLorentzWitness
from polypick.errors import UndecidedError
from polypick.formulas import as_read, formula_row
from polypick.results import Decision, witness_json

if TYPE_CHECKING:
    from polypick.certificates.certificate import Certificate


@dataclass(frozen=True, repr=False)
class SimplexLorentzDegree(Decision[SimplexLorentzWitness]):
    """The least degree at which no Bernstein coefficient on the simplex is negative.

    `lorentz_degree` returns it for three or more weights. Like a `LorentzDegree`, it is true even
    if there is no such degree, so test its `verdict`. If it is undecided, testing the truth of
    either raises `UndecidedError`.

    Attributes
    ----------
    polynomial : SimplexPolynomial
        The polynomial, at its least degree.
    degree : int or None
        The Lorentz degree; None if there is none, or if it is undecided.
    witness : object or None
        If there is none, exact weights ``t`` and the ``value`` there. The ``condition`` is
        ``negative``; a ``zero`` inside the simplex or a face; or ``term``, when the value is that
        of the coefficient of a lowest monomial, ``power``, in the weights that are 0 at ``t``.
    negative_index : tuple of int or None
        The index of a negative coefficient one degree lower. If the answer is undecided, that of
        the highest degree found; any Lorentz degree is above its sum.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.lorentz_degree("w1^2 + w2^2 + w3^2 - (w1 w2 + w1 w3 + w2 w3) + 1/300")
    >>> result.degree, result.polya_exponent, result.negative_index
    (301, 299, (100, 100, 100))
    >>> print(pp.lorentz_degree("(w1 - w2)^2 + w3").verdict)
    no, proved: there is a zero inside the face of w1, w2, at (1/2, 1/2, 0)
    """

    polynomial: SimplexPolynomial
    degree: int | None
    witness: SimplexLorentzWitness | None = None
    negative_index: Index | None = None
    _tree: Sequence[Cut | Leaf] | None = field(kw_only=True, compare=False, default=None)
    _open: str = field(kw_only=True, compare=False, default="")
    _source: object = field(kw_only=True, compare=False, default=None)

    @property
    def formula(self) -> str:
        """The formula as it was read."""
        return str(self.polynomial.form) if self._source is None else as_read(self._source)

    @property
    def polya_exponent(self) -> int | None:
        """The least N for which (Σ w)^N times the form of least degree has no negative term."""
        return None if self.degree is None else self.degree - self.polynomial.degree

    def certificate(self) -> Certificate:
        """Return a proof of the answer that `recheck` can confirm."""
        from polypick.decide.certify import stating
        from polypick.decide.simplex.result import polynomial_block

        proof: dict[str, Any]
        if self.witness is not None:
            claim, proof = {"verdict": "none"}, {"witness": self.witness.block}
        elif self.degree is None:
            raise UndecidedError(f"there is no verdict to certify: {self._open}")
        else:
            claim = {"verdict": "degree", "degree": to_text(self.degree)}
            boxes = None if self._tree is None else list(map(_node_block, self._tree))
            proof = {"negative_index": _texts(self.negative_index), "boxes": boxes}
        return stating("simplex-lorentz", polynomial_block(self.polynomial), claim, proof)

    def to_dict(self) -> dict[str, Any]:
        return {
            "lorentz_degree": _text(self.degree),
            "exists": self._holds,
            "formula": self.formula,
            "dim": self.polynomial.dim,
            "polya_exponent": _text(self.polya_exponent),
            "witness": witness_json(self.witness),
            "negative_index": _texts(self.negative_index),
        }

    def __bool__(self) -> bool:
        return bool(self.verdict) if self._holds is None else True

    _denial = "No Lorentz degree"

    @property
    def _holds(self) -> bool | None:
        return None if self._open else self.witness is None

    def _reason(self) -> str:
        return self._open or f"no Bernstein coefficient is negative at degree {_text(self.degree)}"

    def _affirmation(self) -> str:
        return f"Lorentz degree {_text(self.degree)} (proved)."

    def _rows(self) -> list[tuple[str, str]]:
        rows = [formula_row(self.formula), ("variables", str(self.polynomial.dim))]
        index = self.negative_index
        if self.degree is None:
            if index is None:
                return rows
            digits = to_text(sum(index))
            bound = digits if len(digits) <= 40 else f"10^{len(digits) - 1}"
            return [*rows, ("proved", f"if there is a Lorentz degree, it is above {bound}")]
        reason = "it is the degree of the polynomial"
        if index is not None:
            entries, below = ", ".join(map(to_text, index)), to_text(sum(index))
            reason = f"coefficient ({entries}) at degree {below} is negative"
        return [
            *rows,
            ("Pólya's exponent", to_text(self.polya_exponent)),
            ("least because", reason),
        ]

    def __repr__(self) -> str:
        degree = "undecided" if self._open else f"degree={_text(self.degree)}"
        return f"SimplexLorentzDegree({degree}, dim={self.polynomial.dim})"


def _text(n: int | None) -> str | None:
    return None if n is None else to_text(n)


def _texts(index: Index | None) -> list[str] | None:
    return None if index is None else list(map(to_text, index))


def _node_block(node: Cut | Leaf) -> dict[str, Any]:
    if isinstance(node, Cut):
        return {"cut": f"w{node.variable + 1}", "last": to_text(node.last)}
    return {
        "centre": _texts(node.centre),
        "pivot": f"w{node.pivot + 1}",
        "spent": _text(node.spent),
    }
