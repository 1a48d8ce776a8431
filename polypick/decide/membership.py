"""Membership of the full model and of the submodel (Guillotte and Perron 2016, sections 3, 4)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.elevation import degree_and_index, is_nonnegative_at
from polypick.algebra.numbers import Exact, to_text, whole_number
from polypick.caching import cached_property
from polypick.decide.positivity import SignChart, reduced
from polypick.decide.witness import Witness, end_violation, negative_value, value_to_json, violation
from polypick.formulas import as_polynomial, as_read, formula_row, written_source
from polypick.results import Decision, witness_json

if TYPE_CHECKING:
    from polypick.certificates.certificate import Certificate

__all__ = ["CheckResult", "check", "in_submodel", "violation"]

_SHOWN_CHARACTERS = 400


@dataclass(frozen=True, repr=False)
class CheckResult(Decision[Witness]):
    """Whether a polynomial is a Pickands function, and from which degree it is in the submodel.

    `check` returns it for two variables. It is true for a yes and false for a no, and both are
    proved. The verdict is settled at once; `submodel_degree` and `gap_zero` are computed on first
    use.

    Attributes
    ----------
    polynomial : Bernstein
        The function A, in the basis of its true degree.
    witness : Witness or None
        For a no, a point where a condition fails.
    dim : int
        The number of variables, which is 2.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.check("1 - t(1-t)(1 - t(1-t))")
    >>> result.pickands, result.degree, result.submodel_degree
    (True, 4, 5)
    >>> pp.check("1 - t(1-t)(1 - 2t(1-t))").gap_zero
    Fraction(1, 2)
    """

    polynomial: Bernstein
    witness: Witness | None
    _second_derivative: SignChart = field(compare=False)
    dim: int = 2
    _source: object = field(kw_only=True, compare=False, default=None)

    @property
    def formula(self) -> str:
        """The formula as it was read."""
        return as_read(self.polynomial if self._source is None else self._source)

    @property
    def pickands(self) -> bool:
        """The verdict, which is proved either way."""
        return self.witness is None

    @property
    def degree(self) -> int:
        """The true degree of A, whatever the basis it was given in."""
        return self.polynomial.degree

    @property
    def m(self) -> int | None:
        """Guillotte and Perron's m, the degree of A″; None below degree 2."""
        return self.degree - 2 if self.degree >= 2 else None

    @property
    def bernstein(self) -> tuple[Exact, ...]:
        """The Bernstein coefficients of A at `degree`."""
        return self.polynomial.coefficients

    @cached_property
    def submodel_degree(self) -> int | None:
        """The least k with A in A_k⁺; None in the gap, or if A is no Pickands function."""
        if self._lorentz is None:
            return None
        # A = 1 is B₁ of any Pickands function, and there is no B₀.
        return self._lorentz[0] + 2 if self.degree else 1

    @cached_property
    def _lorentz(self) -> tuple[int, int | None] | None:
        has_degree = self.pickands and self.gap_zero is None
        return degree_and_index(self._second_derivative.h) if has_degree else None

    @cached_property
    def gap_zero(self) -> Fraction | AlgebraicNumber | None:
        """For a Pickands function in no submodel, the least zero of A″ in (0, 1)."""
        return self._second_derivative.interior_zero() if self.pickands else None

    def certificate(self) -> Certificate:
        """Return a proof of the verdict that `recheck` can confirm.

        With an irrational coefficient, it covers the verdict but not the submodel degree.

        Examples
        --------
        >>> import polypick as pp
        >>> print(pp.check("1 - t/2 + t^2/2").certificate().recheck().statement)
        A(t) = 1 - 1/2*t + 1/2*t^2 is a Pickands function, and its least submodel degree is 2.
        """
        from polypick.decide.certify import pickands_certificate

        if not self.polynomial.is_rational:
            from polypick.decide.closed_forms.membership import certificate_for
            from polypick.formulas.terms import read_closed_form

            return certificate_for(read_closed_form(self.polynomial), self.witness)
        return pickands_certificate(self.polynomial, self.witness, self.gap_zero, self._lorentz)

    def to_dict(self) -> dict[str, Any]:
        least = self.submodel_degree
        return {
            "pickands": self.pickands,
            "formula": self.formula,
            "dim": self.dim,
            "degree": self.degree,
            "m": self.m,
            "bernstein": [value_to_json(c) for c in self.bernstein],
            "submodel_degree": None if least is None else to_text(least),
            "gap_zero": None if self.gap_zero is None else value_to_json(self.gap_zero),
            "witness": witness_json(self.witness),
        }

    _denial = "Not a Pickands function"

    def _reason(self) -> str:
        return "A(0) = A(1) = 1, A′(0) ≥ -1, A′(1) ≤ 1, and A″ ≥ 0 on [0, 1]"

    def _affirmation(self) -> str:
        return "A Pickands function (proved)."

    def _rows(self) -> list[tuple[str, str]]:
        degree = f"{self.degree}" if self.m is None else f"{self.degree} (m = {self.m})"
        rows = [formula_row(self.formula), ("degree", degree), bernstein_row(self.bernstein)]
        if self.submodel_degree is not None:
            rows.append(("submodel", f"from degree {to_text(self.submodel_degree)} on"))
        elif self.pickands:
            rows.append(("submodel", f"at no degree (the gap): A″ = 0 at {to_text(self.gap_zero)}"))
        return rows

    def __repr__(self) -> str:
        return f"CheckResult(pickands={self.pickands}, degree={self.degree})"


def bernstein_row(coefficients: Sequence[Exact], separator: str = "") -> tuple[str, str]:
    """Return the row of a result that lists A's coefficients, if they are short enough."""
    text = ", ".join(map(to_text, coefficients))
    if len(text) > _SHOWN_CHARACTERS:
        text = f"{len(coefficients):{separator}} coefficients, too long to show (see --json)"
    return "Bernstein", text


def check(polynomial: object) -> CheckResult:
    """Return whether a polynomial in t is a Pickands function; the public `check` wraps this."""
    A = reduced(as_polynomial(polynomial))
    # A verdict needs no Bernstein coefficients, and at a high degree they cost more than it does.
    p = A.to_flint() if A.is_rational else A
    chart = SignChart(p.derivative().derivative())
    witness = end_violation(p) or negative_value(chart, "convexity")
    return CheckResult(A, witness, chart, _source=written_source(polynomial))


def in_submodel(polynomial: object, degree: int) -> bool:
    """Return whether a polynomial is in the submodel of a degree, decided exactly.

    The submodel A_k⁺ holds the polynomials whose Bernstein coefficients at degree k, joined by
    straight lines, make a Pickands function (Guillotte and Perron 2016, section 4). Its members are
    Pickands functions, and it grows with k.

    Parameters
    ----------
    polynomial : str, sympy.Expr, Bernstein or polynomial model
        The function A, in t, with rational or real algebraic coefficients.
    degree : int
        The degree k of the submodel. It may be huge, since not all coefficients are computed.

    Returns
    -------
    bool
        False also if A has a higher degree than k, or is no Pickands function.

    Examples
    --------
    >>> import polypick as pp
    >>> [pp.in_submodel("1 - t(1-t)(1 - t(1-t))", k) for k in (4, 5)]
    [False, True]
    """
    k = whole_number(degree, "the degree", 1)
    A = reduced(as_polynomial(polynomial))
    return A.degree <= k and end_violation(A) is None and is_nonnegative_at(A.derivative(2), k - 2)
