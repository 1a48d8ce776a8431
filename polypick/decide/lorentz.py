"""Lorentz degrees (Guillotte and Perron 2016, section 4)."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from polypick.algebra.elevation import degree_and_index
from polypick.algebra.numbers import to_text
from polypick.algebra.simplex import SimplexPolynomial
from polypick.decide.positivity import SignChart
from polypick.decide.subject import Subject
from polypick.decide.witness import Witness, negative_value
from polypick.errors import InputError
from polypick.formulas import formula_row, written_source
from polypick.formulas.simplex import in_weights
from polypick.limits import SEARCH_SECONDS, checked_seconds
from polypick.results import Decision, witness_json

if TYPE_CHECKING:
    from polypick.certificates.certificate import Certificate
    from polypick.decide.simplex.lorentz.result import SimplexLorentzDegree


@dataclass(frozen=True, repr=False)
class LorentzDegree(Decision[Witness]):
    """The least degree at which no Bernstein coefficient is negative, with its evidence.

    `lorentz_degree` returns it. The result itself is true even if there is no such degree: test its
    `verdict`, or ``degree is None``.

    Attributes
    ----------
    degree : int or None
        The Lorentz degree, or None if there is none.
    witness : Witness or None
        If there is none, a negative value or a zero inside the interval. Its `t` is the value of
        the variable there.
    negative_index : int or None
        The index of a negative coefficient one degree lower, which proves that the degree is least.
        None if that is below the polynomial's own degree.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.lorentz_degree(pp.Bernstein([2, -1, 2]))
    >>> result.degree, result.negative_index
    (3, 1)
    >>> print(pp.lorentz_degree("(t - 1/3)^2").verdict)
    no, proved: there is a zero inside (0, 1), at t = 1/3
    """

    degree: int | None
    witness: Witness | None = None
    negative_index: int | None = None
    _subject: Subject = field(kw_only=True, compare=False)

    @property
    def formula(self) -> str:
        """The formula as it was read, before any derivative is taken."""
        return self._subject.formula

    def certificate(self) -> Certificate:
        """Return a proof of the answer that `recheck` can confirm, for rational coefficients."""
        from polypick.decide.certify import lorentz_certificate

        return lorentz_certificate(self._subject, self.witness, self.degree, self.negative_index)

    def to_dict(self) -> dict[str, Any]:
        return {
            "lorentz_degree": None if self.degree is None else to_text(self.degree),
            "formula": self.formula,
            "variable": self._subject.variable,
            "witness": witness_json(self.witness),
            "negative_index": None if self.negative_index is None else to_text(self.negative_index),
        } | ({"on": list(map(to_text, self._subject.on))} if self._subject.on else {})

    def __bool__(self) -> bool:
        return True

    _denial = "No Lorentz degree"

    def _reason(self) -> str:
        return f"no Bernstein coefficient is negative at degree {to_text(self.degree)}"

    def _affirmation(self) -> str:
        return f"Lorentz degree {to_text(self.degree)} (proved)."

    def _rows(self) -> list[tuple[str, str]]:
        rows = [formula_row(self.formula)]
        if self._subject.on:
            rows.append(("on", f"[{', '.join(map(to_text, self._subject.on))}]"))
        if self.degree is None:
            return rows
        if self.negative_index is None:
            return [*rows, ("least because", "it is the degree of the polynomial")]
        index, below = to_text(self.negative_index), to_text(self.degree - 1)
        return [*rows, ("least because", f"coefficient {index} at degree {below} is negative")]

    def __repr__(self) -> str:
        return f"LorentzDegree(degree={to_text(self.degree)})"


def lorentz_degree(
    polynomial: object,
    *,
    of_pickands: bool = False,
    on: object = None,
    dim: int | None = None,
    seconds: float = SEARCH_SECONDS,
) -> LorentzDegree | SimplexLorentzDegree:
    """Return the least degree at which no Bernstein coefficient of a polynomial is negative.

    The answer is exact at any size. There is no such degree if the polynomial is negative somewhere
    on [0, 1], or has a zero inside. The Lorentz degree of A″, plus 2, is the least degree of a
    submodel that holds a Pickands function A other than 1.

    In three or more weights it is the degree on the simplex: that of the polynomial plus Pólya's
    exponent. That answer may be undecided.

    Parameters
    ----------
    polynomial : str, sympy.Expr, Bernstein, SimplexPolynomial or polynomial model
        A polynomial in one variable, with rational or real algebraic coefficients; or in w1, …,
        wd, with rational ones. Two weights are the one variable w2.
    of_pickands : bool
        Whether to take the second derivative first. Without it, a Pickands function gives a
        warning.
    on : pair of rationals or str, optional
        The interval of the Bernstein basis, in place of [0, 1].
    dim : int, optional
        The number of weights; by default the highest index, and at least 2.
    seconds : float
        The CPU time that the search may take in three or more weights.

    Returns
    -------
    LorentzDegree or SimplexLorentzDegree
        The degree, or the witness that there is none.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.lorentz_degree("(t - 1/3)^2 + 1/100").degree
    24
    >>> pp.lorentz_degree("x^2 + 1/10", on=(-1, 1)).degree
    11
    >>> pp.lorentz_degree("1 - t(1-t)(1 - t(1-t))", of_pickands=True).degree
    3
    >>> pp.lorentz_degree("w1^2 + w2^2 + w3^2 - (w1 w2 + w1 w3 + w2 w3) + 10^-6").degree
    1000000
    """
    checked_seconds(seconds)
    subject = read_subject(polynomial, of_pickands, on, dim)
    if isinstance(subject, SimplexPolynomial):
        from polypick.decide.simplex.lorentz.search import simplex_lorentz_degree

        return replace(simplex_lorentz_degree(subject, seconds), _source=written_source(polynomial))
    chart = SignChart(subject.meant("Lorentz degree"))
    if witness := negative_value(chart, "negative"):
        return LorentzDegree(None, subject.worded(witness), _subject=subject)
    if (zero := chart.interior_zero()) is not None:
        return LorentzDegree(
            None, subject.worded(Witness("zero", zero, Fraction(0))), _subject=subject
        )
    degree, index = degree_and_index(chart.h)
    return LorentzDegree(degree, negative_index=index, _subject=subject)


def read_subject(
    polynomial: object, of_pickands: bool, on: object, dim: int | None
) -> Subject | SimplexPolynomial:
    """Return what a Lorentz degree is asked of: a polynomial in one variable, or on the simplex."""
    p = in_weights(polynomial, dim)
    if isinstance(p, SimplexPolynomial):
        if of_pickands or on is not None:
            raise InputError("--on and --of-pickands are for one variable, not for the simplex")
        return p
    subject = Subject.read(polynomial if p is None else p, of_pickands, on)
    source = written_source(polynomial)
    return (
        subject if p is None or source is None else subject._replace(source=source, variable="w2")
    )
